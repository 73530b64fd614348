"""Files for made-up events under a ring of stations, in the default half-space."""

import math

from geographiclib.geodesic import Geodesic

from hypodesk.catalog.times import format_time

CENTRE = (-16.0, -71.0)
DEPTH_KM = 12.0
ORIGIN_S = 1_600_000_000.0


def write_ring(folder, stations=8, events=("first", "second"), hour=0):
    """The paths of the picks and of the stations. Events are an hour apart."""
    station_rows, pick_rows = ["station,latitude,longitude,elevation_m"], []
    for index in range(stations):
        distance_km = 8 + 70 * index / stations
        end = Geodesic.WGS84.Direct(*CENTRE, 137.5 * index, 1000 * distance_km)
        station_rows.append(f"R{index},{end['lat2']:.6f},{end['lon2']:.6f},0")
        for number, event in enumerate(events, hour):
            for phase, speed in (("P", 6.0), ("S", 6.0 / 1.73)):
                time_s = ORIGIN_S + 3600 * number + math.hypot(distance_km, DEPTH_KM) / speed
                pick_rows.append(f"{event},R{index},{phase},{format_time(time_s)}")
    paths = folder / f"picks-{hour}.csv", folder / "stations.csv"
    paths[0].write_text("\n".join(["event,station,phase,time", *pick_rows]))
    paths[1].write_text("\n".join(station_rows))
    return paths
