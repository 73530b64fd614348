import pytest

from support.journey import journey


@pytest.fixture
def user(qtbot, tmp_path, request):
    with journey(tmp_path, request.node.name.split("_")[1]) as user:
        yield user
