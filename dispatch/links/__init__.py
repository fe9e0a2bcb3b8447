"""Connections between a zone and the outside."""
