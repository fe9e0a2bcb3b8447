"""`tree-fdp`."""
