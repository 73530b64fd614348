"""The ring network's picks as PhaseNet would give them, with no events."""

from support.ring_network import write_ring

_HEADER = "file_name,begin_time,station_id,phase_index,phase_time,phase_score,phase_type"


def write_loose_ring(folder, *extra_rows):
    """The paths of the picks and of the stations. A row is event, station, phase and time."""
    picks, stations = write_ring(folder)
    rows = (row.split(",") for row in [*picks.read_text().splitlines()[1:], *extra_rows])
    lines = [f"a.mseed,2020-09-13T00:00:00,XX.{s}..HH,1,{t},0.9,{p}" for _, s, p, t in rows]
    picks.write_text("\n".join([_HEADER, *lines]))
    return picks, stations
