"""Locating many of the open events, and what a project keeps of such runs."""

import os
from collections.abc import Collection, Generator, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hypodesk.catalog.solutions import OUR_AGENCY, Solution
from hypodesk.earth.layers import LayeredModel, half_space
from hypodesk.location.columns import LOCATED, solution_from_row
from hypodesk.location.recipes import recipe_of
from hypodesk.location.settings import Settings
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Contents, SetAttachment, SetSolutions
from hypodesk.workspace.inputs import load_engines

if TYPE_CHECKING:
    from hypodesk.location.catalogue import Chunk

_ATTACHMENT = "catalogue_runs"
# About a quarter of a second's work. The other methods report after every event.
_CHUNK_PICKS = {"geiger": 4000, "posterior": 100}

Reason = Message | str  # a project may hold it as plain text


@dataclass(eq=False)
class Outcomes:
    solutions: dict[str, Solution] = field(default_factory=dict)
    reasons: dict[str, Reason] = field(default_factory=dict)  # why an event was not located
    warnings: list[Message] = field(default_factory=list)


def run_titles(contents: Contents) -> list[str]:
    """What each run used. A recipe's "run" counts these from 1."""
    kept = contents.attachments.get(_ATTACHMENT)
    return list(kept.values["runs"]) if kept else []


def failures(contents: Contents) -> dict[str, Reason]:
    """Why each event's last run failed, unless it has been located since."""
    kept = contents.attachments.get(_ATTACHMENT)
    if kept is None:
        return {}
    columns = (kept.arrays[name].tolist() for name in ("event", "reason", "solutions"))
    reasons = kept.values["reasons"]
    return {
        event: reasons[reason]
        for event, reason, count in zip(*columns, strict=True)
        if event in contents.events and count == len(contents.solutions.get(event, ()))
    }


def locate_events(
    contents: Contents, names: Collection[str], run: int
) -> Generator[Outcomes, None, None]:
    """Each event with its own settings. It computes: call it from a worker."""
    load_engines()
    from hypodesk.location.chunks import locate_table

    setup, rows, table = contents.setup, contents.events.rows, contents.events.table()
    held = {*setup.fixed_epicentres, *setup.fixed_times_s}.intersection(names)
    groups = [(None, sorted(rows[name] for name in names if name not in held))]
    jobs = max((os.cpu_count() or 1) - 1, 1)  # a core is left for the window
    for event, indices in (*groups, *((name, [rows[name]]) for name in sorted(held))):
        settings = setup.settings_for(event)
        recipe = _recipe(contents, settings, run)
        chunks = locate_table(
            table if len(indices) == len(rows) else table.take(indices),
            contents.stations,
            setup.model,
            settings,
            contents.delays or None,
            jobs=jobs,
            chunk_picks=_CHUNK_PICKS.get(settings.method, 1),
        )
        try:
            for chunk in chunks:
                yield _outcomes(chunk, recipe, setup.uniform if settings.fit_vp else None)
        except HypodeskError as error:
            if event is None:
                raise
            yield Outcomes(reasons={event: error.message})


def keeping(
    now: Contents, base: Contents, run: int, finished: Iterable[Outcomes]
) -> tuple[SetSolutions, SetAttachment]:
    """The changes that store part of a run, which began from `base`."""

    def stands(event: str) -> bool:
        """An event edited meanwhile was relocated there and then, from better inputs."""
        return event in now.events and _own_inputs(now, event) == _own_inputs(base, event)

    solutions, failed = {}, failures(now)
    for part in finished:
        for event, solution in part.solutions.items():
            if stands(event):
                solutions[event] = (*now.solutions.get(event, ()), solution)
                failed.pop(event, None)
        failed |= {event: reason for event, reason in part.reasons.items() if stands(event)}
    titles = run_titles(now)
    if len(titles) < run:
        setup = base.setup
        titles.append(", ".join(filter(None, [setup.model.name, setup.settings.norm])))
    return SetSolutions(solutions), SetAttachment(_ATTACHMENT, _attachment(now, titles, failed))


def _own_inputs(contents: Contents, event: str) -> tuple[object, ...]:
    setup = contents.setup
    # With its row, since a renaming can give its name to another event.
    row, edited = contents.events.rows[event], contents.events.edited.get(event)
    return row, edited, setup.fixed_epicentres.get(event), setup.fixed_times_s.get(event)


def _attachment(contents: Contents, titles: list[str], failed: Mapping[str, Reason]) -> Attachment:
    reasons = {str(reason): reason for reason in failed.values()}
    indices = {text: index for index, text in enumerate(reasons)}
    arrays = {
        "event": np.array(list(failed), dtype=str),
        "reason": np.array([indices[str(reason)] for reason in failed.values()], dtype=int),
        "solutions": np.array([len(contents.solutions.get(e, ())) for e in failed], dtype=int),
    }
    return Attachment({"runs": titles, "reasons": list(reasons.values())}, arrays)


def _recipe(contents: Contents, settings: Settings, run: int) -> dict[str, Any]:
    return recipe_of(settings, contents.setup.model, contents.delays) | {"run": run}


def _outcomes(chunk: "Chunk", recipe: dict[str, Any], fitted: LayeredModel | None) -> Outcomes:
    """`fitted` is the half-space whose Vp each event has fitted, if it has."""
    found = Outcomes(reasons=dict(chunk.failures), warnings=list(chunk.notes))
    columns = {str(name): values.tolist() for name, values in chunk.solutions.items()}
    for values in zip(*columns.values(), strict=True):
        row = dict(zip(columns, values, strict=True))
        if row["status"] == LOCATED:
            own = recipe
            if fitted is not None:
                model = half_space(row["vp"], fitted.vp[0] / fitted.vs[0])
                own = recipe | {"model": replace(model, spherical=fitted.spherical).to_json()}
            found.solutions[row["event"]] = solution_from_row(row, agency=OUR_AGENCY, recipe=own)
    return found
