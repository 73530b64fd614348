from hypodesk import Pick
from hypodesk.workspace.trace_picks import pick_of, with_pick

SITE = ("", "ONE")


def test_picking_p_leaves_a_depth_phase_where_it_is():
    depth_phase, new = Pick("ONE", "pP", 20.0), Pick("ONE", "P", 12.0)
    assert with_pick([depth_phase], SITE, new) == ((depth_phase, new), 1)


def test_a_pick_in_use_goes_before_an_earlier_one_that_is_switched_off():
    picks = [Pick("ONE", "P", 3.0, used=False), Pick("ONE", "Pg", 12.0), Pick("ONE", "Pn", 11.0)]
    assert pick_of(picks, SITE, "P") == 2
