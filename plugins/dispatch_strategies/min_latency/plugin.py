"""Registers `min-latency`."""
