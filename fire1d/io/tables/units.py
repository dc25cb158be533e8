"""The unit of a column: by the user's key, else by the header, and never by a guess."""

from __future__ import annotations

import re

from fire1d.errors import InputError, shown, warn
from fire1d.io.tables.header import Heading, folded, split_suffix
from fire1d.io.tables.layout import Layout
from fire1d.units import DIMENSIONS, Unit, dimension_of, find_unit, own_unit

_IN_TITLE = {
    "temperature": re.compile(
        r"(?i)(?<![0-9])(?<![0-9] )(?:°\s?|deg\.? ?)[FK]\b|fahrenheit|\bin K(?:elvin)?\b|[(\[][FK][)\]]"
    ),
    "time": re.compile(r"(?i)\bin (?:min|minutes|hours)\b|[(\[](?:min|minutes|h|hours)[)\]]"),
}
_LETTER = re.compile(r"(.*?)[\s_.(\[/,-]*(?<![A-Za-z])([A-Za-z])[)\]]?")


def column_unit(layout: Layout, index: int, dimension: str, given: str | None, key: str, place: str) -> Unit | None:
    """The unit of a column, or None if nothing states one. `given` is the value of the user's `key`."""
    heading = layout.headings[index]
    if given is not None:
        return _given_unit(heading, dimension, given, key, place)
    stem, spelling = (heading.name, heading.unit) if heading.unit else split_suffix(heading.name, dimension)
    if not spelling:
        _check_unstated(layout, heading, dimension, key, place)
        return None
    try:
        unit = find_unit(spelling, dimension)
    except InputError:
        other = dimension_of(spelling)
        found = f"a unit of {other}, not of {dimension}" if other else f"no unit of {dimension} that fire1d knows"
        remedy = f'choose another column, or give the true unit, as {key} = "{own_unit(dimension)}"'
        raise InputError(place, f"the header has {shown(spelling)}, which is {found}; {remedy}") from None
    if unit.offset and len(spelling) == 1 and _may_be_label(layout, heading, stem, spelling):
        found = f'the "{spelling}" in {shown(heading.text)} may be a unit or a label'
        raise InputError(place, f'{found}; give {key} = "{spelling.upper()}" or {key} = "C"')
    return unit


def measures(heading: Heading, dimension: str) -> bool:
    """Whether the header gives this column a unit of this dimension."""
    if heading.unit:
        return dimension_of(heading.unit) == dimension
    return all(split_suffix(heading.name, dimension))


def _given_unit(heading: Heading, dimension: str, given: str, key: str, place: str) -> Unit:
    try:
        unit = find_unit(given, dimension)
    except InputError as error:
        raise InputError(place, f"{key}: {error.problem}") from None
    if dimension_of(heading.unit) == dimension and find_unit(heading.unit, dimension) != unit:
        warn(f"{place}: the header has {shown(heading.unit)}, but it is read as {key} = {shown(given)} says")
    return unit


def _may_be_label(layout: Layout, heading: Heading, stem: str, letter: str) -> bool:
    """Whether a K or an F may be a position or a type of thermocouple, as in `TC_F` or in `T (A)` to `T (F)`."""
    own = _LETTER.fullmatch(heading.text)
    if own and own[2] == letter:
        for other in layout.headings:
            sibling = _LETTER.fullmatch(other.text)
            if sibling and sibling[1] == own[1] and sibling[2].upper() in "ABDEGHIJLR":
                return True
    if heading.unit or re.search(r"\btemp(?:erature?)?$", folded(stem)) or (stem, letter) == ("T", "K"):
        return False
    # Where the time is `time_s`, as in fire1d's own files, `steel_K` follows suit. A type K thermocouple does not.
    suffixed = any(all(split_suffix(other.name, "time")) for other in layout.headings[:3])
    return not (suffixed and letter == "K" and not re.search(r"(?i)tc|type|thermocouple", stem))


def _check_unstated(layout: Layout, heading: Heading, dimension: str, key: str, place: str) -> None:
    """Speak up where the file seems to give a unit in a way that cannot be tied to the column."""
    remedy = f'give the unit, as {key} = "{own_unit(dimension)}"'
    for other in DIMENSIONS if re.search("[_/]", heading.name) else ():
        if other != dimension and "/" in (suffix := split_suffix(heading.name, other)[1])[1:]:
            raise InputError(place, f"the name ends in {suffix}, a unit of {other}; choose another column, or {remedy}")
    if dimension == "time" and (remark := re.search(r"\(([^\W\d]+)\.?\)$| in (\w+)$", heading.text)):
        raise InputError(place, f"the header has {shown(remark[1] or remark[2])}, which is no unit of time; {remedy}")
    if dimension in _IN_TITLE and (mention := _IN_TITLE[dimension].search(layout.title)):
        found = f"the text above the table has {shown(mention[0])}, but the column is read in {own_unit(dimension)}"
        warn(f"{place}: {found}; give {key}")
