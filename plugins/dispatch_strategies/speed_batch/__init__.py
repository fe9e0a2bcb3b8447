"""`speed-batch`."""
