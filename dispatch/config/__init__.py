"""From a TOML file, the environment and flags to a checked, ready-built config."""
