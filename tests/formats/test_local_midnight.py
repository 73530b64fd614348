import pytest

from hypodesk import ReadOptions, parse_time, read


@pytest.mark.parametrize(("zone", "suffix"), [("America/Lima", ""), (None, "-05:00")])
def test_a_pick_past_local_midnight_that_kept_the_date_is_carried(tmp_path, zone, suffix):
    (path := tmp_path / "picks.csv").write_text(
        f"event,station,phase,time\ne,CAM,P,2024-03-14 23:59:58{suffix}\n"
        f"e,CAM,S,2024-03-14 00:00:04{suffix}"
    )
    data = read([path], options=ReadOptions(time_zone=zone))
    times_s = [pick.time_s - parse_time("2024-03-15T05:00:00") for pick in data.picks.picks(0)]
    assert times_s == [-2, 4] and "midnight" in str(data.notes[0])
