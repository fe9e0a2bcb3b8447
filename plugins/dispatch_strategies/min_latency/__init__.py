"""`min-latency`."""
