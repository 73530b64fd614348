import pytest

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import Station
from hypodesk.messages import HypodeskError

T = "1970-01-01T00:00:0"


def automatic(station, phase, time_s, network="XA", channel=""):
    return Pick(station, phase, time_s, network=network, channel=channel, automatic=True)


def test_phasenet_picks_are_loose_and_timed_by_their_phase(read_text):
    dataset = read_text(
        "station_id,begin_time,phase_index,phase_time,phase_score,phase_type\n"
        f"XA.0042..HH,{T}0,150,{T}1.5,0.9,P\nALTO.mseed,{T}0,200,{T}2,0.4,s\nXA.B,{T}0,1,x,1,P\n"
    )
    assert dataset.loose_picks.picks(0) == (
        automatic("0042", "P", 1.5, channel="HH"),
        automatic("ALTO", "S", 2, network=""),
    )
    assert not dataset.picks.events
    assert [(note.line, note.skipped) for note in dataset.notes] == [(4, True)]


def test_seisbench_picks_are_timed_by_their_peak(read_text):
    dataset = read_text(
        f",trace_id,start_time,peak_time,end_time,peak_value,phase\n0,XA.A.,{T}1,{T}2,{T}3,0.5,P\n"
    )
    assert dataset.loose_picks.picks(0) == (automatic("A", "P", 2),)


def test_eqtransformer_rows_hold_a_p_an_s_both_or_neither(read_text):
    dataset = read_text(
        "network,station,station_lat,station_lon,station_elv,detection_probability,"
        "p_arrival_time,p_uncertainty,s_arrival_time\n"
        f"XA,A  ,-12,-77,10,0.9,{T}1,0.02,{T}2\nXA,A  ,-12,-77,10,0.9,,,{T}3\n"
        f"XA,B,-12,-76,20,0.9,,,\nXA,C,x,-76,20,0.9,{T}4,,soon\n"
    )
    assert dataset.loose_picks.picks(0) == tuple(
        automatic(*pick) for pick in (("A", "P", 1), ("A", "S", 2), ("A", "S", 3), ("C", "P", 4))
    )
    assert [station.code for station in dataset.stations] == ["A", "B"]
    assert [(n.line, n.skipped) for n in dataset.notes] == [(4, False), (5, True), (5, False)]


def test_gamma_groups_its_picks_and_leaves_the_unassociated_loose(read_text):
    dataset = read_text(
        "id,timestamp,type,prob,event_idx,station_lat,station_lon,station_elv\n"
        f"XA.A..HH,{T}1,p,1,7.0,1,2,3\nXA.A..HH,{T}2,s,1,-1.0,1,2,3\nXA.B..HH,{T}3,p,1,7.0,,,\n"
    )
    assert (dataset.picks.events, dataset.picks.pick_count) == (["7"], 2)
    assert dataset.loose_picks.picks(0) == (automatic("A", "S", 2, channel="HH"),)
    assert list(dataset.stations) == [Station("A", 1, 2, 3, network="XA")]
    assert not dataset.notes


@pytest.mark.parametrize(
    "row", ["XA.A.mseed\t{t}\t[100,250]\t[0.5,0.5]\t[]", 'XA.A.mseed,{t},"[100, 250]",[1 1],[]']
)
def test_the_old_phasenet_names_its_assumed_rate(read_text, row):
    header = ("\t" if "\t" in row else ",").join(("fname", "t0", "p_idx", "p_prob", "s_idx"))
    dataset = read_text(f"{header}\n{row.format(t=T + '1')}\n")
    assert dataset.loose_picks.picks(0) == (automatic("A", "P", 2), automatic("A", "P", 3.5))
    assert ["100 Hz" in str(note) for note in dataset.notes] == [True]


def test_a_column_settles_the_rate_and_a_cut_list_is_noted(read_text):
    dataset = read_text(f"fname,t0,sampling_rate,p_idx,s_idx\nXA.A,{T}0,40,[100],[20\n")
    assert dataset.loose_picks.picks(0) == (automatic("A", "P", 2.5),)
    assert [(note.line, note.skipped) for note in dataset.notes] == [(2, True)]


def test_sample_numbers_without_a_start_are_refused(read_text):
    with pytest.raises(HypodeskError, match="t0"):
        read_text("fname,itp,tp_prob,its,ts_prob\nXA.A.mseed_0,[5],[0.4],[],[]\n")


def test_our_own_table_keeps_automatic_picks_loose(read_text):
    dataset = read_text(f"event,station,phase,time,automatic\n1,A,P,{T}1,false\n,B,P,{T}2,true\n")
    assert dataset.picks.picks(0) == (Pick("A", "P", 1),)
    assert dataset.loose_picks.picks(0) == (automatic("B", "P", 2, network=""),)
