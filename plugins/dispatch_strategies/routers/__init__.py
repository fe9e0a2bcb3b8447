"""Routers split a batch into routes and put each in sequence."""
