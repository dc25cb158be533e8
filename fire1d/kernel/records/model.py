"""The model: laws, layers, their materials, and the two faces."""

from __future__ import annotations

from fire1d.kernel.records.layout import shaped
from fire1d.laws.stateful import INPUTS
from fire1d.limits import COMPONENTS, STATES
from fire1d.schemes.element import MOST_NODES

SOLID, LUMPED, GAP = range(3)
ADIABATIC, DIRICHLET, FLUX, ROBIN, RADIATIVE = range(5)
RANGE, ARRHENIUS, RATE_LAW, FED_RANGE = range(4)
"""The kinds of reaction. The last is a range whose reactant other reactions form, and is followed at the points."""

# The drives of a face follow one another in this order, and the rear's follow the front's.
# After those come heat sources, the ends of fields, and what paces the steps for a law of time.
DRIVING, INCIDENT, CONVECTION = range(3)
DRIVES_PER_FACE = 3
DRIVES = 2 * DRIVES_PER_FACE

(
    IN_TEMPERATURE,
    IN_CONVERSION,
    IN_HEATING_RATE,
    IN_THICKNESS,
    IN_STRETCH,
    IN_TIME,
    IN_DEPTH,
    IN_GRADIENT,
    IN_GAS_FLUX,
    IN_FRONT_TEMPERATURE,
    IN_REAR_TEMPERATURE,
) = range(len(INPUTS))
IN_STATES = len(INPUTS)
IN_STATE_GRADIENTS, IN_MASSES = IN_STATES + STATES, IN_STATES + 2 * STATES
"""What a user's law can read. Each name of a state, or of a component, has one number in the whole stack."""

KELVIN_PER_RANGE = 100.0
"""A state's range counts as so many K. So a tolerance of 0.1 K holds it to 0.1 % of that."""

LEAST_RANGE = 1e-3
"""A state that changes by less is judged by this part of its size."""

LOSS_PER_KELVIN = 0.05
"""A rate of mass loss is held to this part for each K, which is about E/RT² of a polymer's kinetics."""

OF_TEMPERATURE, OF_STATE, OF_MASS, OF_LOSS = range(4)
"""What an event follows."""


class Polynomial:
    """Σ cⱼ (x − origin)ʲ, for low ≤ x < high."""

    low: float
    high: float
    origin: float
    c0: float
    c1: float
    c2: float
    c3: float
    c4: float
    c5: float


class Piece(Polynomial):
    """A piece of a law of temperature or of depth."""

    integral: float  # Of the law, from 0 to the origin
    second_integral: float  # Of that integral, likewise
    degree: float  # Of the polynomial
    bend: float  # 1/K. A bound on half of the slope over the value
    smooth_from: float  # °C. The bend holds from here, which is beyond `low` if the law has no corner there
    smooth_to: float  # °C. And up to here
    peak_below: float  # °C. The middle of the nearest latent peak below this piece
    peak_above: float  # °C. And above it


class Span(Polynomial):
    """A piece of a history."""

    jump: float  # By how much the history jumps at `low`
    corner_before: float  # s. The last time, up to `low`, at which the history need not be smooth
    corner_after: float  # s. The first such time from `high` on
    turn_after: float  # s. The first of those at which its value or its slope really changes


class Law:
    """A factor times either some pieces or a user's compiled function."""

    scale: float  # The factor
    first: int  # → pieces. Piece 0 is the constant 1
    address: int  # Of the user's function, or 0
    first_argument: int  # → arguments
    arguments: int
    signed: bool  # The function may be negative
    reads_temperature: bool
    reads_heating_rate: bool
    coupled: bool  # It reads a state, a gradient or the flow of gas


class Argument:
    """One argument of a user's function."""

    reads: int  # The input, or −1 for a parameter
    given: float  # A parameter's value in the model
    value: float  # And now, since an event may have set it


class Layer:
    """A solid, a lumped body or a gap."""

    kind: int  # SOLID, LUMPED or GAP
    thickness: float  # m, before any swelling. For a lumped body, its volume over its area
    h: float  # W/m²K, across a gap
    h_law: int  # → laws. A user's, in place of that; or 0
    emissivity: float  # Of a gap's front side
    other_emissivity: float  # Of its rear side
    fall_time: float  # s. When it is due to fall off
    fall_temperature: float  # °C. It falls off when its rear is this hot
    fall_mass: float  # It falls off, or has burnt away, when its mass is this part of its `density`
    source: int  # → drives. Its heat source in W/m³, or 0 if it has none
    low_alarm: float  # °C. A stepper reports a face of the layer that is colder than this
    high_alarm: float  # °C. Or hotter than this
    low_fault: float  # °C. A function of temperature fails below this
    high_fault: float  # °C. Or above this

    # Its material
    conductivity: int  # → laws. W/mK, at the start
    capacity: int  # → laws. J/m³K, at the start
    constant: int  # 1 if neither of those depends on the temperature
    stateful: bool  # It is integrated across the corners of its laws, and has all that follows
    sharp: bool  # A zone of drying, charring or latent heat can pass through it
    irreversible: bool  # Its laws go by the highest temperature so far
    remembers: bool  # Those, or a reaction's range, go by the highest temperature
    at_mean: bool  # Its conductivity goes by the mean of its two faces
    keeps_volume: bool  # In a curved stack its stretch is a ratio of volumes, and not of depths
    tracked: bool  # Its points have inner variables
    kinetic: bool  # Some of its reactions are followed at the points, and interpolated between them
    density: int  # → laws. kg/m³. Masses and heats of reaction are per kg of this
    expansion: int  # → laws. The char's expansion where that is no constant, and else −1
    stretches_by_law: bool  # That law gives the stretch itself instead
    gas_specific_heat: float  # J/kgK; 0 if its gas cools nothing
    reading: bool  # A rate law reads the masses of its components
    translucent: bool  # While it is exposed, the front's radiation acts in its depth
    oxygen_depth: float  # m. Over which oxygen falls by a factor of e
    first_component: int  # → components
    components: int
    first_reaction: int  # → reactions
    reactions: int
    first_corner: int  # → corners: where its laws are not smooth, rising from −∞ to ∞
    has_own_physics: bool  # It has states of the user's, or laws that only `kernel.coupling` can serve
    has_nodal_terms: bool  # Among them are states, or a law for a specific heat, a heat of reaction or a source
    gains_by_cell: bool  # It is solid, and a law reads a gradient or the depth: each cell asks at its own ends
    couples_cells: bool  # It has a field, a conductivity that is `coupled`, or what follows
    reacts_by_states: bool  # A reaction's rate or an expansion reads a state
    has_specific_heat_law: bool  # That of a component is a state law
    first_state: int  # → states
    states: int
    first_window: int  # → corners: pairs of temperatures, between which a user's law has a narrow peak
    windows: int

    # Its mesh
    first_mark: int  # → marks: the fractions of its thickness at which an element must end
    marks: int
    front_length: float  # m. The depth from its front over which elements begin to grow
    rear_length: float  # m. The same from its rear
    elements: int
    first_point: int  # → points
    last_point: int
    first_link: int  # → links
    corner: int  # → corners. The one that was looked at last

    # What became of it
    fell: float  # s. When it fell off
    fall_delay: float  # s/K. How far that time moves for each kelvin of error
    mass: float  # Its mean, as a part of its `density`, at the start of the step; kept only if it has a `fall_mass`
    loss: float  # 1/s. Of that, over the last step
    fastest_loss: float  # 1/s
    lowest: float  # °C. The colder of its faces now, in a stepper
    highest: float  # °C. The hottest that it has been


class Component:
    """One substance: a virgin solid, its char, its water, or one of a mixture's. Each figure is per unit amount."""

    amount: float  # At the start
    conductivity: int  # → laws. W/mK
    capacity: int  # → laws. J/K for each m³ of the original layer
    cooling_capacity: int  # → laws. The same below the highest temperature so far, or −1 if it recovers
    specific_heat: int  # → laws. A user's, in J/K for each kg of the layer's `density`, beside `capacity`; or 0
    input: int  # By which a law reads its mass, or 0
    mass: float  # Over the layer's `density`
    volume: float  # Over the original volume
    weight: float  # In the mean of the conductivities
    converted: float  # The conversion, for each unit by which it has changed
    pore_size: float  # m. Radiation across its pores adds this times σT³ to its conductivity
    emissivity: float  # Negative if it has none of its own
    absorption: float  # 1/m


class Reaction:
    """A step whose progress, which never falls, changes the amounts of the components."""

    kind: int
    reactant: int  # The one of its layer's components that it consumes; −1 for a share of a virgin solid
    rivals: int  # The reactions from this one on that consume the same. Those that form it come before
    oxygen_order: float
    start: float  # °C. Of a RANGE
    end: float  # °C
    pre_exponential: float  # 1/s
    activation_energy: float  # J/mol
    order: float
    law: int  # → laws. A user's rate, in 1/s
    heat: float  # J/kg, absorbed for a unit of progress
    heat_law: int  # → laws. The same where it varies, beside a `heat` of 0; or 0
    heat_of_combustion: float  # J/kg of its gas
    cools: bool  # What it releases is gas that may cool the solid, and not steam
    changes: list[float] = shaped(COMPONENTS)  # Of each of the layer's components, for a unit of progress


class State:
    """A user's state in one layer: ∂S/∂t + r⁻ⁿ ∂(rⁿ J)/∂x = rate. A law or a drive that it lacks is 0."""

    input: int  # By which a law reads it
    initial: int  # → laws. Of the depth
    rate: int  # → laws
    flux: int  # → laws. J. With one, the state is a field
    storage: int  # → laws. S, which is otherwise the state itself
    heat: int  # → laws. J for each unit of S
    front: int  # → drives. It holds that end at its value; or, if it is a law, gives the flux into the layer
    rear: int  # → drives
    exposed: int  # → drives. The same for the front, once the layers before this one have gone
    continues: int  # Which of the last layer's states it is continuous with, or −1
    namesake: int  # → states. The first of this name in the stack, which keeps the figures below for them all

    expected: float  # Its range in an earlier solution, or 0 if there was none
    lowest: float  # So far
    highest: float
    scale: float  # The range by which its errors are judged
    kelvin: float  # How many K an error of one unit counts for
    strays: bool  # The present iterate lies far outside the range so far


class Event:
    """What happens once, when a quantity reaches a level."""

    quantity: int  # OF_TEMPERATURE, OF_STATE, OF_MASS or OF_LOSS
    watch: int  # → watches
    state: int  # → states. The first of its name
    level: float
    sign: float  # 1 if it is to rise to the level, and −1 if it is to fall
    stops: bool  # It ends the run
    first_change: int  # → changes
    changes: int

    time: float  # s. When it happened
    delay: float  # s/K. How far that time moves for each kelvin of error
    unit: float  # Of the quantity, that counts as 1 K
    error: float  # Of a state, over the current step
    c0: float  # Over the current step, the quantity's cubic less the level, times the sign
    c1: float
    c2: float
    c3: float


class Change:
    """One thing that an event sets."""

    drive: int  # → drives, or −1 if it is a law's parameter
    spare: int  # → drives. What that becomes
    argument: int  # → arguments
    value: float  # What that becomes


class Face:
    """A boundary."""

    kind: int  # ADIABATIC, DIRICHLET, FLUX, ROBIN or RADIATIVE
    emissivity: int  # → laws
    buoyant: bool  # Natural convection adds to its h
    facing: float  # 1 if it faces up, −1 if down, and 0 if it is vertical
    has_laws: bool  # One of its drives, or its emissivity, is or may become a law that `kernel.coupling` serves
    gauged: bool  # Its INCIDENT drive is what a cooled gauge reads
    gauge_temperature: float  # °C
    node: int  # → nodes
    residual: float  # W/m². Its inflow; or, if it is held, its node's imbalance
    row: list[float] = shaped(MOST_NODES)  # W/m²K. How that falls as its node, and those next to it, warm
    ripple: float  # K. How far it may be off in this step, which follows a fit to a log


class Drive:
    """A history: some spans, or else the polynomial c0 + c1 τ + c2 τ² of the time τ since `origin`."""

    tabulated: bool  # It has spans
    first: int  # → histories
    cursor: int  # → histories. The span in which this step starts
    law: int  # → laws. A user's, which stands in for the history; or 0
    scale: float  # The factor on the spans
    kelvin: float  # Roughly how many K a unit of it is worth
    origin: float  # s
    c0: float
    c1: float
    c2: float
    emissive: bool  # It is a temperature that acts as σT⁴
    tied: bool  # It is the face's own driving temperature
    hosted: bool  # A host program gives it
    last_given: float  # The host's value at the end of its step
    fitted: bool  # In this step the polynomial is a fit to the spans, and stands in for them
    value: float  # At the current stage
