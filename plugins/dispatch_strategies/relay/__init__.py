"""`relay`: a loaded vehicle hands bags to others on the way, to meet a deadline at low cost.

After Held, Könemann and Vygen, "Vehicle routing with subtours". `schedule` is their algorithm on
plain data. `strategy` finds real vehicles for it, with the help of `crew`.
"""
