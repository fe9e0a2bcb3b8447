"""Registers `tree-fdp`."""
