"""`pipeline`: a strategy put together from a batcher, a router and an assigner."""
