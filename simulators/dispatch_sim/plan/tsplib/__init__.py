"""TSPLIB files, and CVRPLIB's, which are in the same format."""
