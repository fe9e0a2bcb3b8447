"""`dispatch plan`: one static batch, with its lower bound."""
