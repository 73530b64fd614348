import pytest

from hypodesk.catalog.bounds import Bounds


@pytest.mark.parametrize(
    ("longitudes", "west", "east"),
    [([179, -178], 179, 182), ([-77, -70], -77, -70), ([350, 5], -10, 5), ([20], 20, 20)],
)
def test_the_narrowest_box_is_chosen(longitudes, west, east):
    assert Bounds.around([1] * len(longitudes), longitudes) == (1, 1, west, east)


def test_a_box_across_180_holds_both_sides():
    box = Bounds(-20, -10, 178, 183)
    assert [box.contains(-15, x) for x in (179, -178, -176, 0)] == [True, True, False, False]
    assert not box.contains(-21, 179)
