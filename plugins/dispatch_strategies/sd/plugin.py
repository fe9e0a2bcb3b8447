"""Registers `sd`."""
