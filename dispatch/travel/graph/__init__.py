"""The `graph` model: a map that its user draws, as an edge list or GraphML."""
