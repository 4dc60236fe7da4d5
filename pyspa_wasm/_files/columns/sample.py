"""The rows from which a table's plan is made, and the questions that later rows could overturn."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import islice

from pyspa_wasm._files.cell_values import TOTALS, Gaps
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.sources.blocks import Block

Test = Callable[[str], object]


class Sample:
    """A guess looks at cells through these methods, so that it is checked again."""

    def __init__(self, block: Block, gaps: Gaps) -> None:
        self.block, self._gaps = block, gaps
        self._values: dict[int, list[str]] = {}
        self._unmet: list[tuple[int, Test, str]] = []  # with the column's place, and the sign
        self._twins: list[tuple[int, int]] = []

    def _is_value(self, cell: str) -> bool:
        return cell not in self._gaps and not TOTALS.fullmatch(cell)

    def values(self, heading: Heading) -> list[str]:
        """Each value once, in the order of the rows."""
        if heading.place not in self._values:
            cells = dict.fromkeys(self.block.columns[heading.place])
            self._values[heading.place] = list(filter(self._is_value, cells))
            if not self._values[heading.place]:
                self._unmet.append((heading.place, bool, ""))
        return self._values[heading.place]

    def some(self, heading: Heading, test: Test, sign: str = "") -> bool:
        """`sign` is a pattern found in every cell that passes. It spares most blocks the test."""
        is_met = any(map(test, self.values(heading)))
        if not is_met:
            self._unmet.append((heading.place, test, sign))
        return is_met

    def every(self, heading: Heading, test: Test) -> bool:
        """False for a column with no value."""
        return bool(self.values(heading)) and not self.some(heading, lambda cell: not test(cell))

    def are_alike(self, one: Heading, other: Heading) -> bool:
        are_twins = self.block.columns[one.place] == self.block.columns[other.place]
        self._twins += [(one.place, other.place)] if are_twins else []
        return are_twins

    def surprises(self, block: Block) -> list[tuple[int, int]]:
        """The row and column of the first cell to change each answer."""
        found = []
        filled = {place for place in {p for p, _, _ in self._unmet} if any(block.columns[place])}
        for place, test, sign in self._unmet:
            cells = block.columns[place]
            if place in filled and (not sign or re.search(sign, " ".join(cells))):
                passing = filter(self._is_value, filter(test, dict.fromkeys(cells)))
                found += [(cells.index(cell), place) for cell in islice(passing, 1)]
        for one, other in self._twins:
            pairs = enumerate(zip(block.columns[one], block.columns[other], strict=True))
            found += islice(((row, other) for row, (a, b) in pairs if a != b), 1)
        return sorted(found)
