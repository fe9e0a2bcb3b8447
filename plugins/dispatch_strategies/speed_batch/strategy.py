"""The preset: `pipeline` with the `windows` batcher."""

from attrs import frozen

from dispatch.api import Assigner, Router, Snapshot, part
from dispatch_strategies.batchers.windows import WindowBatcher, WindowOptions
from dispatch_strategies.pipeline.strategy import Pipeline, PipelineOptions
from dispatch_strategies.routers.shortest import ShortestRouter


@frozen(kw_only=True)
class SpeedBatchOptions(WindowOptions):
    router: Router = part("cvrp")
    assigner: Assigner = part("nearest")


class SpeedBatch(Pipeline):
    def __init__(self, options: SpeedBatchOptions) -> None:
        batcher = WindowBatcher(options)
        super().__init__(
            PipelineOptions(batcher=batcher, router=options.router, assigner=options.assigner)
        )

    def caveats(self, snapshot: Snapshot) -> list[str]:
        caveats = super().caveats(snapshot)
        if not isinstance(self.options.router, ShortestRouter):
            caveats.append("the guarantee needs the router `exact`, `tsp`, `cvrp` or `pyvrp`")
        return caveats
