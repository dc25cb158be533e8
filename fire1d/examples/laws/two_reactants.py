"""A reaction between two components: an acid and a polyol form char

Each kg of polyol takes half a kg of acid, at a rate that goes with both. A reaction has one reactant, so this is two,
whose laws read both masses. A rate is that of the part which has gone, so each law divides by what there was.

The figures are illustrative. Checked against: the closed form of second-order kinetics at one temperature.
"""

import math

import numba

import fire1d as f1

DENSITY, ACID, POLYOL, ACID_PER_POLYOL = 1400.0, 0.25, 0.35, 0.5
"""In kg/m³; the mass fractions at the start; and in kg for each kg."""


@numba.njit  # type: ignore[untyped-decorator]
def esterified(temperature: float, acid: float, polyol: float) -> float:
    """kg of polyol in each m³ and s."""
    return 2e3 * math.exp(-10_000 / (temperature + 273.15)) * acid * polyol


@f1.state_law
def polyol_rate(temperature: float, mass_acid: float, mass_polyol: float) -> float:
    return float(esterified(temperature, mass_acid, mass_polyol) / (DENSITY * POLYOL))


@f1.state_law
def acid_rate(temperature: float, mass_acid: float, mass_polyol: float) -> float:
    return float(ACID_PER_POLYOL * esterified(temperature, mass_acid, mass_polyol) / (DENSITY * ACID))


solid = f1.Component(conductivity=0.3, density=DENSITY, specific_heat=1400)
char = f1.Component(conductivity=0.07, density=120, specific_heat=1100, pore_size="0.5 mm")
paint = f1.Mixture(
    components={"acid": solid, "polyol": solid, "binder": solid, "char": char},
    composition={"acid": ACID, "polyol": POLYOL, "binder": 1 - ACID - POLYOL},
    reactions=[
        f1.Reaction(reactant="polyol", products={"char": 0.6}, rate=polyol_rate, heat=3e5),
        f1.Reaction(reactant="acid", products={"char": 0.9}, rate=acid_rate),
    ],
)
layers = [f1.Layer("coating", paint, "2 mm"), f1.Lumped("steel", "carbon_steel", section_factor=150)]
model = f1.Model(layers, f1.Radiative("iso834", h=25, emissivity=0.9))

if __name__ == "__main__":
    result = f1.solve(model, "45 min")
    print(f"{result.mass('coating', 'acid')[-1]:.3f} kg/m² of acid is left over")
    figure = f1.plot_result(result, model, title="A reaction between two components", quantities=["components"])
    figure.savefig("two_reactants.png")
