"""Simulated vehicles and a simulated till, as clients of a real broker."""
