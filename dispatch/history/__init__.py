"""A past day, or the present one so far, as its journal tells it."""
