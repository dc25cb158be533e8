"""The Jacobian of every term, against differences of the balance.

A wrong one gives no wrong answer, only more iterations and shorter steps; so no test of a result can find it.
"""

import numpy as np
import pytest

import fire1d as f1
from fire1d.kernel.marching.newton import solve_linear
from fire1d.kernel.physics.balance import assemble
from fire1d.kernel.records.model import DIRICHLET
from fire1d.kernel.records.work import NEWTON
from opened import after_solving, in_python

assemble, solve_linear, law = in_python(assemble), in_python(solve_linear), f1.state_law

RISING_K, RISING_C = [(0, 0.1), (1200, 0.7)], [(0, 800), (1200, 2000)]
BOARD, STEEL = f1.Material(RISING_K, 500, RISING_C), f1.Lumped("steel", "carbon_steel", 300)
FIRE, AIR = f1.Radiative(700, 25, 0.8), f1.Robin(20, 9)


def stack(material=BOARD, front=FIRE, rear=AIR, behind=(), geometry=None, **layer):
    return f1.Model([f1.Layer("board", material, 0.004, **layer), *behind], front, rear, geometry=geometry or {})


def board(**changes):
    return f1.Material(**{"conductivity": RISING_K, "density": 500, "specific_heat": RISING_C, **changes})


def reacting(reaction=None, wood=None, char=None, **more):
    reaction = {"reactant": "wood", "products": {"char": 0.4}, "heat": 3e5, **(reaction or KINETIC)}
    components = {
        "wood": f1.Component(conductivity=0.2, density=500, specific_heat=1500, **(wood or {})),
        "char": f1.Component(**{"conductivity": RISING_K, "density": 200, "specific_heat": 1000, **(char or {})}),
    }
    return f1.Mixture(components=components, composition={"wood": 1}, reactions=[f1.Reaction(**reaction)], **more)


def field(**changes):
    flux = law(
        lambda temperature, u, u_gradient, temperature_gradient: (
            -2e-7 * (1 + u + temperature / 500) * u_gradient - 1e-10 * u * temperature_gradient
        )
    )
    return {"u": f1.State([(0, 1), (0.01, 0.5)], **{"flux": flux, **changes})}


KINETIC = {"pre_exponential": 10, "activation_energy": 3e4}
LOCAL = {"u": f1.State(1, rate=lambda temperature, u: -1e-4 * u * u * temperature)}


def times(factor):
    return law(lambda temperature, u, factor=factor: factor * (1 + u + temperature / 400))


TERMS = {
    "constant properties": lambda: stack(f1.Material(0.2, 500, 1000), f1.Robin(700, 50)),
    "tables, and radiation": stack,
    "a held face": lambda: stack(front=f1.Dirichlet([(0, 20), (100, 700)])),
    "a flux": lambda: stack(front=f1.Flux(2e4)),
    "an emissivity that varies": lambda: stack(front=f1.Radiative(700, 25, [(0, 0.3), (1000, 0.9)])),
    "a lumped layer": lambda: stack(behind=[STEEL]),
    "a gap": lambda: stack(behind=[f1.Gap("gap", 5, (0.8, 0.8)), STEEL]),
    "a cylinder": lambda: stack(geometry={"shape": "cylinder", "inner_radius": 0.002}),
    "the mean conductivity": lambda: stack(conductivity_at="mean"),
    "an irreversible material": lambda: stack(board(irreversible=True)),
    "a conductivity of the state": lambda: stack(board(conductivity=law(lambda temperature: 0.1 + temperature / 2e3))),
    "a reaction": lambda: stack(reacting()),
    "a local state": lambda: stack(board(states=LOCAL)),
    "a state's heat": lambda: stack(board(states={"u": f1.State(1, rate=LOCAL["u"].rate, heat=times(-1e8))})),
    "a conductivity of a state": lambda: stack(board(conductivity=times(0.1), states=LOCAL)),
    "a specific heat of a state": lambda: stack(board(specific_heat=times(500), states=LOCAL)),
    "a source of a state": lambda: stack(board(states=LOCAL), heat_source=times(1e6)),
    "an h of a state": lambda: stack(board(states=LOCAL), f1.Robin(700, times(20))),
    "a flux of a state": lambda: stack(board(states=LOCAL), f1.Flux(times(5e3))),
    "an emissivity of a state": lambda: stack(board(states=LOCAL), f1.Radiative(700, 5, times(0.2))),
    "an incident flux of a state": lambda: stack(
        board(states=LOCAL), f1.Radiative(20, 5, 0.9, incident_flux=times(1e4))
    ),
    "a gap's law": lambda: stack(
        behind=[
            f1.Gap(
                "gap", law(lambda front_temperature, rear_temperature: front_temperature - rear_temperature / 2 + 5)
            ),
            STEEL,
        ]
    ),
    "a field": lambda: stack(board(states=field())),
    "a field's storage": lambda: stack(
        board(states=field(storage=lambda u, temperature: u * (1 + u) / (1 + temperature / 900), heat=-1e7))
    ),
    "a field's ends": lambda: stack(board(states=field(front=times(-1e-5), rear=0.8))),
    "a field through two layers": lambda: stack(
        board(states=field()), behind=[f1.Layer("back", board(states=field(rate=LOCAL["u"].rate)), 0.003), STEEL]
    ),
    "a field in a sphere": lambda: stack(
        board(states=field(front=0.5)), rear=f1.Adiabatic(), geometry={"shape": "sphere", "inner_radius": 0}
    ),
    "a law of the gradient": lambda: stack(
        board(conductivity=law(lambda temperature_gradient: 0.1 + 1e-11 * temperature_gradient**2))
    ),
    "a heat of reaction that is a law": lambda: stack(reacting(KINETIC | {"heat": times(2e5)}, states=LOCAL)),
    "a range reaction": lambda: stack(reacting({"start": 30, "end": 900})),
    "a reaction that shrinks": lambda: stack(reacting(char={"density": 400})),
    "a coating that swells": lambda: stack(reacting(char={"density": 40}), behind=[STEEL]),
    "radiation across pores": lambda: stack(reacting(char={"pore_size": 1e-3})),
    "components' emissivities": lambda: stack(reacting(wood={"emissivity": 0.5}, char={"emissivity": 0.9})),
    "cooling by gas": lambda: stack(reacting(gas_specific_heat=1500)),
    "cooling by gas, beside a field": lambda: stack(reacting(gas_specific_heat=1500, states=field())),
    "a rate that reads a state": lambda: stack(
        reacting(
            {"rate": law(lambda temperature, conversion, u: 3e-5 * u * temperature * (1 - conversion))}, states=LOCAL
        )
    ),
    "a state that reads a component": lambda: stack(
        reacting(states={"u": f1.State(1, rate=lambda u, mass_wood: -2e-5 * u * mass_wood)})
    ),
    "a state that reads the heating rate": lambda: stack(
        board(states={"u": f1.State(1, rate=lambda heating_rate: -1e-3 * heating_rate)})
    ),
    "blowing": lambda: stack(reacting(), f1.Robin(700, law(lambda gas_flux: 60 / (1 + 30 * gas_flux)))),
    "a field that the gas carries": lambda: stack(
        reacting(states=field(flux=lambda u, u_gradient, gas_flux: -4e-7 * u_gradient - 1e-3 * gas_flux * u))
    ),
    "a stretch that is a law": lambda: stack(board(stretch=times(1), states=LOCAL)),
    "natural convection": lambda: stack(rear=f1.Robin(20, 2, natural_convection="vertical")),
    "absorption in the depth": lambda: stack(reacting(wood={"absorption": 2000}, char={"absorption": 500})),
    "oxygen": lambda: stack(
        reacting(KINETIC | {"oxygen_order": 1}, char={"density": 100}, oxygen_depth=0.002),
        f1.Robin(700, 60, oxygen=0.2),
    ),
    "a cylinder that swells": lambda: stack(
        reacting(char={"density": 40}), geometry={"shape": "cylinder", "inner_radius": 0.002}
    ),
}


def _imbalances(s, values, weight):
    unknowns = range(s.mesh.first_node, s.mesh.unknowns)
    for i, value in zip(unknowns, values, strict=True):
        s.nodes[i].value = value
    assemble(s, weight)
    return np.array([s.nodes[i].solved[NEWTON] for i in unknowns])


def miss(model, scheme, weight):
    """Move every unknown, and ask the linear system which move the change of the balance came from."""
    s, random = after_solving(model, 40, scheme, tolerance=1), np.random.default_rng(0)
    nodes = [s.nodes[i] for i in range(s.mesh.first_node, s.mesh.unknowns)]
    for index in range(s.mesh.variables):
        s.variables[index].known = s.variables[index].start
    is_state = np.arange(len(nodes)) >= s.mesh.nodes
    rows = [node.row if s.stack.coupled else i for i, node in enumerate(nodes)]
    size = np.where(is_state, 1e-2, 1.0)
    # Off the highest temperature so far, at which a point's response has a corner.
    values = np.array([node.value for node in nodes]) + size
    move = size * random.uniform(-1, 1, max(rows) + 1)[rows]
    _imbalances(s, values, weight)
    held = [face.node for face in (s.faces[0], s.faces[1]) if face.kind == DIRICHLET]
    move[held + [i for i, node in enumerate(nodes) if is_state[i] and node.held]] = 0
    change = (_imbalances(s, values - 1e-3 * move, weight) - _imbalances(s, values + 1e-3 * move, weight)) / 2e-3
    _imbalances(s, values, weight)
    for node, each in zip(nodes, change, strict=True):
        node.solved[NEWTON] = each
    solve_linear(s)
    return np.abs((np.array([node.solved[NEWTON] for node in nodes]) - move) / size).max()


LEFT_OUT = {
    "cooling by gas": 1e-3,
    "cooling by gas, beside a field": 1e-3,
    "a field that the gas carries": 1e-3,
    "absorption in the depth": 0.05,
    "a cylinder that swells": 0.05,
    "oxygen": 0.25,
}
"""Where a point depends on all those before or behind it, that lies partly outside the band. This is the most of an
error that one iteration may then leave."""


@pytest.mark.parametrize("scheme", [f1.FiniteElement(3, 2), f1.FiniteDifference(4)], ids=["fe", "fd"])
@pytest.mark.parametrize("term", TERMS)
def test_it_is_the_slope_of_the_balance(term, scheme):
    assert max(miss(TERMS[term](), scheme, weight) for weight in (0.3, 30)) < LEFT_OUT.get(term, 1e-6)
