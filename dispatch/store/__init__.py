"""The journal: what a zone has done, on disk."""
