"""The work arrays, which a thread uses for one member after another."""

from __future__ import annotations

from fire1d.kernel.records.layout import shaped
from fire1d.kernel.records.model import IN_MASSES
from fire1d.laws.stateful import MOST_ARGUMENTS
from fire1d.limits import STATES
from fire1d.schemes.element import MOST_NODES
from fire1d.schemes.integrators import MOST_STAGES

REACH = MOST_NODES - 1
"""How far from the diagonal the Jacobian can reach."""

NEWTON, OTHER, BY_GAS = range(3)
"""The right-hand sides of the linear system: Newton's, and one for any other question to the same factors. Beside them
stands each row's coefficient on the gas from all the nodes behind it; see `marching.banded`."""

MOST_CUTS = 96
"""In one cell. Corners beyond these are integrated over as if they were smooth."""

PARTS = 4
WHOLE, LUMP, CUT, NODAL = range(PARTS)
"""`parts` holds that of a cell that is not cut, that of a lumped body, the current one of a cell that is cut, and one
whose samples are the nodes."""

GAS_CAPACITY, GAS_MASS = range(2)
"""What is reckoned of the gas: its heat capacity, by which it cools; and its mass, for laws that read `gas_flux`."""

MOST_AT_A_NODE = 3 * STATES
"""States of the layers that meet there."""

WIDEST_PANEL = MOST_NODES * (3 + STATES) + 2 * MOST_AT_A_NODE
"""The unknowns of one cell; see `coupling.panels`."""

NOW, TOP, MEAN = range(3)
"""The temperatures that a law can go by: T, the highest so far T̂, and the mean of its layer's two faces."""

SOURCES, FIRST_HEAT = 2, 3
"""The variables are the heat from each face and from the sources, each point's heat, and then its inner variables."""

INNER_NAMES = ("gas_heat", "vented", "gas", "spent", "stretch", "lagged")
GAS_HEAT, VENTED, GAS, SPENT, STRETCH, LAGGED, PROGRESS = range(len(INNER_NAMES) + 1)
"""A point's inner variables, which snapshots keep by those names:

    GAS_HEAT  J/m²    what passing gas has taken from it
    VENTED    J/m²K   the heat capacity of all the gas that has passed it
    GAS       J/m³K   that of the gas which its own kinetic reactions have released
    SPENT     J/m³    the heat that has gone into those reactions
    STRETCH   -       the swelling by an expansion that is no constant
    LAGGED    °C      its temperature of a moment ago, which gives its heating rate
    PROGRESS  -       one for each reaction
"""

OWN_NAMES = ("passed", "released", "absorbed", "warmed", "supplied")
PASSED, RELEASED, ABSORBED, WARMED, SUPPLIED, STORED = range(len(OWN_NAMES) + 1)
"""In a layer with physics of its own, these follow:

    PASSED    kg/m²   all the gas that has passed it
    RELEASED  kg/m³   that which its own kinetic reactions have released
    ABSORBED  J/m²    the heat that its states have taken up, and any specific heat or heat of reaction that is a law
    WARMED    °C      its temperature, whose rate such a specific heat multiplies
    SUPPLIED  J/m²    what a heat source that is a state law has given it
    STORED    -       the storage S, for each state
"""


class Room:
    """The lengths of the work arrays that grow with the mesh."""

    points: int
    all_nodes: int
    notes: int
    links: int
    amounts: int
    variables: int


class Node:
    """An unknown temperature, with its row of the linear system.

    After all those comes one for each of a user's states at each point, in the state's own unit; and then one for
    each flow of gas at each node, of which only the correction is used.
    """

    value: float  # °C, at the current stage
    solved: list[float] = shaped(3)  # For NEWTON its imbalance in W/m², and once solved its correction in K
    imbalance: float  # W/m². A copy of the first
    last_correction: float  # K
    band: list[float] = shaped(2 * REACH + 1)  # W/m²K. The Jacobian, with the diagonal in the middle
    cell_end: int  # → nodes. The rear of the cell or the gap that starts here
    cell_start: int  # → nodes. The front of the one that ends here
    release: float  # W/m²K². How the flow of gas, times its specific heat, grows with this temperature
    vents: bool  # No gas from behind it gets further
    watched: bool  # It is on a face or a probe
    slope: float  # K/s, at the start of the step
    curvature: float  # K/s². Half the second derivative there
    stages: list[float] = shaped(MOST_STAGES)  # °C
    c1: float  # K. Over the step T = stages[0] + c1 θ + c2 θ² + c3 θ³, for 0 ≤ θ ≤ 1
    c2: float
    c3: float

    # In a coupled stack
    row: int  # → rows. A field has one for both of its nodes where two layers meet
    panel: int  # → links. The matrix of the cell that starts here
    width: int  # Its rows and columns
    pivots: int  # Those of them that the next cell does not share
    held: bool  # It is a state at an end that holds it
    roughness: float  # Of a state, the largest jump of its gradient here in a survey


class Row:
    """One unknown of a coupled stack, and its equation."""

    node: int  # → nodes
    unit: float  # Of the unknown, that counts as 1 K
    scale: float  # One over the largest term of the equation
    pivot: int  # → rows. The equation that was swapped into its place
    side: float  # The right-hand side, and then the solution


class Note:
    """How a variable follows one of Newton's corrections."""

    variable: int  # → variables
    node: int  # → nodes
    slope: float


class Point:
    """One layer's material at a node. Layers in contact have a point each at the node that they share."""

    node: int  # → nodes
    layer: int  # → layers
    heat: float  # J/m². Its share of the heat in the layer
    capacity: float  # J/m²K. And of the heat capacity
    initial: float  # J/m². Its heat at time 0
    volume: float  # m. Its share of the original volume
    conductivity: float  # W/mK over the stretch; in a plain layer, over the scale of its law
    potential: float  # u = ∫k dT over the law's scale, in a plain layer
    conduction_piece: int  # → pieces. Where a plain layer's conductivity was last looked up
    storage_piece: int  # → pieces. And its capacity
    depth: float  # m, before any swelling
    width: float  # m. Of the cell that starts here
    radius: float  # Now, over that of the original front face
    area: float  # Likewise
    hottest: float  # °C, up to the start of this step

    # In a layer with a state
    temperature: float  # °C
    top: float  # °C. The highest so far, this stage included
    rising: float  # The derivative of that by the temperature: 1 or 0
    heating_rate: float  # K/s
    oxygen: float  # Its volume fraction
    density: float  # The stretch, or that times the absorption in 1/m; see `physics.depths`
    ahead: float  # The integral of that from the layer's front
    absorbed: float  # W/m². The radiation that it takes up in the depth
    absorbed_slope: float  # W/m²K. How that falls as it warms
    by_mean: float  # W/m²K. How its inflow changes with the layer's mean temperature
    release: list[float] = shaped(2)  # Its part of its node's, times the stage's weight; for GAS_CAPACITY and GAS_MASS
    drop: float  # K. ∫φ T′ dX, which the flow of gas multiplies
    behind: float  # m. How far it now is from the layer's rear
    warming: float  # K/s, at an output
    reacting: float  # 1/s. The part of its layer's `density` that the kinetic reactions take from it, at an output
    absorbing: float  # W/kg of that `density`. The heat that they take
    loss: float  # kg/m²s. Its share of the mass that leaves, once it has been weighed
    burning: float  # W/kg of that `density`. The heat of combustion of the gas from its kinetic reactions
    heat_release: float  # W/m². Its share of that of all the gas, once it has been weighed
    inner: int  # → variables
    own: int  # → variables. The first of those of a layer with physics of its own
    first_state: int  # → nodes
    couplings: int  # → links. For each state, the slope of each inner variable by it
    first_amount: int  # → amounts


class Amount:
    """One component at one point."""

    value: float  # As far as the kinetic reactions have changed it
    slope: float  # 1/K
    mass: float  # kg/m². The point's share of the amount times its layer's `density`, once it has been weighed


class Variable:
    """Something that the Runge-Kutta method integrates."""

    start: float  # At the start of the step
    known: float  # The explicit part of its value at this stage
    value: float
    slope: float  # Of an inner variable, by its point's temperature
    rates: list[float] = shaped(MOST_STAGES)  # Per s, at each stage


class Part:
    """The stretch of a cell between two cuts. It has a sample q, at a Gauss point, for each node i."""

    positions: list[float] = shaped(MOST_NODES)  # ξ
    weights: list[float] = shaped(MOST_NODES)
    values: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # [q][i]: φᵢ
    gradients: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # [q][i]: φᵢ′
    values_by_node: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # [i][q]: φᵢ again, to fill a vector of samples
    gradients_by_node: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # [i][q]: φᵢ′ again


class Samples:
    """The material at each sample of the current part. Side by side, the processor works them out at once."""

    temperatures: list[list[float]] = shaped(3, MOST_NODES)  # °C. [NOW, TOP or MEAN][q]
    gradient: list[float] = shaped(MOST_NODES)  # K. dT/dξ
    stretch: list[float] = shaped(MOST_NODES)

    heat: list[float] = shaped(MOST_NODES)  # J/m³. Q
    capacity: list[float] = shaped(MOST_NODES)  # J/m³K. Its derivative by T
    heat_by_top: list[float] = shaped(MOST_NODES)  # J/m³K. And by T̂
    heat_slopes: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # J/m³K. [q][j]: ∂Q/∂Tⱼ, over φⱼ

    conductivity: list[float] = shaped(MOST_NODES)  # W/mK. K
    slope: list[float] = shaped(MOST_NODES)  # W/mK². Its derivative by the temperature that it goes by
    by_rate: list[float] = shaped(MOST_NODES)  # W s/mK². By the heating rate
    by_stretch: list[float] = shaped(MOST_NODES)  # W/mK. By the stretch
    weights: list[float] = shaped(MOST_NODES)  # The sum of the components' weights in it
    scale: list[float] = shaped(MOST_NODES)  # One over that and the stretch
    conductivity_slopes: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # W/mK². [q][j]: ∂K/∂Tⱼ, over φⱼ

    own: list[float] = shaped(MOST_NODES)  # Scratch, such as a law's value or a sample's weight
    own_slope: list[float] = shaped(MOST_NODES)  # Scratch too, such as its derivative


class Cell:
    """Scratch space for the cell that is being integrated. Most arrays have an entry for each of its nodes."""

    temperatures: list[float] = shaped(MOST_NODES)  # °C
    tops: list[float] = shaped(MOST_NODES)  # °C
    rising: list[float] = shaped(MOST_NODES)
    heating: bool  # Every node is at its hottest
    spent: list[float] = shaped(MOST_NODES)  # J/m³. In a `tracked` layer, their SPENT
    spent_slopes: list[float] = shaped(MOST_NODES)  # J/m³K
    stretches: list[float] = shaped(MOST_NODES)  # And their STRETCH
    stretch_slopes: list[float] = shaped(MOST_NODES)  # 1/K
    cuts: list[float] = shaped(MOST_CUTS + 1)  # ξ, rising, and then 1
    count: int  # Of the cuts
    polynomial: list[float] = shaped(MOST_NODES)  # The coefficients of the field that is being cut
    derivative: list[float] = shaped(MOST_NODES)  # Those of one of its derivatives
    brackets: int  # The stretches over which it is monotonic
    positions: list[float] = shaped(MOST_NODES)  # ξ. Their ends
    values: list[float] = shaped(MOST_NODES)  # °C. The field there
    rate_slope: float  # 1/s. The slope of a point's heating rate
    heats: list[float] = shaped(MOST_NODES)  # J/m²
    outflows: list[float] = shaped(MOST_NODES)  # W/m²
    conductances: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # W/m²K. [i][j]: outflow i by temperature j
    capacities: list[list[float]] = shaped(MOST_NODES, MOST_NODES)  # J/m²K. [i][j]: heat i by temperature j
    swollen: list[float] = shaped(MOST_NODES)  # ∫s φᵢ
    vented: list[float] = shaped(MOST_NODES)  # ∫ gas φᵢ, in J/m³K or in kg/m³


class Site:
    """The sample or the point at which users' laws are asked, and the derivatives of the one that was asked last."""

    inputs: list[float] = shaped(IN_MASSES)  # The stretch and the masses come from `locals` instead
    typical: list[float] = shaped(IN_MASSES)  # The size of each, by which it is nudged
    undershoot: list[float] = shaped(IN_MASSES)  # How far below 0 each state may be by the method's error alone
    passed: list[float] = shaped(1 + MOST_ARGUMENTS)  # The function's value, and then its arguments
    swollen: float  # The part of the stretch that is an inner variable
    stretch: float
    area: float  # Now, over that of the original front face
    weight: float  # s. Of the stage
    first: int  # → points. The cell
    size: int
    sample: int
    values: list[float] = shaped(MOST_NODES)  # φⱼ
    gradients: list[float] = shaped(MOST_NODES)  # 1/m. dφⱼ/dx, along the present depth

    node: int  # → nodes. That of the cell's panel
    slopes: list[float] = shaped(WIDEST_PANEL)  # By each of the panel's unknowns
    low: int  # The slopes outside these are 0
    high: int
    heat_slopes: list[list[float]] = shaped(MOST_NODES, WIDEST_PANEL)  # J/m² for a unit. Sums of them, for each point
    checked: int  # The input by which the slope is also kept alone
    checked_slope: float


class Local:
    """One component of the current layer."""

    amount: float  # At the one point or sample for which a law is asked

    # At each node of the current cell, in a `kinetic` layer
    at_nodes: list[float] = shaped(MOST_NODES)  # Its `Amount`
    node_slopes: list[float] = shaped(MOST_NODES)  # 1/K

    # At each sample of the current part
    amounts: list[float] = shaped(MOST_NODES)
    by_top: list[float] = shaped(MOST_NODES)  # 1/K. The derivative of that by T̂
    heat: list[float] = shaped(MOST_NODES)  # J/m³. H
    capacity: list[float] = shaped(MOST_NODES)  # J/m³K. Its derivative by T
    heat_by_top: list[float] = shaped(MOST_NODES)  # J/m³K. And by T̂
    conductivity: list[float] = shaped(MOST_NODES)  # W/mK
    by_law: list[float] = shaped(MOST_NODES)  # W/mK. How Σ weight · k grows with its amount, through users' laws


class Derived:
    """What follows from a reaction's own figures."""

    at_start: float  # J K/m³. The antiderivative of a RANGE's heat at the start of the range
    whole: float  # J/m³. All that it takes up
    share: float  # Of the conversion
    gas: list[float] = shaped(2)  # From a unit of progress, over the layer's `density`: GAS_CAPACITY and GAS_MASS

    # At the point that is being worked out
    constant: float  # 1/s. A exp(−E/RT) O₂ᵐ; for a user's law the last factor alone
    growth: float  # 1/K. Its relative derivative
    rate: float  # 1/s
    by_left: float  # 1/s. The derivative of that by what is left of the reactant
