"""`relay`."""
