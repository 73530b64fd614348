"""The Calaveras catalogue, repeated to any length, and how near answers lie to stored ones."""

import csv
import math
from datetime import date, timedelta
from functools import cache
from itertools import groupby
from pathlib import Path
from statistics import median

from harness.commands import HYPODESK, measure

DATA = Path(__file__).resolve().parents[4] / "shared" / "data" / "calaveras"
ABSENT = ("Calaveras", None, "skipped: the data are not in ../shared")
EVENTS = 308
LEAST_SQUARES = ("--norm", "l2", "--model-error", "0", "--min-depth", "0")
_KM_PER_DEGREE = 111.2


def rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        yield from csv.DictReader(file)


@cache
def _originals():
    by_event = groupby(rows(DATA / "picks.csv"), lambda pick: pick["event"])
    return [(name, list(picks)) for name, picks in by_event]


def events(count):
    """The picks of each event. Each copy of the catalogue comes a day after the last."""
    for number in range(count):
        copy, original = divmod(number, EVENTS)
        picks = _originals()[original][1]
        days = {pick["time"][:10] for pick in picks}
        later = {day: str(date.fromisoformat(day) + timedelta(copy)) for day in days}
        yield [
            pick | {"event": str(number), "time": later[pick["time"][:10]] + pick["time"][10:]}
            for pick in picks
        ]


def write_picks(folder, count):
    path = folder / f"picks-{count}.csv"
    with path.open("w") as file:
        file.write(",".join(_originals()[0][1][0]) + "\n")
        for picks in events(count):
            file.writelines(",".join(pick.values()) + "\n" for pick in picks)
    return path


def _check_count(who, located, count):
    if located != count:
        raise RuntimeError(f"{who} located {located} of {count} events")


def locate(folder, count, *flags):
    """The cost of `hypodesk locate` from CSV to CSV, and the file that it wrote."""
    picks, output = folder / f"picks-{count}.csv", folder / "solutions.csv"
    if not picks.exists():
        write_picks(folder, count)
    output.unlink(missing_ok=True)
    network = ("--stations", DATA / "stations.csv", "--model", DATA / "model.csv")
    cost = measure(*HYPODESK, "locate", picks, *network, *flags, "-o", output)
    _check_count("hypodesk", sum(bool(row["latitude"]) for row in rows(output)), count)
    return cost, output


def engine_s(folder, count, jobs, clock, **settings):
    """The time to locate picks that are already in memory, with the kernels loaded."""
    # Late, so that the process is small while it measures the memory of commands.
    from hypodesk.formats.reading import read
    from hypodesk.location.chunks import locate_table
    from hypodesk.location.settings import Settings

    picks = read(write_picks(folder, count)).picks
    given = read(DATA / "stations.csv").stations, read(DATA / "model.csv").models[0]
    for table in (picks.take([0, 1]), picks):
        began = clock()
        chunks = list(locate_table(table, *given, Settings(**settings), jobs=jobs))
        spent_s = clock() - began
    _check_count("hypodesk", sum(chunk.solutions["latitude"].count() for chunk in chunks), count)
    return spent_s


def hypocentres(path):
    return [
        [float(row[key]) for key in ("latitude", "longitude", "depth_km")] for row in rows(path)
    ]


def agreement(who, found, count, stored, limit_m):
    """A race counts only if the runner solved the problem that gave the stored answers."""
    _check_count(who, len(found), count)
    names = [row["event"] for row in rows(DATA / stored)]
    known = dict(zip(names, hypocentres(DATA / stored), strict=True))
    apart_km = []
    for number, (latitude, longitude, depth_km) in enumerate(found):
        there = known[_originals()[number % EVENTS][0]]
        north_km = _KM_PER_DEGREE * (latitude - there[0])
        east_km = _KM_PER_DEGREE * (longitude - there[1]) * math.cos(math.radians(latitude))
        apart_km.append(math.hypot(north_km, east_km, depth_km - there[2]))
    apart_m = 1000 * median(apart_km)
    if not apart_m <= limit_m:
        raise RuntimeError(f"{who} lies a median {apart_m:.0f} m from {stored}")
    return f"{who}: median distance from `{stored}`", apart_m, "m"
