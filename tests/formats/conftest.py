import pytest

from hypodesk.formats.options import ReadOptions
from hypodesk.formats.reading import read


@pytest.fixture
def read_text(tmp_path):
    """Reads text or bytes as a file named data.csv."""

    def read_text(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, options=ReadOptions(**options))

    return read_text
