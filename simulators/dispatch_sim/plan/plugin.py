"""Registers `dispatch plan`."""
