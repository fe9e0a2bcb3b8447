"""Registers the built-in links."""
