"""`dispatch plan`."""
