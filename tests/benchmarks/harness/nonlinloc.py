"""NonLinLoc on Calaveras: least squares, by an oct-tree search of 20,000 samples."""

from harness.calaveras import DATA, events, rows
from harness.commands import measure

# One set of P grids serves S too, by Vp/Vs. All stay in memory from one event to the next.
_CONTROL = """\
CONTROL 0 54321
TRANS LAMBERT WGS-84 37.289 -121.667 36.5 38.0 0.0
VGOUT model
VGTYPE P
VGGRID 2 701 151 0.0 0.0 0.0 0.2 0.2 0.2 SLOW_LEN
GTFILES model time P
GTMODE GRID2D ANGLES_NO
GT_PLFD 1.0e-3 0
LOCSIG benchmark
LOCFILES picks.obs NLLOC_OBS time found
LOCHYPOUT SAVE_NLLOC_SUM
LOCSEARCH OCT 10 10 4 0.001 20000 1000 0 0
LOCGRID 201 201 101 -20.0 -20.0 0.0 0.2 0.2 0.2 PROB_DENSITY SAVE
LOCMETH GAU_ANALYTIC 9999.0 4 -1 -1 1.73 -1 -1.0 1
LOCGAU 0.0 0.0
LOCQUAL2ERR 0.1 0.5 1.0 2.0 99999.9
LOCANGLES ANGLES_NO 5
"""


def _pick_line(pick):
    day, clock = pick["time"][:10].replace("-", ""), pick["time"][11:16].replace(":", "")
    when = f"{day} {clock} {pick['time'][17:-1]}"
    return (
        f"{pick['station']} ? ? ? {pick['phase']} ? {when} GAU {pick['uncertainty_s']} -1 -1 -1\n"
    )


def prepare(programs, folder):
    """Builds the travel-time grids, which the race does not count."""
    layers = (
        f"LAYER {r['top_km']} {r['vp']} 0 {r['vs']} 0 2.7 0\n" for r in rows(DATA / "model.csv")
    )
    sites = (
        f"GTSRCE {r['station']} LATLON {r['latitude']} {r['longitude']} 0 0\n"
        for r in rows(DATA / "stations.csv")
    )
    (folder / "control.in").write_text("".join([_CONTROL, *layers, *sites]))
    for program in ("Vel2Grid", "Grid2Time"):
        measure(programs / program, "control.in", folder=folder)


def locate(programs, folder, count):
    """The cost of NLLoc, and its maximum-likelihood hypocentres."""
    blocks = ("".join(map(_pick_line, picks)) + "\n" for picks in events(count))
    (folder / "picks.obs").write_text("".join(blocks))
    cost = measure(programs / "NLLoc", "control.in", folder=folder)
    lines = map(str.split, (folder / "found.sum.grid0.loc.hyp").read_text().splitlines())
    return cost, [
        [float(words[words.index(key) + 1]) for key in ("Lat", "Long", "Depth")]
        for words in lines
        if words[:1] == ["GEOGRAPHIC"]
    ]
