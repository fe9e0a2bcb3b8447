"""Registers `relay`."""
