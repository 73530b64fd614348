"""Aki and Lee's block tomography: hypocentres and the blocks' slowness together."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.inversion import results
from hypodesk.inversion.block_unknowns import Blocks, choose_grid, rays_in_blocks, without_anomaly
from hypodesk.inversion.coupled import Fitted, couple
from hypodesk.inversion.events import Cast, choose_events, inversion_settings
from hypodesk.inversion.held import batch_of, held_solutions, needs_holding, with_origins_kept
from hypodesk.inversion.misreadings import screened, with_misreadings
from hypodesk.inversion.records import Inversion, Stage, Study
from hypodesk.inversion.tomography_records import Tomogram, TomographySettings
from hypodesk.messages import HypodeskError, Message

_FEWEST_SPARE = 30
_MOST_RESOLVED = 6000  # unknowns: the resolution needs dense matrices of that side
_POOR_RESOLUTION = 0.1


@dataclass(frozen=True, eq=False)
class Plan:
    """A study that is ready to invert, with any damping."""

    study: Study  # without its misreadings, and in the starting blocks
    model: BlockModel
    cast: Cast
    hold_km: float | None
    spare: int  # picks beyond those that the hypocentres take up

    def fit(self, blocks: Blocks, iterations: int) -> Generator[Stage, None, Fitted]:
        kept = with_origins_kept(self.study, self.cast) if self.hold_km else None
        study, cast = kept or (self.study, self.cast)
        return couple(study, [blocks], cast, iterations, self.hold_km)


def plan(study: Study, settings: TomographySettings) -> Plan:
    given = study.model
    layers = given.background if isinstance(given, BlockModel) else given
    if not isinstance(layers, LayeredModel) or layers.spherical:
        raise HypodeskError(
            Message("Tomography starts from flat layers or a half-space, not from a round earth.")
        )
    if given is layers and settings.rays == "straight" and layers.half_space_vp is None:
        anywhere = Grid(0.0, 0.0, settings.block_km, (1, 1, 1))
        study = replace(study, model=without_anomaly(anywhere, layers, "straight"))
    study, notes = screened(study)
    held = needs_holding(study)
    cast = choose_events(study, held)
    own = 1 if held else inversion_settings(study).unknowns
    spare = int(cast.batch.counts.sum()) - own * len(cast.batch)
    if spare < _FEWEST_SPARE:
        raise HypodeskError(
            Message(
                "Too few events for tomography: once located, these {events} leave {spare} picks "
                "to spare. Choose more events, or give starting hypocentres that can be trusted.",
                events=len(cast.batch),
                spare=spare,
            )
        )
    if held:
        notes.append(
            Message(
                "The events have few picks, so each is held near its starting hypocentre "
                "(σ = {km:g} km), and starting origin times are kept if all are given. The model "
                "is no better than those starts.",
                km=settings.hold_km,
            )
        )
    model = without_anomaly(choose_grid(cast, layers, settings), layers, settings.rays)
    if isinstance(given, BlockModel):
        model = replace(model, anomaly=given.anomaly_at(*model.grid.centres()))
    cast = replace(cast, notes=(*notes, *cast.notes))
    return Plan(replace(study, model=model), model, cast, settings.hold_km if held else None, spare)


def tomography(study: Study, settings: TomographySettings) -> Generator[Stage, None, Tomogram]:
    ready = plan(study, settings)
    blocks = Blocks(ready.model, ready.cast, settings)
    fitted = yield from ready.fit(blocks, settings.max_iterations)
    model = blocks.model_of(fitted.values[0])
    counts = rays_in_blocks(model, fitted.batch, fitted.states, settings.with_s)
    model, notes = replace(model, ray_counts=counts), []
    sampled = np.count_nonzero(counts[0])
    if sampled < model.grid.size:
        notes.append(
            Message(
                "No ray passes through {count} of the {total} blocks. Their velocity is unknown.",
                count=model.grid.size - sampled,
                total=model.grid.size,
            )
        )
    if len(blocks.start) > _MOST_RESOLVED:
        resolution = np.full(counts.shape, np.nan)
        notes.append(
            Message(
                "Resolution is computed for up to {most} unknowns, and there are {count}. Judge "
                "the model by the checkerboard test.",
                most=_MOST_RESOLVED,
                count=len(blocks.start),
            )
        )
    else:
        resolution = blocks.by_block(fitted.equations.resolution()) * model.known
    if ready.spare < sampled or resolution.max() < _POOR_RESOLUTION:
        notes.append(
            Message(
                "The picks are too few for these blocks, so the model mostly shows the start and "
                "the smoothing. Use larger blocks, or more events."
            )
        )
    fitted = replace(fitted, stages=_ending_in(model, fitted.stages))
    inversion = results.concluded(ready.study, fitted, notes)
    inversion = _amended(inversion, study, ready.study, settings.hold_km)
    return Tomogram(inversion=inversion, model=model, settings=settings, resolution=resolution)


def stopped_tomography(
    study: Study, settings: TomographySettings, stages: Sequence[Stage]
) -> Tomogram:
    last = stages[-1]
    assert isinstance(last.model, BlockModel)
    kept, _ = screened(study)
    counts = rays_in_blocks(last.model, batch_of(kept, last), last.hypocentres, settings.with_s)
    model = replace(last.model, ray_counts=counts)
    inversion = results.stopped(kept, _ending_in(model, stages))
    inversion = _amended(inversion, study, kept, settings.hold_km)
    resolution = np.full(counts.shape, np.nan)
    return Tomogram(inversion=inversion, model=model, settings=settings, resolution=resolution)


def _amended(inversion: Inversion, given: Study, kept: Study, hold_km: float) -> Inversion:
    solutions = inversion.solutions
    if needs_holding(kept):
        solutions = held_solutions(kept, inversion.stages[-1], hold_km, solutions)
    return replace(inversion, solutions=with_misreadings(solutions, given.picks, kept.picks))


def _ending_in(model: BlockModel, stages: Sequence[Stage]) -> tuple[Stage, ...]:
    return (*stages[:-1], replace(stages[-1], model=model))
