"""`min-latency`: the least total wait for a batch, with a lower bound and a guarantee.

After Post and Swamy, "Linear-programming based approximation algorithms for multi-vehicle minimum
latency problems". `solve` plans a `problem` by `one_kitchen` or `several_kitchens`, and then by
`search`. `strategy` and `router` put that to work on a snapshot.
"""
