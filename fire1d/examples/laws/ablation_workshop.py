"""The ablation workshop's case 1: a charring heat shield, with the enthalpy of its gas

Run it as `python ablation_workshop.py FOLDER`. The folder holds the tables of TACOT, an invented material, which do not
ship with fire1d: they are in NASA's PATO (nasa/pato), under its own licence. Each is a CSV with one row of names.

    tacot_virgin.csv, tacot_char.csv    T_K, c_J_kgK, h_J_kg, k_W_mK
    tacot_gas_1atm.csv                  T_K, h_J_kg
    case1_FIAT_temperature.csv          time_s, T_1mm_K, T_2mm_K, T_4mm_K, T_8mm_K, T_16mm_K

Checked against: the results of the code FIAT, within 10 K at 60 s. Those are calculated, and not measured.
"""

import math
import sys
from pathlib import Path
from typing import Any

import numpy as np

import fire1d as f1

VIRGIN, CHAR, KELVIN = 280.0, 220.0, 273.15
DEPTHS = {f"{depth}mm": depth / 1e3 for depth in (1, 2, 4, 8, 16)}


def columns(file: Path, *names: str) -> list[Any]:
    table = np.genfromtxt(file, delimiter=",", names=True)
    return [np.ascontiguousarray(table[name]) for name in names]


@f1.state_law
def decomposition(
    temperature: float, conversion: float, factor: float = 1, energy: float = 0, onset: float = 0
) -> float:
    kelvin = temperature + KELVIN
    return factor * math.exp(-energy / (8.314462618 * kelvin)) * (1 - conversion) ** 3 if kelvin > onset else 0.0


def heat_shield(folder: Path) -> f1.Model:
    virgin_t, virgin_c, virgin_h, virgin_k = columns(folder / "tacot_virgin.csv", "T_K", "c_J_kgK", "h_J_kg", "k_W_mK")
    char_t, char_c, char_h, char_k = columns(folder / "tacot_char.csv", "T_K", "c_J_kgK", "h_J_kg", "k_W_mK")
    gas_t, gas_h = columns(folder / "tacot_gas_1atm.csv", "T_K", "h_J_kg")
    gas_c = np.gradient(gas_h, gas_t)

    @f1.state_law
    def conductivity(temperature: float, conversion: float) -> float:
        """Mixed by the virgin solid's part of the mass."""
        kelvin, part = temperature + KELVIN, VIRGIN * (1 - conversion) / (VIRGIN - (VIRGIN - CHAR) * conversion)
        return float(part * np.interp(kelvin, virgin_t, virgin_k) + (1 - part) * np.interp(kelvin, char_t, char_k))

    def heat(temperature: Any) -> Any:
        """For each kg of virgin solid, half of which goes in each step: its gas and its char, less itself."""
        kelvin = temperature + KELVIN
        formed = (VIRGIN - CHAR) * np.interp(kelvin, gas_t, gas_h) + CHAR * np.interp(kelvin, char_t, char_h)
        return (formed / VIRGIN - np.interp(kelvin, virgin_t, virgin_h)) / 2

    @f1.state_law
    def cooling(temperature: float, temperature_gradient: float, gas_flux: float) -> float:
        return float(gas_flux * np.interp(temperature + KELVIN, gas_t, gas_c) * temperature_gradient)

    steps = [(12_000, 71_131, 333.3), (4.97777e8, 169_975, 555.6)]
    rates = [decomposition.with_parameters(factor=a, energy=e, onset=onset) for a, e, onset in steps]
    tacot = f1.Material(
        conductivity,
        VIRGIN,
        np.column_stack([virgin_t - KELVIN, virgin_c]),
        reactions=[f1.Reaction(rate=rate, heat=heat) for rate in rates],
        char=f1.Char(specific_heat=np.column_stack([char_t - KELVIN, char_c]), mass_fraction=CHAR / VIRGIN),
    )
    layer = f1.Layer("shield", tacot, "50 mm", heat_source=cooling)
    return f1.Model([layer], f1.Dirichlet("1644 K"), initial_temperature="298 K")


if __name__ == "__main__":
    from matplotlib.figure import Figure

    if len(sys.argv) != 2 or not Path(sys.argv[1], "tacot_virgin.csv").is_file():
        sys.exit("Give the folder of TACOT's tables; the top of this file says what it holds.")
    result = f1.solve(heat_shield(Path(sys.argv[1])), 60, times=np.arange(61), probes=DEPTHS, tolerance=0.5)
    time, *fiat = columns(
        Path(sys.argv[1], "case1_FIAT_temperature.csv"), "time_s", *(f"T_{name}_K" for name in DEPTHS)
    )
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    for name, theirs in zip(DEPTHS, fiat, strict=True):
        kelvin = result.temperature(name) + KELVIN
        print(f"{name}: {kelvin[-1]:.1f} K at 60 s, and {np.interp(60, time, theirs):.1f} K by FIAT")
        (line,) = axes.plot(result.time, kelvin, label=name.replace("mm", " mm"))
        axes.plot(time[::3], theirs[::3], "o", color=line.get_color(), markerfacecolor="none")
    axes.set(xlabel="Time (s)", ylabel="Temperature (K)", xlim=(0, 61))
    axes.set_title("TACOT with its face at 1644 K: fire1d (lines) and FIAT (circles)")
    figure.legend(loc="outside lower center", ncols=len(DEPTHS), title="Depth")
    figure.savefig("ablation_workshop.png")
