"""Checks and their results, as text and as JUnit XML."""

from collections.abc import Sequence
from xml.etree import ElementTree

from attrs import frozen

from dispatch.logs import printable


@frozen
class Check:
    name: str
    passed: bool
    detail: str = ""


@frozen
class Verdict:
    name: str
    heading: str
    checks: Sequence[Check]

    @property
    def failures(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]

    def text(self) -> str:
        lines = [f"{self.name}: {self.heading}"]
        for check in self.checks:
            detail = f": {check.detail}" if check.detail else ""
            lines.append(f"  {'pass' if check.passed else 'FAIL'}  {check.name}{detail}")
        total, failed = len(self.checks), len(self.failures)
        lines.append(
            f"FAILED {failed} of {total} checks" if failed else f"PASSED all {total} checks"
        )
        return "\n".join(map(printable, lines))

    def junit(self) -> bytes:
        name, counts = printable(self.name), (len(self.checks), len(self.failures))
        root = ElementTree.Element("testsuites")
        suite = ElementTree.SubElement(
            root, "testsuite", name=name, tests=str(counts[0]), failures=str(counts[1]), errors="0"
        )
        for check in self.checks:
            case = ElementTree.SubElement(
                suite, "testcase", classname=name, name=printable(check.name)
            )
            if not check.passed:
                ElementTree.SubElement(case, "failure", message=printable(check.detail))
        ElementTree.indent(root)
        xml: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
        return xml
