"""A one-zone compartment fire, coupled both ways to its walls

The host has one unknown, the gas temperature. In each step it solves its energy balance by Newton's method:

    heat released = heat stored in the gas + heat lost through the opening + heat absorbed by the walls

The walls give their part and its derivative, and are taken back for each new try. The figures are illustrative.
"""

from typing import NamedTuple

import numpy as np

import fire1d as f1

AMBIENT = 20.0  # °C
AIR_SPECIFIC_HEAT = 1000.0  # J/kgK
GAS_CAPACITY = 1.2 * (5 * 4 * 2.5) * AIR_SPECIFIC_HEAT  # J/K, of the air in a room of 5 by 4 by 2.5 m
OPENING_AREA, OPENING_HEIGHT = 3.0, 2.0  # m², m
AIR_FLOW = 0.5 * OPENING_AREA * OPENING_HEIGHT**0.5  # kg/s
STEFAN_BOLTZMANN = 5.670374419e-8  # W/m²K⁴
FIRE_TIMES, FIRE_POWERS = [0, 300, 1500, 2400], [0, 3.5e6, 3.5e6, 0]  # s, W
DURATION, STEP = 3600.0, 20.0  # s
AREAS = np.array([40.0, 42.0])  # m², of the floor with the ceiling, and of the walls
SETTLED = 0.02
"""K. The room is in balance when its excess of heat would warm the gas by less."""


class Balance(NamedTuple):
    """The state of the room after a step. Heats are in J since the start."""

    time: float
    gas_temperature: float
    released: float
    vented: float


def linings() -> list[f1.Model]:
    """Concrete slabs, and walls of board on insulation."""
    inside, outside = f1.Radiative(AMBIENT, h=35, emissivity=0.8), f1.Robin(AMBIENT, h=9)
    concrete = f1.Material(conductivity=1.3, density=2300, specific_heat=1000)
    board = f1.Material(conductivity=0.2, density=700, specific_heat=1000)
    insulation = f1.Material(conductivity=0.08, density=100, specific_heat=900)
    return [
        f1.Model([f1.Layer("slab", concrete, 0.15)], inside, outside),
        f1.Model([f1.Layer("board", board, 0.025), f1.Layer("insulation", insulation, 0.05)], inside, outside),
    ]


def opening_loss(gas: float) -> tuple[float, float]:
    """What flows and radiates out of the opening, in W, and its derivative by the gas temperature."""
    hot, cold = gas + 273.15, AMBIENT + 273.15
    flow, radiation = AIR_FLOW * AIR_SPECIFIC_HEAT, STEFAN_BOLTZMANN * OPENING_AREA
    return flow * (hot - cold) + radiation * (hot**4 - cold**4), flow + 4 * radiation * hot**3


def step(walls: list[f1.Stepper], last: Balance) -> Balance:
    """Advance the room and its walls by one step. The opening's loss is that at the end of the step."""
    released = STEP * float(np.interp(last.time + STEP / 2, FIRE_TIMES, FIRE_POWERS))
    before, gas = [wall.snapshot() for wall in walls], last.gas_temperature
    for _ in range(30):
        for wall in walls:
            wall.advance(STEP, front=gas)
        absorbed = float(AREAS @ [wall.absorbed() for wall in walls])
        loss, loss_slope = opening_loss(gas)
        excess = released - GAS_CAPACITY * (gas - last.gas_temperature) - STEP * loss - absorbed
        # What a wall absorbs has tiny jumps, where its own steps change. So the gas takes up the last of the excess.
        if abs(excess) < SETTLED * GAS_CAPACITY:
            gas += excess / GAS_CAPACITY
            return Balance(last.time + STEP, gas, last.released + released, last.vented + STEP * loss)
        absorbed_slope = float(AREAS @ [wall.absorbed_derivative() for wall in walls])
        gas += excess / (GAS_CAPACITY + STEP * loss_slope + absorbed_slope)
        for wall, snapshot in zip(walls, before, strict=True):
            wall.restore(snapshot)
    raise RuntimeError(f"the room's balance does not converge at {last.time:g} s")


def run() -> tuple[list[Balance], list[f1.Stepper]]:
    """The room after each step, and the walls at the end."""
    walls = [f1.Stepper(model, DURATION, resolution=STEP) for model in linings()]
    history = [Balance(0.0, AMBIENT, 0.0, 0.0)]
    while history[-1].time < DURATION:
        history.append(step(walls, history[-1]))
    return history, walls


if __name__ == "__main__":
    history, walls = run()
    end, energies = history[-1], [wall.energy for wall in walls]
    heats = {
        "vented": end.vented,
        "in the gas": GAS_CAPACITY * (end.gas_temperature - AMBIENT),
        "in the walls": AREAS @ [energy.stored for energy in energies],
        "through the walls": AREAS @ [-energy.rear for energy in energies],
    }
    print(f"The gas peaks at {max(each.gas_temperature for each in history):.0f} C.")
    for name, heat in {"released": end.released, **heats}.items():
        print(f"{name:>18} {heat / 1e6:10.3f} MJ")
    print(f"Unaccounted for: {abs(1 - sum(heats.values()) / end.released):.1e} of the heat released.")
