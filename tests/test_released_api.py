"""released_api.txt is `public_api()` of the last release. A release adds lines and removes none."""

from pathlib import Path

from support.public_api import REQUIRED, public_api

RELEASED = set(Path(__file__).with_name("released_api.txt").read_text("utf-8").splitlines())


def test_what_was_released_still_works():
    today = public_api()
    required = {line for line in today if line.endswith(REQUIRED)}
    # An argument may gain a default.
    today |= {line.split(" = ")[0] + REQUIRED for line in today if " = " in line}
    assert sorted(RELEASED - today) == []
    assert sorted(line for line in required - RELEASED if line.split("(")[0] in RELEASED) == []
