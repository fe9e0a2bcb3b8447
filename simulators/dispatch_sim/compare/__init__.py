"""`dispatch compare`: strategies by days by seeds."""
