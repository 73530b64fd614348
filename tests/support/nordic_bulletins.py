"""Seeded bulletins that Nordic can hold in full."""

import io
import random

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Ellipse, Hypocentre, Solution
from hypodesk.formats import nordic_writer
from hypodesk.formats.bulletin import Bulletin


def random_bulletin(seed, wide, events=6, picks=8):
    rng = random.Random(seed)
    groups, solutions = {}, {}
    for index in range(events):
        name = f"event {index}"
        clock_s = rng.choice([86_390, rng.randrange(86_400)])
        time_s = rng.randrange(-9000, 20_000) * 86_400 + clock_s + rng.randrange(1000) / 1000
        place = Hypocentre(
            rng.uniform(-89, 89), rng.uniform(-180, 180), rng.uniform(-4, 690), time_s
        )
        ellipse = Ellipse(rng.uniform(4, 9), rng.uniform(1, 3), rng.uniform(1, 179))
        solutions[name] = [Solution(hypocentre=place, agency="LIM", rms_s=0.25, ellipse=ellipse)]
        groups[name] = [
            Pick(
                rng.choice(["ANDE1", "ANDE2", "0042", "NNA"]),
                rng.choice(["P", "S", "Pn", "Sg", "pP", "Lg"] + ["PKiKP"] * wide),
                time_s + rng.randrange(1000, 200_000) / 1000,
                weight=rng.choice([1, 0.75, 0.5, 0.25, 0]),
                network=rng.choice(["XA", "XB"]) if wide else "",
                channel=rng.choice(["", "SZ"] + ["HHZ"] * wide),
                onset=rng.choice(["", "impulsive", "emergent"]),
                polarity=rng.choice(["", "up", "down"]),
                automatic=rng.random() < 0.3,
            )
            for _ in range(picks)
        ]
    return Bulletin(PickTable.from_events(groups), solutions)


def as_nordic(bulletin):
    """The file's text, and the warnings as one string."""
    stream = io.StringIO()
    warnings = nordic_writer.write(bulletin, stream)
    return stream.getvalue(), " ".join(map(str, warnings))
