"""Master control for robots that speak VDA 5050. Only `link` does any I/O."""
