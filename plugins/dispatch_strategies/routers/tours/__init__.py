"""Short tours from one kitchen, as pure functions of a cost matrix."""

LARGEST_EXACT = 12
"""Stops. Each one more takes about three times as long."""
LARGEST_MATCHING = 100
"""Places of odd degree. Matching takes cubic time, so with more the tree is doubled instead."""
