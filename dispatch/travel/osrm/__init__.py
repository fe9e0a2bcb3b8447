"""The `osrm` model: the answers of a routing server, and straight lines while it gives none."""
