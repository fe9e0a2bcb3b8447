"""Assigners give routes to idle vehicles."""
