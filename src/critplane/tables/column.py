"""One column of a table, or one channel of a measurement."""

import re
from dataclasses import dataclass
from functools import cached_property

from .cells import NUMBER, in_ascii, is_unit

OTHER_MARK = {".": ",", ",": "."}
PROVES_MARK = {
    mark: re.compile(rf"^(?=.*[.,])(?!{NUMBER[other]}$){NUMBER[mark]}$", re.M)
    for mark, other in OTHER_MARK.items()
}


@dataclass(frozen=True, eq=False)
class Column:
    """One column, as text."""

    number: int  # its place in the file, from 1
    headings: tuple[str, ...]  # its name first, then any unit or group name; none without a header
    cells: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.headings[0] if self.headings else f"column {self.number}"

    @property
    def unit(self) -> str:
        """The unit in a row of its own, or in brackets after the name; empty if there is none."""
        units = [*filter(is_unit, self.headings[1:]), *re.findall(r"[\[(].*[\])]$", self.name)]
        return units[0].strip("[]() ") if units else ""

    def __str__(self) -> str:
        return f"column {self.number} ({self.name!r})" if self.headings else self.name

    @cached_property
    def text(self) -> str:
        """One cell on each line, so that a pattern can search the whole column at once."""
        return in_ascii("\n".join(self.cells))

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The marks that some cell proves to be decimal, as 0,5 and 1.234,5 do for the comma."""
        return {mark for mark in NUMBER if mark in self.text and PROVES_MARK[mark].search(self.text)}
