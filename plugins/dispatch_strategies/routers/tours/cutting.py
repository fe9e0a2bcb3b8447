"""Cutting a long tour, so that several vehicles can share it."""

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


def cut(stops: Sequence[T], legs: Sequence[float], longest: float) -> list[list[T]]:
    """Pieces that each measure at most `longest` from first stop to last.

    `legs` are the lengths between successive stops. A piece and the leg after it measure more
    than `longest`, so a tour of length T gets fewer than T / `longest` cuts.
    """
    pieces, length = [list(stops[:1])], 0.0
    for stop, leg in zip(stops[1:], legs, strict=True):
        length += leg
        if length > longest:
            pieces.append([])
            length = 0.0
        pieces[-1].append(stop)
    return pieces if stops else []
