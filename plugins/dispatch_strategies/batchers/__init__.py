"""Batchers decide which orders may leave, and with which."""
