"""What there is to tell a user about the rows of a file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from attrs import define, field, frozen

from dispatch.errors import InputError

_MOST_PROBLEMS = 50


@frozen(order=True)
class Finding:
    file: str
    line: int
    text: str
    unit: str = "line"
    """What the file's own program calls a line."""


@define
class Findings:
    problems: list[Finding] = field(factory=list)
    """Each makes its row unusable."""
    remarks: list[Finding] = field(factory=list)
    notes: list[str] = field(factory=list)
    """Remarks on a file as a whole."""

    def refuse_problems(self, *advice: str) -> None:
        problems = list(_told(self.problems))
        if len(problems) > _MOST_PROBLEMS:
            problems[_MOST_PROBLEMS:] = [f"and {len(problems) - _MOST_PROBLEMS} more"]
        if problems:
            raise InputError(*problems, *advice)

    def warnings(self) -> tuple[str, ...]:
        skipped = (f"left out {problem}" for problem in _told(self.problems))
        return (*self.notes, *_told(self.remarks), *skipped)


def _told(findings: Iterable[Finding]) -> Iterator[str]:
    """A sentence for each thing found, with all the lines where it was."""
    lines = defaultdict(list)
    for each in sorted(set(findings)):
        lines[each.file, each.unit, each.text].append(each.line)
    for (file, unit, text), numbers in lines.items():
        yield f"{file}, {unit}{'s' * (len(numbers) > 1)} {', '.join(_runs(numbers))}: {text}"


def _runs(numbers: Iterable[int]) -> Iterator[str]:
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        yield f"{first}-{rest[-1]}" if rest else str(first)
