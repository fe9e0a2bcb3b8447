"""A file's keywords and its sections of numbers. Each ValueError says where the fault is."""

import math
import re
from collections.abc import Sequence

from attrs import define, field, frozen

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]*)\s*(?::\s*(.*))?")
_LARGEST = 1e12
"""Sums of such numbers are still exact."""


@frozen
class Line:
    number: int
    values: Sequence[float]


@define
class Sections:
    keywords: dict[str, str] = field(factory=dict)
    lines: dict[str, list[Line]] = field(factory=dict)

    def word(self, keyword: str) -> str:
        """The first word of its value, as some files add a remark."""
        return next(iter(self.keywords.get(keyword, "").upper().split()), "")

    def count(self, keyword: str) -> int:
        text = self.word(keyword)
        if not re.fullmatch(r"0*[1-9][0-9]{0,11}(\.0*)?", text):
            found = f"not {text!r}" if text else "and it is missing"
            raise ValueError(f"{keyword} must be a whole number above zero, {found}")
        return int(float(text))

    def numbers(self, section: str) -> list[float]:
        return [value for line in self._section(section) for value in line.values]

    def by_node(self, section: str, nodes: range, width: int) -> list[Sequence[float]]:
        """Each node's values, in the order of the nodes' numbers."""
        rows: dict[float, Sequence[float]] = {}
        for line in self._section(section):
            node, *values = line.values
            if len(values) != width:
                fault = f"{section} needs a node and {width} more on each line, not {len(values)}"
            elif node % 1 or int(node) not in nodes:
                fault = f"node {node:g} is not from {nodes[0]} to {nodes[-1]}; check DIMENSION"
            elif rows.setdefault(node, values) is not values:
                fault = f"node {node:g} is in {section} twice"
            else:
                continue
            raise ValueError(f"line {line.number}: {fault}")
        if missing := [node for node in nodes if node not in rows]:
            raise ValueError(f"{section} lacks node {missing[0]}, and DIMENSION is {len(nodes)}")
        return [rows[node] for node in nodes]

    def _section(self, name: str) -> list[Line]:
        if name not in self.lines:
            raise ValueError(f"it has no {name}")
        return self.lines[name]


def read_sections(text: str) -> Sections:
    sections = Sections()
    section: list[Line] | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        match = _KEYWORD.fullmatch(line)
        key = match[1].upper() if match else ""
        if key == "EOF":
            break
        if key != "COMMENT" and (key in sections.keywords or key in sections.lines):
            raise ValueError(f"line {number}: {key} is given twice")
        if key.endswith("_SECTION"):
            section = sections.lines[key] = []
        elif match and match[2] is not None:
            sections.keywords[key], section = match[2].strip("\"'"), None
        elif line and not line.startswith("#"):
            if section is None:
                raise ValueError(f"line {number}: expected KEYWORD : VALUE, not {line[:40]!r}")
            section.append(Line(number, [_number(word, number) for word in line.split()]))
    return sections


def _number(word: str, line: int) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not abs(value) <= _LARGEST:
        raise ValueError(f"line {line}: {word[:40]!r} is not a number such as 12.5, up to 1e12")
    return value
