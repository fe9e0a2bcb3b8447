"""`fifo` and `shelf`: what a person at the pass would do."""
