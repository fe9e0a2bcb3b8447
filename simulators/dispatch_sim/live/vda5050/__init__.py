"""A simulated vehicle that speaks VDA 5050."""
