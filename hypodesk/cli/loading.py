"""From the values of the shared options to picks, stations, a model and settings."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import click

from hypodesk.catalog.grouping import DEFAULT_GAP_S, DEFAULT_MIN_STATIONS, group_by_time
from hypodesk.catalog.matching import match_solutions
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.cli.base import as_wrong_usage
from hypodesk.cli.output import Warnings, reading_progress
from hypodesk.earth.global_model import GlobalModel
from hypodesk.earth.layers import DEFAULT_VPVS, LayeredModel, half_space
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.named import model_titles, named_model
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.picks_blocks import Pace
from hypodesk.formats.reading import read
from hypodesk.location.settings import PUBLISHED_VP, Settings
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.workspace.examples import Example, load_example

_TRIAL_VP = 6.0  # only its Vp/Vs matters when Vp is fitted


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """`starts` and `others`, the solutions to compare with, are by event name."""

    picks: PickTable
    stations: StationSet
    model: VelocityModel
    settings: Settings
    delays: Delays
    starts: Mapping[str, Hypocentre]
    others: Mapping[str, Sequence[Solution]]
    jobs: int | None


def load_inputs(paths: Sequence[Path], given: Mapping[str, Any], warnings: Warnings) -> Inputs:
    """What an option names comes first, then what `paths` hold, then the example."""
    if not paths and not given["example"]:
        raise click.UsageError(tr("Give a file of picks, or --example NAME."))
    example = load_example(given["example"]) if given["example"] else None
    shipped = example.dataset if example else Dataset()
    with as_wrong_usage():
        settings, options = _settings(given, example), read_options(given)
        uniform = _half_space(given, settings)

    def load(files: Any, kind: str | None) -> Dataset:
        # A column that is mapped without naming its table belongs to the files of picks.
        columns = {key: heading for key, heading in options.columns.items() if "." in key}
        own = replace(options, columns=columns) if kind else options
        with reading_progress() as advance:
            dataset = read(files or (), kind, own, Pace(given["jobs"], advance))
        warnings.about_files(dataset.notes)
        return dataset

    own = load(paths, None)
    if paths and "picks" not in own.kinds:
        raise HypodeskError(
            Message("There are no picks in {files}.", files=", ".join(path.name for path in paths))
        )
    if not paths:
        warnings.about_files(shipped.notes)
    picks = _events(own, given["group_gap_s"], warnings) if paths else shipped.picks
    listed = load(given["stations"], "stations")
    stations = listed.stations or own.stations or shipped.stations
    _require_stations(stations, given)

    uniform_wanted = given["vp"] or given.get("fit_vp") or settings.method == "published"
    models = _named(given["model"], shipped.models) or load(given["model"], "model").models
    models = models or (() if uniform_wanted else own.models)
    if not (models or uniform_wanted or example):
        models = listed.models  # STATION0.HYP holds both
    if models and example and given.get("fit_vp") is None:
        settings = replace(settings, fit_vp=False)
    model = _model(given, settings, models, uniform, example, warnings)
    if given.get("spherical"):
        model = _as_shells(model, settings, warnings)

    def matched(files: Any) -> dict[str, list[Solution]]:
        listed = load(files, "solutions").solutions
        matches = match_solutions(picks, listed, stations) if listed else {}
        if files and len(matches) < len(picks.events):
            warnings.say(
                Message(
                    "{files}: {missing} of {count} events have no solution there of the same name "
                    "or time.",
                    files=", ".join(path.name for path in files),
                    missing=len(picks.events) - len(matches),
                    count=len(picks.events),
                )
            )
        return matches

    others: dict[str, list[Solution]] = {}
    sources = [matched([path]) for path in given.get("compare", ())]
    alongside = own.solutions + own.other_origins + shipped.solutions
    if alongside:
        sources.append(match_solutions(picks, alongside, stations))
    for matches in sources:
        for event, solutions in matches.items():
            known = others.setdefault(event, [])
            known += [solution for solution in solutions if solution not in known]
    starts = example.starts if example and not paths else {}
    if given["start"]:
        starts = {event: found[0].hypocentre for event, found in matched([given["start"]]).items()}
    return Inputs(
        picks=picks,
        stations=stations,
        model=model,
        settings=settings,
        delays=load(given["delays"], "delays").delays or own.delays or shipped.delays,
        starts=starts,
        others=others,
        jobs=given["jobs"],
    )


def load_network(
    given: Mapping[str, Any], options: ReadOptions, warnings: Warnings, needs_stations: bool
) -> tuple[StationSet, VelocityModel, Settings]:
    """The inputs of a command that takes no picks."""
    example = load_example(given["example"]) if given["example"] else None
    shipped = example.dataset if example else Dataset()
    with as_wrong_usage():
        settings = replace(_settings(given, example), fit_vp=False, method="geiger")
        uniform = _half_space(given, settings)
    listed = read(given["stations"], "stations", options)
    named = _named(given["model"], shipped.models)
    modelled = read(() if named else given["model"] or (), "model", options)
    warnings.about_files((*listed.notes, *modelled.notes))
    stations = listed.stations if given["stations"] else shipped.stations
    if needs_stations or given["stations"]:
        _require_stations(stations, given)
    models = named or modelled.models
    if not (models or example or given["vp"]):
        models = listed.models  # STATION0.HYP holds both
        if not models:
            raise click.UsageError(
                tr("Give a velocity model: --model FILE or NAME, or --vp V for a half-space.")
            )
    model = _model(given, settings, models, uniform, example, warnings)
    if given["spherical"]:
        model = _as_shells(model, settings, warnings)
    return stations, model, settings


def _require_stations(stations: StationSet, given: Mapping[str, Any]) -> None:
    if not stations and not given["stations"]:
        raise click.UsageError(tr("Give the stations' coordinates with --stations FILE."))
    if not stations:
        raise HypodeskError(Message("The station file lists no stations."))


def _events(dataset: Dataset, gap_s: float | None, warnings: Warnings) -> PickTable:
    """The events of the files, and those that their loose picks make."""
    if not dataset.loose_picks.events:
        return dataset.picks
    gap_s = gap_s or DEFAULT_GAP_S
    grouped, rest = group_by_time(dataset.loose_picks, gap_s, taken=set(dataset.picks.events))
    warnings.say(
        Message(
            "Picks with no event were grouped by silences of {gap:g} s (--group-gap) into {events} "
            "events. {left} picks, in groups of fewer than {stations} stations, are not used.",
            gap=gap_s,
            events=len(grouped.events),
            left=rest.pick_count,
            stations=DEFAULT_MIN_STATIONS,
        )
    )
    return PickTable.concatenate([dataset.picks, grouped])


def _settings(given: Mapping[str, Any], example: Example | None) -> Settings:
    chosen = {f.name: given[f.name] for f in fields(Settings) if given.get(f.name) is not None}
    if given["vp"] is not None or chosen.get("method") == "published":
        chosen.setdefault("fit_vp", False)
    return replace(example.settings if example else Settings(), **chosen)


@as_wrong_usage()
def read_options(given: Mapping[str, Any]) -> ReadOptions:
    columns = {}
    for text in given["columns"]:
        name, _, heading = map(str.strip, text.partition("="))
        if not (name and heading):
            raise HypodeskError(
                Message('Write --column like picks.time=Lectura, not "{text}".', text=text)
            )
        columns[name] = heading
    shared = {name: given[name] for name in ("date_order", "time_zone", "encoding", "vpvs")}
    return ReadOptions(columns=columns, **shared)


def _half_space(given: Mapping[str, Any], settings: Settings) -> LayeredModel:
    """The half-space that the options describe, were one to be used."""
    if given["vp"] is not None and given["model"]:
        raise HypodeskError(Message("Give either --model or --vp, not both."))
    implied_vp = PUBLISHED_VP if settings.method == "published" else _TRIAL_VP
    vp = implied_vp if given["vp"] is None else given["vp"]
    return half_space(vp, DEFAULT_VPVS if given["vpvs"] is None else given["vpvs"])


def _named(path: Path | None, of_example: Sequence[VelocityModel]) -> tuple[VelocityModel, ...]:
    """The shipped model that --model names, unless a file has that name."""
    if path is None or os.path.isfile(path):  # noqa: PTH113 (Path.is_file can raise)
        return ()
    if str(path).lower() in model_titles():
        return (named_model(str(path)),)
    if found := tuple(model for model in of_example if model.name == str(path).lower()):
        return found
    # Any other bare word is as likely a misspelt name as a missing file.
    if str(path) == path.stem and not os.path.lexists(path):
        raise HypodeskError(
            Message(
                'There is no file or model "{name}". The shipped models are: {names}.',
                name=str(path),
                names=", ".join([*model_titles(), *(model.name for model in of_example)]),
            )
        )
    return ()


def _as_shells(model: VelocityModel, settings: Settings, warnings: Warnings) -> VelocityModel:
    if settings.method == "published":
        raise click.UsageError(tr("--method published needs a flat earth, not --spherical."))
    if isinstance(model, LayeredModel):
        return replace(model, spherical=True)
    if not isinstance(model, GlobalModel):
        warnings.say(Message("The model has its own geometry, so --spherical is not used."))
    return model


def _model(
    given: Mapping[str, Any],
    settings: Settings,
    models: Sequence[VelocityModel],
    uniform: LayeredModel,
    example: Example | None,
    warnings: Warnings,
) -> VelocityModel:
    needs_uniform = settings.fit_vp or settings.method == "published"
    if models:
        model = models[0]
        if needs_uniform and model.half_space_vp is None:
            raise click.UsageError(
                tr("--fit-vp and --method published need a half-space, not a layered model.")
            )
        if models[1:]:
            warnings.say(Message('Of several models, "{name}" is used.', name=model.name))
        speeds = zip(model.vp, model.vs, strict=True) if isinstance(model, LayeredModel) else ()
        ratios = [vp / vs for vp, vs in speeds]
        if given["vpvs"] and not any(math.isclose(ratio, given["vpvs"]) for ratio in ratios):
            warnings.say(Message("The model gives its own Vs, so --vpvs is not used."))
        return model
    if given["vp"] is not None or settings.method == "published":
        return uniform
    if example and (example.model.half_space_vp or not needs_uniform):
        if given["vpvs"] is None:
            return example.model
        return replace(example.model, vs=[vp / given["vpvs"] for vp in example.model.vp])
    if needs_uniform:
        return uniform
    raise click.UsageError(
        tr("Give a velocity model: --model FILE or NAME, or --vp V for a half-space, or --fit-vp.")
    )
