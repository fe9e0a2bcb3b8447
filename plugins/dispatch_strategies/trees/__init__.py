"""What the strategies that work on trees share."""
