"""`hypodesk tomography`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hypodesk.cli import inverting
from hypodesk.cli.base import Command, as_wrong_usage, option
from hypodesk.cli.inputs import numbers_option, picks_and_input_options
from hypodesk.cli.output import Warnings
from hypodesk.messages import Message, tr

if TYPE_CHECKING:
    from hypodesk.inversion.records import Study
    from hypodesk.inversion.tomography_records import Tomogram, TomographySettings, TradeOffPoint

_FILES = ("blocks.csv", "model.nc", "checkerboard.csv", "trade_off.csv")
_SETTINGS = ("block_km", "origin", "blocks", "rays", "with_s", "damping", "smoothing", "hold_km")


def _weight(name: str, about: Message) -> Any:
    return numbers_option(f"--{name}", name, "WEIGHT", about)


@click.command(
    cls=Command,
    about=Message(
        "Find hypocentres and a 3-D model of blocks together.\n\nFor instance: hypodesk tomography "
        "picks.csv --stations stations.csv --model model.csv --block-km 10 10 5 -o results"
    ),
)
@picks_and_input_options
@numbers_option("--block-km", "block_km", "EAST NORTH DOWN", Message("The size of a block."))
@numbers_option(
    "--grid-origin",
    "origin",
    "LAT LON",
    Message("The grid's south-west corner. Default: the grid covers the rays."),
)
@numbers_option(
    "--blocks",
    "blocks",
    "EAST NORTH DOWN",
    Message("How many blocks, down from sea level. Default: enough to cover the rays."),
    type=int,
)
@option(
    "--rays",
    type=click.Choice(["straight", "bent"]),
    about=Message("Bent rays, the default, are retraced at each iteration."),
)
@option(
    "--with-s",
    is_flag=True,
    about=Message("Find Vs apart from Vp. Default: each layer keeps its Vp/Vs."),
)
@_weight("damping", Message("How firmly blocks keep their starting velocity. Default: 10."))
@_weight(
    "smoothing",
    Message("How firmly blocks follow their neighbours; 0 for not at all. Default: 40."),
)
@numbers_option(
    "--hold-km",
    "hold_km",
    "KM",
    Message("The uncertainty of --start, used where events have few picks. Default: 5."),
)
@option(
    "--checkerboard",
    is_flag=True,
    about=Message("Also test what these rays recover of a known pattern: checkerboard.csv."),
)
@option(
    "--cell-blocks",
    type=click.IntRange(min=1),
    metavar="N",
    about=Message("Test a checkerboard whose cells are N blocks on a side. Default: 2."),
)
@option(
    "--trade-off",
    is_flag=True,
    about=Message("Also invert with other dampings and smoothings: trade_off.csv."),
)
@inverting.iterations_option
@inverting.directory_option
def tomography(directory: Path, **given: Any) -> None:
    settings = _settings(given)
    inverting.check_directory(directory, _FILES)
    warnings = Warnings()
    study = inverting.load_study(given["picks"], given, warnings)

    from hypodesk.formats.blocks_table import write_blocks
    from hypodesk.formats.netcdf_model import write_netcdf
    from hypodesk.inversion.tomography import stopped_tomography
    from hypodesk.inversion.tomography import tomography as invert

    tomogram = inverting.run(invert(study, settings), partial(stopped_tomography, study, settings))
    blocks = {"blocks.csv": partial(write_blocks, tomogram)}
    inverting.write_common(directory, tomogram.inversion, blocks)
    write_netcdf(tomogram.model, directory / "model.nc", tomogram.resolution)
    inverting.report(tomogram.inversion, warnings)
    grid = tomogram.model.grid
    click.echo(
        tr(
            "Grid: {blocks} blocks from {latitude:.4f}°, {longitude:.4f}°. To locate in it, give "
            "model.nc to --model.",
            blocks=" × ".join(map(str, grid.blocks)),
            latitude=grid.latitude,
            longitude=grid.longitude,
        )
    )
    if given["checkerboard"] or given["cell_blocks"]:
        _test_checkerboard(directory, study, tomogram, given["cell_blocks"])
    if given["trade_off"]:
        _draw_trade_off(directory, study, settings)


def _settings(given: dict[str, Any]) -> TomographySettings:
    """An example's rays hold unless --rays is given, and its grid for blocks of its size."""
    from hypodesk.inversion.tomography_records import TomographySettings
    from hypodesk.workspace.examples import load_example

    chosen = {name: given[name] for name in _SETTINGS if given[name] is not None}
    if given["iterations"]:
        chosen["max_iterations"] = given["iterations"]
    if given["example"] and (grid := load_example(given["example"]).grid):
        chosen.setdefault("rays", grid["rays"])
        if tuple(chosen.setdefault("block_km", grid["block_km"])) == tuple(grid["block_km"]):
            chosen.setdefault("origin", (grid["latitude"], grid["longitude"]))
            chosen.setdefault("blocks", grid["blocks"])
    if "block_km" not in chosen:
        raise click.UsageError(tr("Give the size of a block: --block-km EAST NORTH DOWN."))
    with as_wrong_usage():
        return TomographySettings(**chosen)


def _test_checkerboard(
    directory: Path, study: Study, tomogram: Tomogram, cell_blocks: int | None
) -> None:
    from hypodesk.formats.blocks_table import write_checkerboard
    from hypodesk.inversion.checkerboard import checkerboard

    test = inverting.run(checkerboard(study, tomogram, cell_blocks))
    inverting.write_tables(directory, {"checkerboard.csv": partial(write_checkerboard, test)})
    click.echo(
        tr(
            "Checkerboard: correlation {correlation:.2f} in the {blocks} blocks with {rays} or "
            "more rays; median mislocation {km:.2f} km.",
            correlation=test.correlation,
            blocks=test.blocks,
            rays=test.least_rays,
            km=test.mislocation_km,
        )
    )


def _draw_trade_off(directory: Path, study: Study, settings: TomographySettings) -> None:
    from hypodesk.formats.blocks_table import write_trade_off
    from hypodesk.inversion.trade_off import trade_off

    curve = inverting.run(trade_off(study, settings), describe=_describe_point)
    inverting.write_tables(directory, {"trade_off.csv": partial(write_trade_off, curve)})
    click.echo(tr("The trade-off curve's knee: {point}", point=_describe_point(curve.knee)))


def _describe_point(point: TradeOffPoint) -> str:
    return tr(
        "Damping {damping:g}, smoothing {smoothing:g}: RMS {rms:.4f} s, change {percent:.2f}%",
        damping=point.damping,
        smoothing=point.smoothing,
        rms=point.rms_s,
        percent=point.model_percent,
    )
