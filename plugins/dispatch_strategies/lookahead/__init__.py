"""`lookahead`: plan every known order several trips ahead, and commit to little of it.

Each round, `history` notes the new orders, `districts` cuts a large zone down to size, `problem`
turns each district into arrays, `kernel` improves the last round's schedule at this round's
`prices`, `commitment` picks the trips that must start now, and `positioning` finds the idle
vehicles a better place to wait.
"""
