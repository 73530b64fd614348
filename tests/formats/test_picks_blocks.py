import numpy as np
import pytest

from hypodesk.formats import picks_blocks
from hypodesk.formats.picks_blocks import Pace
from hypodesk.formats.reading import read
from hypodesk.messages import HypodeskError

HEADER = "event,station,phase,time,weight,uncertainty_s,remark"


def rows(date=lambda event: "2020-01-02"):
    return [
        f"e{event},S{station},P,{date(event)} 03:04:{station:02}.5,1,0.1,"
        for event in range(200)
        for station in range(5)
    ]


def contents(path, pace=None):
    try:
        dataset = read(path, pace=pace)
    except HypodeskError as error:
        return str(error)
    picks = dataset.picks
    return picks.events, [picks.picks(i) for i in range(len(picks.events))], dataset.notes


def both_ways(tmp_path, monkeypatch, lines, newline="\n"):
    path, sizes = tmp_path / "picks.csv", []
    path.write_text("\n".join(["# picks", HEADER, *lines]), newline=newline)
    whole = contents(path)
    monkeypatch.setattr(picks_blocks, "BLOCK_BYTES", 3000)
    assert contents(path, Pace(2, sizes.append)) == whole
    return whole, sizes


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_blocks_give_the_same_picks_notes_and_lines(tmp_path, monkeypatch, newline):
    lines = rows()
    for at in (10, 400, 900):
        lines[at] = lines[at].replace(",0.1,", ",0,")
        lines[at + 1] = lines[at + 1].replace("2020", "soon")
        lines[at + 2] = "," + lines[at + 2].partition(",")[2]
    lines[500:700] = [line + '"two\nlines"' for line in lines[500:700]]
    lines[300:300] = ["", HEADER, "late,S1,P,2020-01-02 23:59:58,1,0.1,"]
    lines += ["e0,S9,S,2020-01-02 03:04:09,1,0.1,", "late,S2,P,2020-01-02 00:00:01,1,0.1,"]
    monkeypatch.setattr("hypodesk.formats.reading._whole", once())
    (events, picks, notes), sizes = both_ways(tmp_path, monkeypatch, lines, newline)
    assert len(sizes) > 5
    assert (len(events), picks[0][-1].station, len(notes)) == (201, "S9", 8)
    assert np.diff([pick.time_s for pick in picks[events.index("late")]]) == 3


def once():
    from hypodesk.formats.reading import _whole

    readers = [_whole]
    return lambda *arguments: readers.pop()(*arguments)


@pytest.mark.parametrize(
    ("date", "refused"),
    [
        (lambda event: "01/02/2020" if event < 190 else "13/02/2020", False),
        (lambda event: "13/02/2020" if event < 100 else "02/13/2020", True),
        (lambda event: "13/02/20", False),
    ],
)
def test_the_whole_column_settles_the_order_of_dates(tmp_path, monkeypatch, date, refused):
    whole, _ = both_ways(tmp_path, monkeypatch, rows(date))
    assert isinstance(whole, str) == refused


def test_weight_codes_are_noticed_across_blocks(tmp_path, monkeypatch):
    lines = rows()
    lines[0], lines[-1] = lines[0].replace(",1,", ",0,"), lines[-1].replace(",1,", ",2,")
    assert "weight codes" in both_ways(tmp_path, monkeypatch, lines)[0]
