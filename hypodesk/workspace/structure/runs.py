"""Starting and concluding an inversion. The engines are imported on the worker that runs them."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.model import VelocityModel
from hypodesk.inversion.records import ITERATIONS, Inversion, Stage, Study
from hypodesk.inversion.tomography_records import Checkerboard, Tomogram, TomographySettings
from hypodesk.location.settings import Settings
from hypodesk.messages import Message
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.inputs import load_engines

TITLES = {
    "joint": Message("Joint hypocentres"),
    "crust": Message("Layered crust"),
    "scan": Message("Scan over layers"),
    "restarts": Message("Several starting models"),
    "tomography": Message("Tomography"),
    "trade_off": Message("Trade-off curve"),
    "checkerboard": Message("Checkerboard test"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    delays: bool = True
    reference: str | None = None  # the station without a delay; None for a mean of zero
    iterations: int = ITERATIONS
    most_layers: int = 8
    starting_models: int = 6
    tomography: TomographySettings | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """What was asked, and what has come of it so far."""

    method: str
    events: tuple[str, ...]
    starts: tuple[Hypocentre | None, ...]  # of each event
    start: VelocityModel
    settings: Settings
    options: Options = field(default_factory=Options)
    records: tuple[Any, ...] = ()  # what the engine yielded, until its result holds them
    result: Any = None
    stopped: bool = False
    freed: tuple[str, ...] = ()  # events whose own fixed epicentre or origin time it ignores

    @property
    def tomogram(self) -> Tomogram | None:
        result = self.result.recovered if isinstance(self.result, Checkerboard) else self.result
        return result if isinstance(result, Tomogram) else None

    @property
    def inversion(self) -> Inversion | None:
        result = self.tomogram.inversion if self.tomogram else self.result
        return result if isinstance(result, Inversion) else None

    @property
    def stages(self) -> tuple[Stage, ...]:
        if self.inversion is not None:
            return self.inversion.stages
        return tuple(record for record in self.records if isinstance(record, Stage))

    @property
    def most_records(self) -> int:
        """0 where it is not known."""
        options = self.options
        if options.tomography is not None:
            return 0 if self.method == "trade_off" else options.tomography.max_iterations + 1
        counts = {"scan": options.most_layers, "restarts": options.starting_models}
        return counts.get(self.method, options.iterations + 1)

    def with_record(self, record: Any) -> "Run":
        return replace(self, records=(*self.records, record))

    def with_result(self, result: Any) -> "Run":
        run = replace(self, result=result)
        return replace(run, records=()) if run.inversion is not None else run


def start_model(method: str, model: VelocityModel) -> VelocityModel:
    """Only delays are found on top of a 3-D model. The rest start from its layers."""
    return model.background if isinstance(model, BlockModel) and method != "joint" else model


def example_tomography(grid: Mapping[str, Any]) -> TomographySettings:
    given = dict(grid)
    return TomographySettings(origin=(given.pop("latitude"), given.pop("longitude")), **given)


def unknown_blocks(model: VelocityModel, settings: TomographySettings | None) -> VelocityModel:
    """Layers under the grid that is planned, if one is, before anything is known of its blocks."""
    if not (isinstance(model, LayeredModel) and settings and settings.origin and settings.blocks):
        return model
    latitude, longitude = settings.origin
    grid = Grid(latitude, longitude, settings.block_km, settings.blocks)
    none = np.zeros((2, *grid.shape), dtype=np.int64)
    return BlockModel(grid, model, none.astype(float), settings.rays, ray_counts=none)


def planned(
    contents: Contents,
    chosen: frozenset[str],
    method: str,
    options: Options,
    starts: Mapping[str, Hypocentre],
) -> Run:
    events = tuple(name for name in contents.events.names if not chosen or name in chosen)
    fixed = {*contents.setup.fixed_epicentres, *contents.setup.fixed_times_s}
    return Run(
        method=method,
        events=events,
        starts=tuple(map(starts.get, events)),
        start=start_model(method, contents.setup.model),
        # One earth serves all events, so none fits a Vp of its own.
        settings=replace(contents.setup.settings, fit_vp=False),
        options=options,
        freed=tuple(name for name in events if name in fixed),
    )


def planned_checkerboard(tomography: Run) -> Run:
    return replace(tomography, method="checkerboard", records=(), result=None, stopped=False)


def study_of(contents: Contents, run: Run) -> Study:
    events = contents.events
    picks = events.table().take([events.rows[name] for name in run.events if name in events])
    starts = {name: at for name, at in zip(run.events, run.starts, strict=True) if at}
    return Study(picks, contents.stations, run.start, run.settings, contents.delays, starts)


def engine(study: Study, run: Run, tomogram: Tomogram | None) -> Generator[Any, None, Any]:
    """`tomogram` is the one that a checkerboard tests."""
    load_engines()
    options = run.options
    if options.tomography is not None:
        return _block_engine(study, run.method, options.tomography, tomogram)
    from hypodesk.inversion import crust, joint, layer_scan, restarts

    if run.method == "joint":
        return joint.joint(study, options.reference, options.iterations)
    if run.method == "crust":
        return crust.crust(study, options.delays, options.reference, options.iterations)
    if run.method == "scan":
        return layer_scan.scan_layers(study, options.most_layers, options.delays)
    return restarts.restarts(study, options.starting_models, options.delays)


def concluded_early(study: Study, run: Run) -> Any:
    """The result of a stopped run's last iteration, if it has one."""
    if run.method == "tomography" and run.options.tomography is not None:
        from hypodesk.inversion.tomography import stopped_tomography

        return stopped_tomography(study, run.options.tomography, run.stages)
    if run.method in ("joint", "crust"):
        from hypodesk.inversion.results import stopped

        return stopped(study, run.stages)
    return None


def _block_engine(
    study: Study, method: str, settings: TomographySettings, tomogram: Tomogram | None
) -> Generator[Any, None, Any]:
    from hypodesk.inversion import checkerboard, tomography, trade_off

    if method == "checkerboard" and tomogram is not None:
        return _with_ray_counts(study, checkerboard.checkerboard(study, tomogram), settings.with_s)
    if method == "trade_off":
        return trade_off.trade_off(study, settings)
    return _with_ray_counts(study, tomography.tomography(study, settings), settings.with_s)


def _with_ray_counts(
    study: Study, stages: Generator[Stage, None, Any], with_s: bool
) -> Generator[Stage, None, Any]:
    """So that blocks which the first rays miss show as unknown while the run goes on."""
    from hypodesk.inversion.block_unknowns import rays_in_blocks
    from hypodesk.location.batch import make_batch
    from hypodesk.location.readings import prepare

    counts, rows = None, {name: row for row, name in enumerate(study.picks.events)}
    while True:
        try:
            stage = next(stages)
        except StopIteration as end:
            return end.value
        model = stage.model
        assert isinstance(model, BlockModel)
        if counts is None:
            picks = study.picks.take([rows[name] for name in stage.events])
            readings = prepare(picks, study.stations, study.settings, branches=model.branches)
            batch, present = make_batch(readings, study.stations, model, study.settings)
            counts = rays_in_blocks(model, batch, stage.hypocentres[present], with_s)
        yield replace(stage, model=replace(model, ray_counts=counts))
