"""Simulated days: in virtual time, or as real MQTT clients."""
