"""The built-in travel models."""
