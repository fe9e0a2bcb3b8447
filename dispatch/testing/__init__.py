"""Helpers for testing a strategy. Everything named here keeps working in later releases."""

from dispatch.testing.bench import Bench
from dispatch.testing.builders import START, kitchen, point, strategy
from dispatch.testing.contract import StrategyContract

__all__ = ["START", "Bench", "StrategyContract", "kitchen", "point", "strategy"]
