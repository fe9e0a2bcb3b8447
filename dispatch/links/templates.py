"""Options that hold text with `{names}` to fill in, or the start of a topic."""

import re
from collections.abc import Callable, Collection, Mapping

from dispatch.spelling import suggestion

_NAME = re.compile(r"\{(\w+)\}")
_TOPIC_LEVELS = re.compile(r"[^/+#\s\0]+(/[^/+#\s\0]+)*")


def fill(template: str, values: Mapping[str, str]) -> str:
    return _NAME.sub(lambda match: values[match[1]], template)


def check_names(template: str, known: Collection[str]) -> None:
    for name in _NAME.findall(template):
        if name not in known:
            raise ValueError(f"{{{name}}} stands for nothing{suggestion(name, known)}")


def id_check(*known: str) -> Callable[[str], None]:
    """For a template that must give each sender an id of its own."""

    def check(template: str) -> None:
        check_names(template, known)
        if not _NAME.search(template):
            raise ValueError("must hold " + " or ".join(f"{{{name}}}" for name in known))

    return check


def check_topic_start(text: str) -> None:
    if not _TOPIC_LEVELS.fullmatch(text):
        raise ValueError(f"must be topic levels with no wildcard or space, not {text!r}")
