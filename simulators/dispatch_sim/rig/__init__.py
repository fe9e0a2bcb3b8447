"""`dispatch test`: a scripted evening, with real vehicles among simulated ones, and its verdict."""
