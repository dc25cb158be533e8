"""A coating whose bubbles grow: a state that sets the swelling, and falls again

A blowing agent gives off gas into bubbles in the melt. They grow as their pressure overcomes the viscosity, and stop
as the resin cures to char. Gas that leaks out before then lets them shrink.

The figures are illustrative, and describe no product. Checked against: SciPy's solution of the same three
equations at one temperature. It has not been compared with any fire test.
"""

import math

import numba

import fire1d as f1

AIR, GAS_CONSTANT = 101_325.0, 8.314462618
"""Pa and J/molK."""

BUBBLES, SEED = 1e11, 2e-5
"""Their number in a m³ of paint, and their radius at the start in m."""

SEED_GAS = AIR * BUBBLES * 4 / 3 * math.pi * SEED**3 / (GAS_CONSTANT * 293.15)
"""mol/m³. It fills them at the start."""


@numba.njit  # type: ignore[untyped-decorator]
def arrhenius(temperature: float, at_300: float, energy: float) -> float:
    return at_300 * math.exp(energy / GAS_CONSTANT * (1 / 573.15 - 1 / (temperature + 273.15)))


@numba.njit  # type: ignore[untyped-decorator]
def voids(radius: float) -> float:
    """m³ in each m³ of paint."""
    return BUBBLES * 4 / 3 * math.pi * radius**3


@f1.state_law
def spending(temperature: float, agent: float) -> float:
    return float(-arrhenius(temperature, 0.02, 9e4) * agent)


@f1.state_law
def filling(temperature: float, agent: float, gas: float, leak: float = 0.002) -> float:
    return float(arrhenius(temperature, 0.02, 9e4) * agent - leak * max(gas - SEED_GAS, 0.0))


@f1.state_law
def growing(temperature: float, conversion: float, gas: float, radius: float, fluidity: float = 2e-7) -> float:
    """dR/dt = R (p − p_air) / 4μ, where 1/μ is the fluidity in 1/(Pa s)."""
    pressure = gas * GAS_CONSTANT * (temperature + 273.15) / voids(radius)
    return float(radius * (pressure - AIR) * arrhenius(temperature, fluidity, 6e4) * (1 - conversion) ** 2 / 4)


@f1.state_law
def stretch(radius: float) -> float:
    return float(1 + voids(radius) - voids(SEED))


@f1.state_law
def conductivity(temperature: float, radius: float) -> float:
    """Through the solid and the gas side by side, and by radiation across the bubbles."""
    porosity = voids(radius) / (1 + voids(radius))
    return float(0.3 * (1 - porosity) + porosity * (0.04 + 8 * 5.67e-8 * radius * (temperature + 273.15) ** 3))


states = {
    "agent": f1.State(500, rate=spending, heat=-2e5, unit="mol/m³"),
    "gas": f1.State(SEED_GAS, rate=filling, unit="mol/m³"),
    "radius": f1.State(SEED, rate=growing, unit="m"),
}
curing = f1.Reaction(pre_exponential=3e6, activation_energy=1.05e5)
paint = f1.Material(conductivity, 1300, 1400, reactions=[curing], states=states, stretch=stretch)
layers = [f1.Layer("coating", paint, "1.5 mm"), f1.Lumped("steel", "carbon_steel", section_factor=150)]
model = f1.Model(layers, f1.Radiative("iso834", h=25, emissivity=0.9))

if __name__ == "__main__":
    result = f1.solve(model, "60 min")
    print(f"It swells to {result.thickness().max() * 1e3:.1f} mm; the steel reaches {result.peak('steel'):.0f} °C")
    f1.plot_result(result, model, title="A coating whose bubbles grow").savefig("growing_bubbles.png")
