"""The core, driven by the wall clock: journal, planner, links and the embedded broker."""
