"""The yardstick: the board case as a careful SciPy user would write it, on 20 cells through banded LSODA."""

import math

import numpy as np
from scipy.integrate import odeint

TIMES, CELLS, THICKNESS, SECTION_FACTOR = np.arange(0.0, 7201.0, 300.0), 20, 0.02, 200.0


def steel_heat(t):
    """EN 1993-1-2, 3.4.1.2."""
    if t < 600:
        return 425 + 0.773 * t - 1.69e-3 * t**2 + 2.22e-6 * t**3
    if t < 735:
        return 666 + 13002 / (738 - t)
    return 545 + 17820 / (t - 731) if t < 900 else 650


def steel_temperature():
    """At the output times."""
    conductance, capacity = 0.12 * CELLS / THICKNESS, 300 * 1200 * THICKNESS / CELLS
    rate = np.empty(CELLS + 1)

    def slope(temperature, time):
        gas, face = 20 + 345 * math.log10(8 * time / 60 + 1), temperature[0]
        heating = 25 * (gas - face) + 0.8 * 5.670374419e-8 * ((gas + 273.15) ** 4 - (face + 273.15) ** 4)
        flux = conductance * (temperature[:-1] - temperature[1:])
        rate[0] = (heating - flux[0]) / (capacity / 2)
        rate[1:-1] = (flux[:-1] - flux[1:]) / capacity
        rate[-1] = flux[-1] / (capacity / 2 + 7850 * steel_heat(temperature[-1]) / SECTION_FACTOR)
        return rate

    return odeint(slope, np.full(CELLS + 1, 20.0), TIMES, ml=1, mu=1, rtol=1e-4, atol=1e-2)[:, -1]
