"""The examples that have seismograms: ObsPy's real record, and an invented network."""

import io
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hypodesk.catalog.geodesy import destination, distance_azimuth
from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.catalog.times import parse_time
from hypodesk.compiler import cache_folder
from hypodesk.earth.layers import half_space
from hypodesk.earth.ray_kernels import TIME
from hypodesk.earth.tracing import rays_to, trace_every
from hypodesk.formats.atomic import replacing, write_error
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.messages import Message
from hypodesk.waveforms.synthetic import NETWORK, seismograms

MODEL = half_space(6.0, 1.75)
TRUTH = Hypocentre(-13.6, -72.0, 12.0, parse_time("2000-01-01T12:00:00Z"))
MISREAD_STATION, MISREAD_S = "SYN04", 1.2
_SEED = 7
_DISTANCES_KM = (11, 19, 27, 36, 44, 53, 65, 78)
_ERROR_S = {"P": 0.05, "S": 0.1}
_RECORD_START_S = parse_time("2009-08-24T00:20:03Z")


def real_dataset(name: str) -> Dataset:
    site = _real_inventory()[0][0]
    station = Station(
        site.code, float(site.latitude), float(site.longitude), float(site.elevation), network="BW"
    )
    picks = [
        Pick(
            site.code,
            phase,
            _RECORD_START_S + after_s,
            uncertainty_s=_ERROR_S[phase],
            network="BW",
            channel=channel,
        )
        for phase, after_s, channel in (("P", 4.70, "EHZ"), ("S", 5.71, "EHE"))
    ]
    credit = Message(
        "This record of station RJOB is from BayernNetz (network BW, Geophysical Observatory of "
        "the University of Munich), as distributed with ObsPy. The picks are this example's own."
    )
    return Dataset(
        picks=PickTable.from_events({"RJOB-2009-08-24": picks}),
        stations=StationSet([station]),
        notes=(Note(Path(name), None, credit),),
    )


def real_files() -> tuple[Path, ...]:
    import obspy

    record, inventory = io.BytesIO(), io.BytesIO()
    obspy.read().write(record, "MSEED")  # with no name given, ObsPy's own example
    _real_inventory().write(inventory, "STATIONXML")
    return _kept({"BW.RJOB.mseed": record.getvalue(), "BW.RJOB.xml": inventory.getvalue()})


def synthetic_dataset(name: str) -> Dataset:
    rng = np.random.default_rng(_SEED)
    stations, arrivals_s = _network()
    picks = []
    for station, times_s in zip(stations, arrivals_s, strict=True):
        for wave, time_s in zip(WAVES, times_s, strict=True):
            time_s += 0.5 * _ERROR_S[wave] * rng.standard_normal()
            if (station.code, wave) == (MISREAD_STATION, "P"):
                time_s += MISREAD_S
            picks.append(
                Pick(
                    station.code,
                    wave,
                    round(time_s, 2),
                    uncertainty_s=_ERROR_S[wave],
                    network=NETWORK,
                    channel="HHZ" if wave == "P" else "HHN",
                )
            )
    warning = Message(
        "This event is synthetic: its stations, seismograms and picks are invented. "
        "One pick is misread on purpose: find it on its trace and mend it."
    )
    return Dataset(
        picks=PickTable.from_events({"synthetic": picks}),
        stations=stations,
        solutions=(Solution(hypocentre=TRUTH, event="synthetic", agency="synthetic truth"),),
        notes=(Note(Path(name), None, warning),),
    )


def synthetic_files() -> tuple[Path, ...]:
    import obspy

    rng = np.random.default_rng(_SEED)
    stream, record = obspy.Stream(), io.BytesIO()
    for station, (p_s, s_s) in zip(*_network(), strict=True):
        distance_km, back_azimuth_deg = distance_azimuth(
            station.latitude, station.longitude, TRUTH.latitude, TRUTH.longitude
        )
        height_km = TRUTH.depth_km + station.elevation_m / 1000
        first_motion = 1 if back_azimuth_deg % 180 < 90 else -1  # a strike-slip fault's quadrants
        for trace in seismograms(
            rng,
            station.code,
            start_s=TRUTH.time_s - 30,
            p_s=p_s,
            s_s=s_s,
            back_azimuth_deg=back_azimuth_deg,
            incidence_deg=math.degrees(math.atan2(distance_km, height_km)),
            amplitude=first_motion * 2e5 / math.hypot(distance_km, height_km),
            noise=25.0,
            duration_s=120.0,
        ):
            header = {
                "network": trace.network,
                "station": trace.station,
                "channel": trace.channel,
                "starttime": obspy.UTCDateTime(trace.start_s),
                "sampling_rate": trace.rate_hz,
            }
            stream += obspy.Trace(np.rint(trace.samples).astype(np.int32), header)
    stream.write(record, "MSEED")
    return _kept({"synthetic.mseed": record.getvalue()})


def _real_inventory() -> Any:
    import obspy

    at = obspy.UTCDateTime(_RECORD_START_S)
    return obspy.read_inventory().select(network="BW", station="RJOB", time=at)


def _network() -> tuple[StationSet, list[list[float]]]:
    """The stations, on a spiral round the epicentre, and the true P and S times at each."""
    turn = np.arange(len(_DISTANCES_KM))
    places = destination(TRUTH.latitude, TRUTH.longitude, 25 + 137.5 * turn, _DISTANCES_KM)
    stations = StationSet(
        Station(f"SYN{number:02}", latitude, longitude, network=NETWORK)
        for number, (latitude, longitude) in enumerate(np.transpose(places).round(4).tolist(), 1)
    )
    rays = rays_to(stations, *np.divmod(np.arange(2 * len(stations)), 2))
    source = np.array([[TRUTH.latitude, TRUTH.longitude, TRUTH.depth_km]])
    travel_s = trace_every(MODEL, rays, source)[0, :, TIME]
    return stations, (TRUTH.time_s + travel_s).reshape(-1, 2).tolist()


def _kept(contents: Mapping[str, bytes]) -> tuple[Path, ...]:
    """In the user's cache folder, written only if they are not there as they should be."""
    folder = cache_folder().parent / "examples"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            path = folder / name
            if not path.is_file() or path.read_bytes() != content:
                with replacing(path) as partial:
                    partial.write_bytes(content)
    except OSError as error:
        raise write_error(folder, error) from None
    return tuple(folder / name for name in contents)
