"""Routing on a map held in memory, for the `graph` and `osm` models."""
