"""How often likelihood-ratio regions hold the truth."""

from support.appraising import region_coverage
from support.synthetic import network, sources


def run(options) -> list[tuple[str, float, str]]:
    events = 10 if options.quick else 100
    rows = []
    for errors in ("gaussian", "exponential"):
        for where, count, ring_km in (("inside 12", 12, (0, 30)), ("outside 7", 7, (60, 100))):
            held = region_coverage(network(count), sources(events, ring_km, (3, 25)), errors, 200)
            for part, share in zip(("outline", "depth interval"), held, strict=True):
                rows.append((f"{errors}, {where} stations: {part}", 100 * share, "%"))
    return rows
