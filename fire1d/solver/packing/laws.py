"""The laws of one model, gathered as they are met."""

from __future__ import annotations

import math
from typing import Any

from fire1d.errors import InputError, within
from fire1d.kernel.records import model as records
from fire1d.laws.convert import Law
from fire1d.laws.forms import Constant, unscaled
from fire1d.laws.piecewise import Piecewise
from fire1d.laws.sampling import product
from fire1d.laws.stateful import MASS_OF, STRETCH, StateLaw, machine_address, own_arguments
from fire1d.solver.packing.pieces import as_records, corners_of, property_rows, without_steps
from fire1d.solver.packing.rows import table

ONE = 0
"""The first law is the constant 1."""

_UNIT = Constant(1.0).pieces

_MOST_CORNERS = 48
"""Of one layer. A measured curve has hundreds, and only its strongest are worth cutting a cell at."""

_KEPT_PRODUCTS = 16


class Laws:
    """Each method that adds a law returns its index. A law is a factor on a shape, which ensembles rely on."""

    def __init__(self) -> None:
        self.rows: list[dict[str, Any]] = [{"scale": 1.0}]
        self.users: dict[int, tuple[str, StateLaw]] = {}
        """The users' laws by their index, with their paths. Holding them keeps their machine code alive."""
        self._reads: dict[int, tuple[int, dict[str, int]]] = {}
        self._shapes: dict[int, Piecewise] = {}
        self._starts = {_UNIT: 0}
        self._pieces = 1

    def add(self, law: Law | StateLaw | Piecewise, path: str = "", scale: float = 1.0, *, ramped: bool = False) -> int:
        """Any law. One that is `ramped` loses its steps."""
        shape, factor = unscaled(law)
        row, index = {"scale": scale * factor}, len(self.rows)
        if isinstance(shape, StateLaw):
            self.users[index] = path, shape
            with within(path):
                row["address"] = machine_address(shape)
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

    def let_read(self, first: int, layer: int, components: list[str]) -> None:
        """The laws from an index on may read the stretch of a layer, and the masses of its components."""
        reads = {STRETCH: -1} | {MASS_OF + name: 1 + index for index, name in enumerate(components)}
        self._reads |= {index: (layer, reads) for index in self.users if index >= first}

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
        """The kernel's `laws` and `pieces`."""
        laws = table(records.Law, self.rows)
        for index, (path, law) in self.users.items():
            row, parameters = laws[0, index], law.parameters
            row["layer"], reads = self._reads.get(index, (0, {}))
            for slot, name in enumerate(own_arguments(law)):
                if name in parameters:
                    row["parameters"][slot] = parameters[name]
                elif name in reads:
                    row["reads"][slot] = reads[name]
                else:
                    remedy = "use the law in one, or give the argument a default"
                    raise InputError(path, f"reads {name}, which is a state of a mixture alone; {remedy}")
        return {"laws": laws, "pieces": as_records(records.Piece, list(map(property_rows, self._starts)))}
