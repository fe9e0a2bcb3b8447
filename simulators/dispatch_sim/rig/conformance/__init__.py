"""Playing the daemon to a vehicle, to find which rule of the MQTT contract it breaks."""
