"""Pore pressure in concrete, by Bažant and Thonguthai's model

    ∂w/∂t + ∂J/∂x = ∂w_d/∂t,   J = −(a/g) ∂p/∂x,   ρc ∂T/∂t − L ∂w/∂t + c_water J ∂T/∂x = k ∂²T/∂x²

The pressure p is the state, and the free water w its storage. The equations and figures are those of Moreira's
supplementary code to "Towards a single-phase mixed formulation of refractory castables and structural concrete at high
temperature" (MuriloHMoreira/supp_code_single_phase_mixed_element). The attribution to Bažant is from memory.

Checked against: an independent solution, whose pressure peaks at 1.07, 1.27 and 1.39 MPa after 10, 30 and 60 min.
These peaks are within 2 % of those. It has not been compared with any measurement.
"""

import math

import numba
import numpy as np

import fire1d as f1

CEMENT, SATURATED, ROOM_PRESSURE, CRITICAL = 300.0, 100.0, 2850.0, 374.15
"""kg/m³ of cement, and of water at saturation; Pa; °C."""


@numba.njit  # type: ignore[untyped-decorator]
def humidity(temperature: float, pressure: float) -> float:
    """By Antoine's equation."""
    a, b, c = (8.07131, 1730.63, 233.426) if temperature <= 100 else (8.14019, 1810.94, 244.485)
    return max(pressure, 1e-3) / (133.322 * math.pow(10, a - b / (c + temperature)))


@f1.state_law
def water(temperature: float, pressure: float) -> float:
    """The isotherm, in kg/m³. Between a humidity of 0.96 and 1.04, a cubic matches its values and slopes."""
    moist, warmth = humidity(temperature, pressure), (temperature + 10) ** 2
    power = 1 / (1.04 - warmth / (warmth + 22.34 * 35**2))
    dry = CEMENT * math.pow(SATURATED * min(moist, 0.96) / CEMENT, power)
    wet = CEMENT * (0.037 * max(moist - 1.04, 0.0) + 0.3335 * (1 - temperature**2 / 3.6e5))
    x = min(max((moist - 0.96) / 0.08, 0.0), 1.0)
    slopes = 0.08 * x * (1 - x) * ((1 - x) * power * dry / 0.96 - x * 0.037 * CEMENT)
    return float(dry + (wet - dry) * x * x * (3 - 2 * x) + slopes) if temperature < CRITICAL else 0.0


@numba.njit  # type: ignore[untyped-decorator]
def flow(temperature: float, pressure: float, gradient: float) -> float:
    """J in kg/m²s. Above 95 °C the permeability jumps a hundredfold."""
    if temperature > 95:
        factor = 5.6 * math.exp((temperature - 95) / (0.881 + 0.214 * (temperature - 95)))
    else:
        least, dryness = 0.05 + 0.95 * (temperature - 25) / 70, max(1 - humidity(temperature, pressure), 0.0)
        factor = (least + (1 - least) / (1 + (4 * dryness) ** 4)) * math.exp(
            2700 * (1 / 298.15 - 1 / (temperature + 273.15))
        )
    return -1e-12 * factor / 9.81 * gradient


@f1.state_law
def dehydration(temperature: float, heating_rate: float) -> float:
    """∂w_d/∂t, where w_d = max(0, 18.4942 − 19.0608 / (1 + exp((θ − 267.847) / 17.3389)) + 0.0073232 θ)."""
    bound = 1 / (1 + math.exp((temperature - 267.847) / 17.3389))
    started = 18.4942 - 19.0608 * bound + 0.0073232 * temperature > 0
    return (19.0608 * bound * (1 - bound) / 17.3389 + 0.0073232) * heating_rate if started else 0.0


@f1.state_law
def carried(temperature: float, pressure: float, pressure_gradient: float, temperature_gradient: float) -> float:
    return float(-4100 * flow(temperature, pressure, pressure_gradient) * temperature_gradient)


@f1.state_law
def from_the_air(pressure: float) -> float:
    return 1e-6 * (ROOM_PRESSURE - pressure)


pressure = f1.State(
    ROOM_PRESSURE,
    storage=water,
    flux=lambda temperature, pressure, pressure_gradient: flow(temperature, pressure, pressure_gradient),
    rate=dehydration,
    heat=lambda temperature: -3.5e5 * max(CRITICAL - temperature, 0.0) ** (1 / 3),
    front=from_the_air,
    rear=from_the_air,
    unit="Pa",
)
slab = f1.Layer("slab", f1.Material(1.67, 2200, 1100, states={"pressure": pressure}), 0.2, heat_source=carried)
face = f1.Dirichlet(lambda time: 25 + 345 * np.log10(8 * time / 60 + 1))
model = f1.Model([slab], face, f1.Robin(25, 5), initial_temperature=25)

if __name__ == "__main__":
    from matplotlib.figure import Figure

    result = f1.solve(model, "60 min", times=[600, 1800, 3600], tolerance=1)
    fields, figure = result.fields(), Figure(layout="constrained")
    axes = figure.subplots()
    for time, pressures in zip(result.time, fields.state("pressure") / 1e6, strict=True):
        print(f"{time / 60:.0f} min: {pressures.max():.3f} MPa at {fields.depth[np.argmax(pressures)] * 1e3:.0f} mm")
        axes.plot(fields.depth * 1e3, pressures, label=f"{time / 60:.0f} min")
    axes.plot([26, 51, 76], [1.07, 1.27, 1.39], "ko", markerfacecolor="none", label="peaks of an independent solution")
    axes.set(xlabel="Depth from the heated face (mm)", ylabel="Pore pressure (MPa)", xlim=(0, 200), ylim=(0, 1.5))
    axes.set_title("Concrete with its face held at ISO 834")
    figure.legend(loc="outside lower center", ncols=4)
    figure.savefig("pore_pressure.png")
