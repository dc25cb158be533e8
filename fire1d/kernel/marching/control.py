"""Step control: how long the next step should be, from how the last ones went.

A run is in one of three modes:

    settling   After a jump, a few tiny implicit Euler steps find the new state and its rates, so that nothing rings.
    fixed      The steps are the user's, or a schedule's. One is shortened only where Newton's method fails on it.
    adaptive   A step whose error is above the local tolerance is refused, and its error sets the next length.
"""

from __future__ import annotations

import math

from fire1d.kernel.binding.marks import inlined
from fire1d.kernel.records.method import STEPPING
from fire1d.kernel.records.system import System

SETTLING_STEPS = 2
"""The first takes up the jump, and the second gives rates that no longer hold it."""

_SETTLING_PART = 1e-7
"""A settling step is this part of the time to the next output or stop, so that its first order does no harm."""

_LONGEST_SETTLING_SCALE = 1000.0
"""s."""

_AFTER_SETTLING = 1e4
"""The first real step is this many settling steps."""

_AFTER_START = 1e5
"""And this many at the very start, where its error has until the first output to fade."""

_SHORTEST = 1e-13
"""The part of the time so far below which a step is lost in rounding."""

_SAFETY = 0.9
"""A step aims this far below the length at which it would just pass."""

_ROUGH_SAFETY = 0.75
"""Further below where there is a state: the error then varies so from step to step that a third would be refused."""

_MOST_GROWTH = 5.0
_MOST_SHRINKING = 0.2

_CORNER_EXPONENT = 0.5
"""A refusal most often means a corner of the solution, across which the error goes as the square of the step."""

_CALM = 4
"""After a refusal the steps may grow by 1 + (calm / 2)², which reaches the most after this many."""

_MOST_REFUSALS = 8
_HOPELESS = 1e-10
"""Where a point loses its heat capacity its temperature jumps, and no step is short enough. After so many refusals
in a row, or at this part of the time so far, the run settles as it does after any jump."""

TINY = 1e-7
_ESCAPE = 2.0
"""Over a step of less than this part of the time so far, an error is what Newton's method left, and no shorter step
would mend it. Such a step that passes is followed by one at least this much longer."""

_REGAINED = 16.0
"""A step that a corner cut short says little against the longer one that was planned, up to this many times itself."""

_FEWEST_STEPS = 3
"""In a whole run, so that nothing smooth passes unseen between the stages of one step."""

_FIXED_REGROWTH = 4.0

_NEWTON_PART, _ROUGH_NEWTON_PART = 0.15, 0.05
"""Of the local tolerance, that Newton's method may leave: less where there is a state, and no bound on it."""

_FADING_NEWTON_PART = 1.0
"""All of it under a log, whose noise spoils every guess: the next step mends what is left."""

_SETTLING_NEWTON_PART = 5e-4
"""Far less, since the rates that a settling step gives are its corrections over a tiny time."""

_FIXED_NEWTON_TOLERANCE = 1e-8
"""K. So that a study of the order sees the method's error alone."""


@inlined
def is_adaptive(s: System) -> bool:
    """Whether this step's error is controlled."""
    return not (s.control.settling or s.accuracy.fixed_step)


@inlined
def begin_control(s: System) -> None:
    """At the start of a march. What a stepper keeps from one to the next is left as it is."""
    control = s.control
    control.refusals, control.calm, control.leap_after = 0, _CALM, 0.0
    control.fitted = control.was_fitted = control.changed = False


@inlined
def settle(s: System) -> None:
    """Something has jumped."""
    s.control.settling = SETTLING_STEPS


@inlined
def newton_tolerance(s: System, fades: bool) -> float:
    """In K. What is left in a step under a log `fades`, if the next output is far enough."""
    if s.accuracy.fixed_step:
        return _FIXED_NEWTON_TOLERANCE
    part = _FADING_NEWTON_PART if fades else _ROUGH_NEWTON_PART if s.stack.nonlinear else _NEWTON_PART
    return s.accuracy.local_tolerance * (_SETTLING_NEWTON_PART if s.control.settling else part)


@inlined
def wanted_end(s: System, stop: float) -> float:
    """Where the step would end if no history had a corner."""
    clock, step, fixed = s.clock, s.control.step, s.accuracy.fixed_step
    time = clock.time
    if s.control.settling:
        scale = min(fixed if fixed else stop - time, _LONGEST_SETTLING_SCALE)
        if clock.output < s.job.outputs and s.due[clock.output] > time and not fixed:
            scale = min(scale, s.due[clock.output] - time)
        return time + max(min(_SETTLING_PART * scale, step), _SHORTEST * time)
    if s.accuracy.scheduled:
        while s.schedule[clock.planned] <= time * (1 + 1e-12):
            clock.planned += 1
        return min(s.schedule[clock.planned], time + step)
    if fixed:
        return min((math.floor(time / fixed + 1e-9) + 1) * fixed, time + step)
    return time + min(step, s.job.duration / (_FEWEST_STEPS * s.accuracy.splits))


@inlined
def _growth(s: System, error: float) -> float:
    """The factor on a step whose error was this many local tolerances."""
    control = s.control
    exponent, ratio = _CORNER_EXPONENT if control.refusals else s.tableaus[STEPPING].exponent, 1 / max(error, 1e-10)
    # The default method's power is two square roots, which take a fifth of the time.
    wanted: float = math.sqrt(math.sqrt(ratio)) if exponent == 0.25 else ratio**exponent
    wanted *= _ROUGH_SAFETY if s.stack.nonlinear else _SAFETY
    return max(min(wanted, 1 + (control.calm / 2) ** 2, _MOST_GROWTH), _MOST_SHRINKING)


@inlined
def refuse(s: System, step: float, error: float) -> bool:
    """Plan a shorter step. False if there is none."""
    control, time = s.control, s.clock.time
    s.tally.rejected += 1
    control.step = step * _growth(s, error)
    control.refusals, control.calm, control.contraction = control.refusals + 1, 0, 1.0
    if control.fitted:
        control.leap_after = time + step
    if control.step < _SHORTEST * max(time, 1e-3):
        return False
    if (control.refusals == _MOST_REFUSALS or control.step < _HOPELESS * time) and not control.settling:
        control.settling, control.step = SETTLING_STEPS, math.inf
    return True


@inlined
def accept(s: System, step: float, error: float) -> None:
    """Plan the next step, after one that has been committed."""
    control = s.control
    if control.settling:
        control.settling -= 1
        at_start = s.clock.time * _AFTER_START < s.clock.first_output
        control.step = math.inf if s.accuracy.fixed_step else step * (_AFTER_START if at_start else _AFTER_SETTLING)
    elif s.accuracy.fixed_step:
        control.step *= _FIXED_REGROWTH
    else:
        growth = max(_growth(s, error), _ESCAPE if step < TINY * s.clock.time else 0.0)
        control.step = max(step * growth, min(control.step, _REGAINED * step) if growth >= 2 else 0.0)
    control.refusals, control.calm, control.was_fitted = 0, min(control.calm + 1, _CALM), control.fitted
