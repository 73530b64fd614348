"""The delays table: station, phase, delay_s; or station, p_delay_s, s_delay_s."""

import math

import numpy as np

from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.stations import station_label
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.headings import NETWORK, PHASE, SECONDS, STATION, Column
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Schema
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table, recode
from hypodesk.messages import Message

SCHEMA = Schema(
    "delays",
    (
        STATION,
        PHASE,
        NETWORK,
        Column("delay_s", "delay correction retardo retraso correccion", SECONDS),
        Column("p_delay_s", "pdelay delayp retardop correccionp", SECONDS),
        Column("s_delay_s", "sdelay delays retardos correccions", SECONDS),
    ),
    required=("station", "delay_s|p_delay_s|s_delay_s"),
)


def recognises(source: Source) -> bool:
    return SCHEMA.find_header(source, {}) is not None


def read(source: Source, options: ReadOptions) -> Dataset:
    table = Table(source, SCHEMA, options)
    codes, networks = table.text("station", required=True), table.text("network")
    if "phase" in table and "delay_s" in table:
        waves = np.asarray(recode(table.text("phase"), str.upper))
        table.reject(~np.isin(waves, WAVES), "phase", Message("P or S"))
        values = table.numbers("delay_s", required=True)
        by_wave = {wave: np.where(waves == wave, values, np.nan) for wave in WAVES}
    elif "p_delay_s" in table or "s_delay_s" in table:
        # Beside a P delay, "delay_s" and "retardo S" mean the S wave's, not seconds.
        s_name = "s_delay_s" if "s_delay_s" in table else "delay_s"
        by_wave = {"P": table.numbers("p_delay_s"), "S": table.numbers(s_name)}
    else:
        message = Message("The delays need a column that gives their phase.")
        raise table.question(None, message, "columns")

    delays: dict[tuple[str, str], float] = {}
    for row in np.flatnonzero(table.kept).tolist():
        station = station_label(codes[row], networks[row])
        for wave, column in by_wave.items():
            delay_s = float(column[row])
            if not math.isnan(delay_s) and delays.setdefault((station, wave), delay_s) != delay_s:
                message = Message(
                    "An earlier row gives {station} another {wave} delay.",
                    station=station,
                    wave=wave,
                )
                table.skip(row, message)
    return Dataset(delays=delays, notes=tuple(table.notes))
