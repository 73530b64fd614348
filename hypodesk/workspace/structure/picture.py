"""What the Structure tab shows: the earth in force, or a run at one of its steps."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.model import VelocityModel
from hypodesk.inversion.records import Inversion, Layers, LayerScan, Stage
from hypodesk.inversion.tomography_records import Checkerboard, TradeOff
from hypodesk.messages import Message
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.structure.runs import Run


def _nowhere() -> Floats:
    return np.empty((0, 3))


@dataclass(frozen=True, eq=False, kw_only=True)
class Picture:
    model: VelocityModel
    start: VelocityModel | None = None
    others: tuple[VelocityModel, ...] = ()  # that fit too, from other starts or other layers
    delays: Delays = field(default_factory=dict)
    delay_support: Mapping[tuple[str, str], tuple[int, float]] = field(default_factory=dict)
    layers: Layers | None = None
    resolution: Floats | None = None  # of blocks
    pattern: BlockModel | None = None  # the checkerboard to be recovered
    events: tuple[str, ...] = ()
    places: Floats = field(default_factory=_nowhere)  # latitude, longitude and depth of each
    first_places: Floats = field(default_factory=_nowhere)


def our_hypocentres(contents: Contents) -> dict[str, Hypocentre]:
    latest = {name: solutions[-1] for name, solutions in contents.solutions.items()}
    return _located((name, s.hypocentre) for name, s in (latest | dict(contents.preferred)).items())


def agencies_hypocentres(contents: Contents) -> dict[str, Hypocentre]:
    return _located((name, s[0].hypocentre) for name, s in contents.agency_solutions.items())


def starts_of(contents: Contents, whose: str) -> dict[str, Hypocentre]:
    """Those that are "ours" or "theirs"; none for any other word."""
    if whose == "ours":
        return our_hypocentres(contents)
    return agencies_hypocentres(contents) if whose == "theirs" else {}


def _in_force(contents: Contents, chosen: frozenset[str]) -> Picture:
    known = agencies_hypocentres(contents) | our_hypocentres(contents)
    shown = {name: at for name, at in known.items() if not chosen or name in chosen}
    places = np.reshape([(h.latitude, h.longitude, h.depth_km) for h in shown.values()], (-1, 3))
    return Picture(
        model=contents.setup.model, delays=contents.delays, events=tuple(shown), places=places
    )


def picture_of(
    contents: Contents, chosen: frozenset[str], run: Run | None, step: int | None
) -> Picture:
    """Without a step, the result or the latest. What a run does not give is that in force."""
    if run is None:
        return _in_force(contents, chosen)
    if stages := run.stages:
        picture = _of_stage(run, stages[-1 if step is None else step])
        if step in (None, len(stages) - 1) and run.inversion is not None:
            return _with_result(picture, run, run.inversion)
        return picture
    models = [getattr(record, "model", None) for record in run.records]
    model = models[chosen_record(run, step)] if models else None
    others = tuple(filter(None, models)) if run.method == "restarts" else ()
    start = run.start if model else None
    return replace(
        _in_force(contents, chosen), model=model or run.start, start=start, others=others
    )


def chosen_record(run: Run, step: int | None) -> int:
    """Among the models of a scan or of several starts: the analyst's choice, or the best."""
    if step is not None:
        return step
    if isinstance(run.result, LayerScan):
        return [found.count for found in run.records].index(run.result.best.count)
    if run.method == "restarts":
        return int(np.argmin([r.rms_s if r.model else math.inf for r in run.records]))
    return len(run.records) - 1


def cautions_of(run: Run) -> list[Message]:
    """What anyone who uses the result must know: all notes but those on the picks."""
    notes = []
    if (inversion := run.inversion) is not None:
        on_picks = {note.english() for note in inversion.stages[0].notes}
        notes += [note for note in inversion.notes if note.english() not in on_picks]
    if run.freed:
        notes.append(
            Message(
                "An inversion ignores an event's own fixed epicentre or origin time. This one "
                "did so in {count} of its {total} events, starting with event {event}.",
                count=len(run.freed),
                total=len(run.events),
                event=run.freed[0],
            )
        )
    return notes


def notes_of(run: Run) -> list[Message]:
    """The cautions, the findings in sentences, and last the notes on the picks."""
    notes, result, inversion = cautions_of(run), run.result, run.inversion
    if run.stopped and result is None:
        notes.append(Message("The run was stopped. This is what it had reached."))
    if isinstance(result, Checkerboard):
        return [_checkerboard_note(result)]
    if inversion is not None:
        notes += _findings(inversion)
        notes += inversion.stages[0].notes
    if isinstance(result, LayerScan):
        best = Message(
            "Fewest layers that predict the held-out events as well as any: {count}.",
            count=result.best.count,
        )
        notes += [best, *result.notes]
    if isinstance(result, TradeOff):
        notes.append(
            Message(
                "The knee is at damping {damping:.3g} and smoothing {smoothing:.3g}. Click a point "
                "of the curve to take its values.",
                damping=result.knee.damping,
                smoothing=result.knee.smoothing,
            )
        )
    if run.method == "restarts":
        notes.append(Message("The picks fix a layer only where the runs agree on its velocity."))
        notes += [
            Message("Run {number} failed. {reason}", number=number, reason=record.failure)
            for number, record in enumerate(run.records, 1)
            if record.failure
        ]
    return notes


def _findings(inversion: Inversion) -> list[Message]:
    first, last, layers = inversion.stages[0], inversion.stages[-1], inversion.layers
    notes = [
        Message(
            "RMS went from {first:.3f} s to {last:.3f} s. Iterations: {steps}. Events: {count}.",
            first=first.rms_s,
            last=last.rms_s,
            steps=last.number,
            count=len(last.events),
        )
    ]
    if layers is not None and layers.vpvs is not None and layers.vpvs_error is not None:
        ratio, error = layers.vpvs, layers.vpvs_error
        notes.append(Message("Vp/Vs is {ratio:.3f} ± {error:.3f} (90%).", ratio=ratio, error=error))
    if layers is not None and layers.moho_km is not None:
        notes.append(Message("The Moho is the interface at {km:g} km.", km=layers.moho_km))
    return notes


def _checkerboard_note(test: Checkerboard) -> Message:
    if math.isnan(test.correlation):
        return Message("Too few blocks have rays to measure how well the pattern comes back.")
    return Message(
        "The pattern comes back with a correlation of {correlation:.2f}, in the {blocks} blocks "
        "whose rays number at least {rays}. The median mislocation is {km:.2f} km.",
        correlation=test.correlation,
        blocks=test.blocks,
        rays=test.least_rays,
        km=test.mislocation_km,
    )


def _of_stage(run: Run, stage: Stage) -> Picture:
    first = run.stages[0]
    began = dict(zip(first.events, first.hypocentres[:, :3], strict=True))
    places = stage.hypocentres[:, :3]
    first_places = [began.get(name, at) for name, at in zip(stage.events, places, strict=True)]
    model = stage.model
    if run.tomogram is not None and isinstance(model, BlockModel):
        model = replace(model, ray_counts=run.tomogram.model.ray_counts)
    return Picture(
        model=model,
        start=run.start if run.method == "crust" else None,
        delays=stage.delays,
        events=stage.events,
        places=places,
        first_places=np.reshape(first_places, (-1, 3)),
    )


def _with_result(picture: Picture, run: Run, inversion: Inversion) -> Picture:
    tomogram = run.tomogram
    return replace(
        picture,
        model=tomogram.model if tomogram else inversion.model,
        delays=inversion.delays,
        delay_support=inversion.delay_support,
        layers=inversion.layers,
        resolution=tomogram.resolution if tomogram else None,
        pattern=run.result.true if isinstance(run.result, Checkerboard) else None,
    )


def _located(pairs: Iterable[tuple[str, Hypocentre]]) -> dict[str, Hypocentre]:
    return {n: at for n, at in pairs if math.isfinite(at.latitude + at.longitude + at.depth_km)}
