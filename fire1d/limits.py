"""The largest inputs that fire1d accepts. Each is well above real use; past it the refusal is quick."""

from __future__ import annotations

from fire1d.errors import InputError

CASE_BYTES = 16 * 2**20
FILE_BYTES = 256 * 2**20
TABLE_ROWS = 5_000_000
LAYERS = 200
REACTIONS = 50
COMPONENTS = 24
STATES = 16
EVENTS = 50
PROBES = 1_000
NODES = 50_000
OUTPUT_TIMES = 2_000_000
OUTPUT_VALUES = 250_000_000
MEMBERS = 20_000_000
STEPPED_MEMBERS = 200_000
FIXED_STEPS = 20_000_000


def check_limit(place: str, count: float, limit: int, what: str, remedy: str) -> None:
    """Refuse a count that is past its limit."""
    if count > limit:
        raise InputError(place, f"{count:,.0f} {what} is past the limit of {limit:,}; {remedy}")
