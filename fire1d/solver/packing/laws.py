"""The laws of one model, gathered as they are met."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from fire1d.errors import within
from fire1d.kernel.records import model as records
from fire1d.laws.convert import Law
from fire1d.laws.forms import Constant, unscaled
from fire1d.laws.piecewise import Piecewise
from fire1d.laws.sampling import product
from fire1d.laws.stateful import GRADIENT_OF, INPUTS, MASS_OF, StateLaw, arguments_of, inputs_read, machine_address
from fire1d.solver.packing.pieces import as_records, corners_of, property_rows, without_steps
from fire1d.solver.packing.rows import table

ONE = 0
"""The first law is the constant 1."""

_UNIT = Constant(1.0).pieces

_MOST_CORNERS = 48
"""Of one layer. A measured curve has hundreds, and only its strongest are worth cutting a cell at."""

_KEPT_PRODUCTS = 16

_INPUTS = {name: index for index, name in enumerate(INPUTS)}
_NO_ARGUMENTS = table(records.Argument, [])


class Laws:
    """Each method that adds a law returns its index. A law is a factor on a shape, which ensembles rely on."""

    def __init__(self, states: Sequence[str] = ()) -> None:
        """`states` are the names of all that the stack has."""
        self.rows: list[dict[str, Any]] = [{"scale": 1.0}]
        self.users: dict[int, tuple[str, StateLaw]] = {}
        """The users' laws by their index, with their paths. Holding them keeps their machine code alive."""
        self.arguments: list[dict[str, Any]] = []
        self._inputs = _INPUTS.copy()
        for index, name in enumerate(states):
            self._inputs.update(
                {name: records.IN_STATES + index, name + GRADIENT_OF: records.IN_STATE_GRADIENTS + index}
            )
        self._shapes: dict[int, Piecewise] = {}
        self._starts = {_UNIT: 0}
        self._pieces = 1

    def add(
        self,
        law: Law | StateLaw | Piecewise,
        path: str = "",
        scale: float = 1.0,
        *,
        ramped: bool = False,
        signed: bool = False,
    ) -> int:
        """Any law. One that is `ramped` loses its steps, and a user's that is `signed` may be negative."""
        shape, factor = unscaled(law)
        row, index = {"scale": scale * factor}, len(self.rows)
        if isinstance(shape, StateLaw):
            self.users[index] = path, shape
            with within(path):
                row.update(self._add_arguments(shape), address=machine_address(shape), signed=signed)
        elif shape is not None:
            pieces = shape if isinstance(shape, Piecewise) else shape.pieces
            self._shapes[index] = pieces = without_steps(pieces) if ramped else pieces
            if pieces not in self._starts:
                self._starts[pieces] = self._pieces
                self._pieces += len(pieces.coefficients)
            row["first"] = self._starts[pieces]
        self.rows.append(row)
        return index

    def add_product(self, one: Law, other: Law, scale: float = 1.0) -> int:
        """Such as a density times a specific heat."""
        (first, first_scale), (second, second_scale) = unscaled(one), unscaled(other)
        scale *= first_scale * second_scale
        if first is None or second is None:
            return self.add(first or second or Constant(1.0), scale=scale)
        products = second.pieces.memo.setdefault("products", {})
        if (found := products.get(first)) is None:
            if len(products) > _KEPT_PRODUCTS:
                products.clear()
            products[first] = found = product(first.pieces, second.pieces)
        return self.add(found, scale=scale)

    def _add_arguments(self, law: StateLaw) -> dict[str, Any]:
        first, parameters, reads = len(self.arguments), law.parameters, list(map(self.input_of, inputs_read(law)))
        for name in arguments_of(law):
            value = parameters.get(name, 0.0)
            self.arguments.append(
                {"reads": -1 if name in parameters else self.input_of(name), "given": value, "value": value}
            )
        return {
            "first_argument": first,
            "arguments": len(self.arguments) - first,
            "reads_temperature": records.IN_TEMPERATURE in reads,
            "reads_heating_rate": records.IN_HEATING_RATE in reads,
            "coupled": any(records.IN_GRADIENT <= each < records.IN_MASSES for each in reads),
        }

    def input_of(self, name: str) -> int:
        """The number by which the kernel knows what a law reads."""
        if name.startswith(MASS_OF):
            return self._inputs.setdefault(name, records.IN_MASSES + len(self._inputs))
        return self._inputs[name]

    def parameter_rows(self, path: str, name: str) -> list[int]:
        """Where in `arguments` the law at a path has this parameter."""
        users = [(index, law) for index, (own, law) in self.users.items() if own == path]
        return [self.rows[index]["first_argument"] + arguments_of(law).index(name) for index, law in users]

    def is_constant(self, index: int) -> bool:
        """Whether a law is just its factor."""
        return len(self.rows[index]) == 1

    def corners(self, first: int) -> list[float]:
        """Of all the laws from an index on, between −∞ and ∞."""
        strengths: dict[float, float] = {}
        for shape in {shape for index, shape in self._shapes.items() if index >= first}:
            strengths |= {at: max(each, strengths.get(at, 0.0)) for at, each in corners_of(shape).items()}
        return [-math.inf, *sorted(sorted(strengths, key=strengths.__getitem__)[-_MOST_CORNERS:]), math.inf]

    def arrays(self) -> dict[str, Any]:
        """The kernel's `laws`, `arguments` and `pieces`."""
        return {
            "laws": table(records.Law, self.rows),
            "arguments": table(records.Argument, self.arguments) if self.arguments else _NO_ARGUMENTS,
            "pieces": as_records(records.Piece, list(map(property_rows, self._starts))),
        }
