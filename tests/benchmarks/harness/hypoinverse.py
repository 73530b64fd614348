"""HYPOINVERSE 1.40 on Calaveras: plain weighted least squares, writing only its summary."""

from harness.calaveras import DATA, events, rows
from harness.commands import measure

_WEIGHTS = (1.0, 0.5, 0.2, 0.1)
# Cut-offs beyond reach turn off the weighting by distance (DIS, DI1) and by residual (RMS).
# They begin at their default iterations: a later one would hold back convergence, and slow it.
_COMMANDS = f"""\
LET 5 0 0 0 0
ZTR 5 F
POS 1.73
ERR .10
WET {" ".join(map(str, _WEIGHTS))}
SWT 1
DIS 4 9000 1 3
DI1 1 9000 1 3
RMS 4 1000 1.5 3
REP F F
STA 'stations.sta'
CRH 1 'model.crh'
COP 3
PHS 'picks.arc'
SUM 'found.sum'
LOC
STO
"""


def _station_line(number, row):
    north, west = float(row["latitude"]), -float(row["longitude"])
    place = f"{int(north):2} {north % 1 * 60:7.4f}N{int(west):3} {west % 1 * 60:7.4f}W"
    return f"S{number:04} NC  EHZ  {place}   0\n"


def _minute(pick):
    return "".join(filter(str.isdigit, pick["time"][:16]))


def _pick_line(pick, numbers):
    seconds = f"{round(100 * float(pick['time'][17:-1])):5}"
    site, code = f"S{numbers[pick['station']]:04}NC  EHZ ", _WEIGHTS.index(float(pick["weight"]))
    if pick["phase"] == "P":
        return f"{site}IP {code}{_minute(pick)}{seconds}\n"
    return f"{site}   4{_minute(pick)}{'':12}{seconds}ES {code}\n"


def _hypocentre(line):
    north = int(line[16:18]) + int(line[19:23]) / 6000
    west = int(line[23:26]) + int(line[27:31]) / 6000
    return north, -west, int(line[31:36]) / 100


def locate(executable, folder, count):
    """The cost of the whole command, and its hypocentres."""
    stations = list(enumerate(rows(DATA / "stations.csv")))
    numbers = {row["station"]: number for number, row in stations}  # its codes hold five letters
    (folder / "stations.sta").write_text("".join(_station_line(*each) for each in stations))
    layers = (f"{float(r['vp']):5.2f}{float(r['top_km']):5.2f}\n" for r in rows(DATA / "model.csv"))
    (folder / "model.crh").write_text("Calaveras\n" + "".join(layers))
    with (folder / "picks.arc").open("w") as file:
        for number, picks in enumerate(events(count), 1):
            file.write(min(map(_minute, picks)) + "\n")
            file.writelines(_pick_line(pick, numbers) for pick in picks)
            file.write(f"{number:72}\n")
    cost = measure(executable, folder=folder, typed=_COMMANDS)
    return cost, [_hypocentre(line) for line in (folder / "found.sum").read_text().splitlines()]
