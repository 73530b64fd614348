"""`hypodesk crust`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hypodesk.cli import inverting
from hypodesk.cli.base import Command, option
from hypodesk.cli.inputs import picks_and_input_options
from hypodesk.cli.output import Warnings, show
from hypodesk.messages import Message, tr

if TYPE_CHECKING:
    from hypodesk.inversion.records import Inversion, Stage, Study

_MODEL, _SCAN, _RESTARTS = "model.csv", "layer_scan.csv", "restarts.csv"


@click.command(
    cls=Command,
    about=Message(
        "Find the velocities of a layered crust.\n\nHypocentres and station delays are found with "
        "them. The layers keep the tops of --model. For instance: hypodesk crust --example "
        "mendoza-synthetic -o results"
    ),
)
@picks_and_input_options
@option("--no-delays", is_flag=True, about=Message("Do not solve for station delays."))
@inverting.reference_option
@inverting.iterations_option
@option(
    "--scan-layers",
    type=click.IntRange(min=1),
    metavar="N",
    about=Message("Also try models of 1 to N layers, and test each on held-out events."),
)
@option(
    "--restarts",
    type=click.IntRange(min=2),
    metavar="N",
    about=Message("Also invert from N starting models, to see which layers the picks fix."),
)
@inverting.directory_option
def crust(
    directory: Path,
    no_delays: bool,
    reference: str | None,
    iterations: int | None,
    scan_layers: int | None,
    restarts: int | None,
    **given: Any,
) -> None:
    if no_delays and reference is not None:
        raise click.UsageError(tr("Give either --reference or --no-delays, not both."))
    asked = {_MODEL: True, _SCAN: scan_layers, _RESTARTS: restarts}
    inverting.check_directory(directory, [name for name in asked if asked[name]])
    warnings = Warnings()
    study = inverting.load_study(given["picks"], given, warnings)

    from hypodesk.formats.inversion_tables import write_model
    from hypodesk.inversion.crust import crust as invert
    from hypodesk.inversion.records import ITERATIONS
    from hypodesk.inversion.results import stopped

    def stop(stages: Sequence[Stage]) -> Inversion:
        nonlocal scan_layers, restarts
        scan_layers = restarts = None
        return stopped(study, stages)

    inversion = inverting.run(
        invert(study, not no_delays, reference, iterations or ITERATIONS), stop
    )
    inverting.write_common(directory, inversion, {_MODEL: partial(write_model, inversion)})
    inverting.report(inversion, warnings)
    if scan_layers:
        _scan(study, scan_layers, not no_delays, directory)
    if restarts:
        _restart(study, restarts, not no_delays, directory)


def _scan(study: Study, most: int, delays: bool, directory: Path) -> None:
    from hypodesk.cli.inversion_text import describe_count, scan_summary
    from hypodesk.formats.inversion_tables import write_layer_scan
    from hypodesk.inversion.layer_scan import scan_layers

    scan = inverting.run(scan_layers(study, most, delays), describe=describe_count)
    inverting.write_tables(directory, {_SCAN: partial(write_layer_scan, scan)})
    show(scan_summary(scan))


def _restart(study: Study, count: int, delays: bool, directory: Path) -> None:
    from hypodesk.cli.inversion_text import describe_restart, restarts_summary
    from hypodesk.formats.inversion_tables import write_restarts
    from hypodesk.inversion.restarts import restarts

    runs = inverting.run(restarts(study, count, delays), tuple, describe_restart)
    inverting.write_tables(directory, {_RESTARTS: partial(write_restarts, runs)})
    show(restarts_summary(runs))
