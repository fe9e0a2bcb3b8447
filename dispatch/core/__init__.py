"""The dispatcher itself: a state machine with no I/O, clock or random source.

`zone.Zone` is the way in. The other modules hold its rules, one subject each.
"""
