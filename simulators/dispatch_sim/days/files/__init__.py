"""A restaurant's own order export and courier roster."""
