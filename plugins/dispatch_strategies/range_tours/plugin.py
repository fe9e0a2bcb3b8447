"""Registers `range-tours`."""
