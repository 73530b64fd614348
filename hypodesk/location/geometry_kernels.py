"""How the stations lie about an event, and about each other."""

import math

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.compiler import kernel
from hypodesk.earth.ray_kernels import DISTANCE, TO_EAST, TO_NORTH, Rays


@kernel
def coverage_all(
    table: Floats, station: Ints, weight: Floats, offsets: Ints, work: Floats, result: Floats
) -> None:
    """Per event: gap and secondary gap in degrees, the nearest station in km, and how many.

    `work` has two rows, each as long as the station list and filled with −1.
    """
    seen, azimuths = work[0], work[1]
    for event in range(len(offsets) - 1):
        count, nearest_km = 0, math.inf
        for row in range(offsets[event], offsets[event + 1]):
            if weight[row] <= 0 or seen[station[row]] == event:
                continue
            seen[station[row]] = event
            nearest_km = min(nearest_km, table[row, DISTANCE])
            if table[row, DISTANCE] < 1e-6:
                continue  # A station on the epicentre has no azimuth.
            azimuth = math.degrees(math.atan2(table[row, TO_EAST], table[row, TO_NORTH]))
            place = count
            while place > 0 and azimuths[place - 1] > azimuth:
                azimuths[place] = azimuths[place - 1]
                place -= 1
            azimuths[place] = azimuth
            count += 1
        for span in (1, 2):
            gap = 0.0 if count > span else 360.0
            for i in range(count if count > span else 0):
                wrap = 360.0 if i + span >= count else 0.0
                gap = max(gap, azimuths[(i + span) % count] - azimuths[i] + wrap)
            result[event, span - 1] = gap
        result[event, 2], result[event, 3] = nearest_km, count + (nearest_km < 1e-6)


@kernel
def layout_all(rays: Rays, offsets: Ints, seen: Ints, result: Floats) -> None:
    """Per event: its number of stations, their centre (x, y, z) and their RMS spread in km.

    The spread is given along the line from the first station to the farthest from it, and across
    the great circle through those two. `seen` is as long as the station list and filled with −1.
    """
    sites, station = rays.sites, rays.station
    for event in range(len(offsets) - 1):
        first, last = offsets[event], offsets[event + 1]
        x0, y0, z0 = sites[station[first], 0], sites[station[first], 1], sites[station[first], 2]
        count = longest = ax = ay = az = x = y = z = 0.0
        for row in range(first, last):
            site = station[row]
            if seen[site] != event:
                seen[site] = event
                dx, dy, dz = sites[site, 0] - x0, sites[site, 1] - y0, sites[site, 2] - z0
                count, x, y, z = count + 1, x + dx, y + dy, z + dz
                if dx * dx + dy * dy + dz * dz > longest:
                    longest, ax, ay, az = dx * dx + dy * dy + dz * dz, dx, dy, dz
        x, y, z = x0 + x / count, y0 + y / count, z0 + z / count
        bx, by, bz = y0 * az - z0 * ay, z0 * ax - x0 * az, x0 * ay - y0 * ax
        along = across = 0.0
        for row in range(first, last):
            site = station[row]
            dx, dy, dz = sites[site, 0] - x, sites[site, 1] - y, sites[site, 2] - z
            along += (dx * ax + dy * ay + dz * az) ** 2
            across += (dx * bx + dy * by + dz * bz) ** 2
        result[event, 0], result[event, 1], result[event, 2], result[event, 3] = count, x, y, z
        result[event, 4] = math.sqrt(along / (last - first) / max(longest, 1e-30))
        result[event, 5] = math.sqrt(across / (last - first) / max(bx**2 + by**2 + bz**2, 1e-30))
