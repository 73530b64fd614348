import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the checkout. It is read in place and never copied."""
    if not (SHARED / "data").is_dir():
        reason = "the reference data are not in ../shared"
        if os.environ.get("HYPODESK_REQUIRE_REFERENCE"):
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED
