"""Registers `speed-batch`."""
