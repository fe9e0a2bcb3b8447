"""The MQTT contract: topics and payloads, with no connection in sight."""
