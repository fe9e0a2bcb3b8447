"""Positions from the OwnTracks app on a courier's phone."""
