"""The plugin's face. It is kept light, since numpy and numba are slow to import."""

from attrs import frozen

from dispatch.api import Plan, Snapshot
from dispatch_strategies.lookahead.options import LookaheadOptions


@frozen
class Lookahead:
    options: LookaheadOptions

    def prepare(self) -> None:
        from dispatch_strategies.lookahead.search import compile_kernel

        compile_kernel()

    def plan(self, snapshot: Snapshot) -> Plan:
        from dispatch_strategies.lookahead.round import plan_round

        return plan_round(snapshot, self.options)
