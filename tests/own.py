"""Models with physics of their own, whose answers are known in closed form."""

import math

import fire1d as f1

CAPACITY = 1e6
"""J/m³K, of every material here."""


def material(conductivity=1, **states):
    return f1.Material(conductivity, 1000, 1000, states=states)


@f1.state_law
def decay(u, rate=0.01):
    return -rate * u


@f1.state_law
def fick(u_gradient, diffusivity=1e-6):
    return -diffusivity * u_gradient


def curing(**more):
    """u = exp(−rate t) everywhere, and the temperature rises by 100 K for each unit that u loses."""
    layer = f1.Layer("resin", material(u=f1.State(1, rate=decay, heat=100 * CAPACITY)), 0.01)
    return f1.Model([layer], f1.Adiabatic(), **more)


def cured(time, rate=0.01):
    """Its temperature."""
    return 20 + 100 * (1 - math.e ** (-rate * time))


RATE = "resin.material.states.u.rate.rate"


def plate(*events, flux=1e4):
    """Lumped, it warms by 1 K/s for each 10 kW/m²."""
    return f1.Model([f1.Lumped("plate", material(), thickness=0.01)], f1.Flux(flux), events=list(events))


def panel(*events, heat_of_combustion=2.5e7):
    """Of 10 kg/m² held at 300 °C, three quarters go to gas at a rate of 0.01/s."""
    components = {name: f1.Component(conductivity=1, density=1000, specific_heat=1000) for name in ("plastic", "char")}
    reaction = f1.Reaction(
        reactant="plastic",
        products={"char": 0.25},
        pre_exponential=0.01 * math.exp(5e4 / (8.314462618 * 573.15)),
        activation_energy=5e4,
        heat_of_combustion=heat_of_combustion,
    )
    mixture = f1.Mixture(components=components, composition={"plastic": 1}, reactions=[reaction])
    return f1.Model([f1.Layer("panel", mixture, 0.01)], f1.Dirichlet(300), initial_temperature=300, events=list(events))
