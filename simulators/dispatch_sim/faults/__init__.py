"""What a scenario makes go wrong. None of it has I/O, so it is the same in both drivers."""
