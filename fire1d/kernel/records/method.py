"""The method: the reference cell in space, and the tableaus in time."""

from __future__ import annotations

from fire1d.kernel.records.layout import shaped
from fire1d.schemes.element import MOST_NODES
from fire1d.schemes.integrators import MOST_STAGES

SETTLING, STEPPING = range(2)
"""The two tableaus: implicit Euler, for just after a jump, and the method itself."""

CHECKED_FRACTIONS = (0.25, 0.8)
"""Where in a step the temperature is checked against the heat."""


class Element:
    """A cell on 0 ≤ ξ ≤ 1, with the Lagrange polynomials φᵢ of its nodes."""

    size: int  # The number of nodes
    nodes: list[float] = shaped(MOST_NODES)  # Their ξ
    volumes: list[list[float]] = shaped(3, MOST_NODES)  # [m][i]: node i's share of ∫ξᵐ
    stiffness: list[list[list[float]]] = shaped(3, MOST_NODES, MOST_NODES)  # [m][i][j]: ∫ξᵐ φᵢ′ φⱼ′
    powers: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # [m][i]: the coefficient of ξᵐ in φᵢ
    hull: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # [m][i]: Bernstein's coefficient m of φᵢ′, which bound it
    overshoot: float  # How far the polynomial can pass its nodes' values, as a part of their range
    gauss_points: list[float] = shaped(MOST_NODES)  # As many as there are nodes
    gauss_weights: list[float] = shaped(MOST_NODES)
    ahead: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # [i][j]: ∫φⱼ from 0 to node i
    behind: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # [i][j]: ∫f from node i to 1, for each unit of ∫f φⱼ


class Tableau:
    """A Runge-Kutta method. Stage 0 is the start of the step, and the last stage is its end."""

    stages: int
    a: list[list[float]] = shaped(MOST_STAGES, MOST_STAGES)  # Butcher's matrix
    c: list[float] = shaped(MOST_STAGES)  # The time of each stage, as a fraction of the step
    error: list[float] = shaped(MOST_STAGES)  # Its weights less those of the embedded method
    exponent: float  # The step goes as this power of its error
    degree: int  # Of the polynomial that a temperature follows within the step
    dense: list[list[float]] = shaped(3, MOST_STAGES)  # [m][j]: stage j's weight in that polynomial's term θᵐ⁺¹
    within: list[list[float]] = shaped(len(CHECKED_FRACTIONS), MOST_STAGES)  # The rates' weights up to each fraction
    predictor: list[list[float]] = shaped(MOST_STAGES, MOST_STAGES)  # [i][j]: stage j's weight in the guess for i
