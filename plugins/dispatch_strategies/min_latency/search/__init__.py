"""Local search for the least total wait. It is plain numpy, so there is nothing to compile."""
