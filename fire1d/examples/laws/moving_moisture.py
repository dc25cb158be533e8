"""Moisture in a board: water leaves its crystals, diffuses, condenses deeper in, and boils again

The bound water and the liquid stay where they are. The vapour has a flux, so it is a field. All are in kg/m³.

The figures are illustrative. Checked against: an independent solution of the same equations, and the
balance of water in a sealed board. Moving moisture did not improve the match to a real gypsum board's fire test.
"""

import math

import numba

import fire1d as f1

POROSITY, LATENT_HEAT = 0.68, 2.26e6


@numba.njit  # type: ignore[untyped-decorator]
def released(temperature: float, bound: float) -> float:
    return 1.8e8 * math.exp(-10_400 / (temperature + 273.15)) * bound


@numba.njit  # type: ignore[untyped-decorator]
def condensed(temperature: float, vapour: float, liquid: float) -> float:
    """Towards the vapour that the liquid holds in balance."""
    kelvin = min(temperature, 370.0) + 273.15
    saturated = 101_325 * math.exp(4900 * (1 / 373.15 - 1 / kelvin)) / (461.5 * kelvin)
    return 20 * (vapour - saturated * liquid / (abs(liquid) + 5))


@f1.state_law
def diffusion(temperature: float, vapour_gradient: float, diffusivity: float = 2e-5) -> float:
    return -diffusivity * math.pow((temperature + 273.15) / 293.15, 1.8) * vapour_gradient


@f1.state_law
def from_the_air(vapour: float, transfer: float = 0.02) -> float:
    return transfer * (0.009 - vapour)


@f1.state_law
def conductivity(bound: float, liquid: float) -> float:
    return 0.14 + 0.12 * bound / 135 + 0.001 * liquid


states = {
    "bound": f1.State(135, rate=lambda temperature, bound: -released(temperature, bound), heat=-3.2e6, unit="kg/m³"),
    "liquid": f1.State(
        5,
        rate=lambda temperature, vapour, liquid: condensed(temperature, vapour, liquid),
        heat=-LATENT_HEAT,
        unit="kg/m³",
    ),
    "vapour": f1.State(
        0.009,
        storage=lambda vapour: POROSITY * vapour,
        flux=diffusion,
        rate=lambda temperature, bound, vapour, liquid: (
            released(temperature, bound) - condensed(temperature, vapour, liquid)
        ),
        front=from_the_air,
        rear=from_the_air,
        unit="kg/m³",
    ),
}
board = f1.Layer("board", f1.Material(conductivity, 680, 1100, states=states), "12.5 mm")
model = f1.Model([board], f1.Radiative("iso834", h=25, emissivity=0.8), f1.Radiative(20, h=4, emissivity=0.8))

if __name__ == "__main__":
    result = f1.solve(model, "25 min", times=range(0, 1501, 15), probes={"near": "2.5 mm", "far": "10 mm"})
    print(f"At 10 mm the liquid rises from 5 to {result.state('liquid', 'far').max():.1f} kg/m³")
    f1.plot_result(result, model, title="Moisture in a board").savefig("moving_moisture.png")
