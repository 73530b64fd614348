import pytest

from hypodesk.catalog.times import parse_time
from hypodesk.formats import xml_loader
from hypodesk.messages import HypodeskError

TIME = "2020-01-02T03:04:05.06Z"


def pick(key, phase="P", time=TIME, more=""):
    return (
        f'<pick publicID="{key}"><time><value>{time}</value></time>{more}'
        f'<waveformID networkCode="XA" stationCode="0042"/><phaseHint>{phase}</phaseHint></pick>'
    )


def origin(key, depth, more=""):
    return (
        f'<origin publicID="{key}"><time><value>{TIME}</value></time>'
        "<latitude><value>-0.25</value></latitude><longitude><value>-172.345</value></longitude>"
        f"<depth><value>{depth}</value></depth>{more}</origin>"
    )


def arrival(key, phase="P", more=""):
    return f"<arrival><pickID>{key}</pickID><phase>{phase}</phase>{more}</arrival>"


def quakeml(*events):
    body = "".join(f'<event publicID="smi:x/e{n}">{e}</event>\n' for n, e in enumerate(events))
    return (
        '<q:quakeml xmlns:q="urn:q" xmlns:x="urn:x" xmlns="http://quakeml.org/xmlns/bed/1.2">\n'
        f"<eventParameters>\n{body}</eventParameters></q:quakeml>"
    )


def said(dataset):
    return " ".join(map(str, dataset.notes))


def test_the_preferred_origin_names_and_switches_the_picks(read_text):
    arrivals = arrival("a", "Pn") + arrival("b", "S", "<timeWeight>0</timeWeight>")
    picks = pick("a", "") + pick("b", "S") + pick("c", "PP") + pick("d", "IAML") + pick("e", "")
    event = origin("o1", 1000) + origin("o2", 35000, arrivals) + picks
    dataset = read_text(quakeml(event + "<preferredOriginID>o2</preferredOriginID>"))
    read = [(p.station, p.phase, p.used) for p in dataset.picks.picks(0)]
    assert read == [("0042", "Pn", True), ("0042", "S", False), ("0042", "PP", False)]
    assert [s.hypocentre.depth_km for s in dataset.solutions + dataset.other_origins] == [35, 1]
    assert "were left out: 2" in said(dataset)
    assert "switched off: 2" in said(dataset)


@pytest.mark.parametrize(
    ("minor", "level", "major_km", "note"),
    [(1000, 39.347, 4.292, ""), (1000, "", 2.831, "68%"), (-1, 90, None, "impossible")],
)
def test_ellipses_are_brought_to_90_percent(read_text, minor, level, major_km, note):
    ellipse = (
        "<originUncertainty><maxHorizontalUncertainty>2000</maxHorizontalUncertainty>"
        f"<minHorizontalUncertainty>{minor}</minHorizontalUncertainty>"
        "<azimuthMaxHorizontalUncertainty>30</azimuthMaxHorizontalUncertainty>"
        f"<confidenceLevel>{level}</confidenceLevel></originUncertainty>"
    )
    dataset = read_text(quakeml(origin("o", 0, ellipse) + pick("a")))
    found = dataset.solutions[0].ellipse
    assert (found and round(found.major_km, 3)) == major_km
    assert note in said(dataset)
    assert dataset.picks.pick_count == 1


@pytest.mark.parametrize(
    "damage", ["<a>", "R & D", "&unknown;", "\x00", pick("a", time="noon"), origin("o", 9e9)]
)
def test_a_damaged_event_costs_only_itself(read_text, damage):
    dataset = read_text(quakeml(pick("a"), damage, pick("b")))
    assert dataset.picks.events == ["e0", "e2"]
    assert {(note.line, note.skipped) for note in dataset.notes} == {(4, True)}


def test_a_file_cut_anywhere_keeps_its_whole_events(read_text):
    text = quakeml(pick("a"), pick("b"), pick("c"))
    for end in range(text.index("</event>") + 8, len(text), 7):
        dataset = read_text(text[:end])
        assert len(dataset.picks.events) == text[:end].count("</event>")
        assert "cut short" in said(dataset)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_comments_foreign_elements_and_encodings(read_text, encoding):
    extras = "<!-- </event> --><x:event><x:pick/></x:event><x:pick>1</x:pick>"
    text = quakeml(extras + pick("a", "<![CDATA[P<é]]>"))
    dataset = read_text(f'<?xml version="1.0"?><!-- <a> -->{text}'.encode(encoding))
    assert [(p.phase, p.time_s) for p in dataset.picks.picks(0)] == [("P<é", parse_time(TIME))]
    assert not any(note.skipped for note in dataset.notes)


def test_entities_and_excess_are_refused(read_text, tmp_path, monkeypatch):
    (tmp_path / "own.txt").write_text("S")
    for value in ('"S"', f'SYSTEM "{(tmp_path / "own.txt").as_uri()}"'):
        with pytest.raises(HypodeskError, match="entities"):
            read_text(f"<!DOCTYPE q [<!ENTITY s {value}>]>" + quakeml(pick("a", "&s;")))
    with pytest.raises(HypodeskError, match="nested more than 256"):
        read_text(quakeml(pick("a"), "<a>" * 300 + "</a>" * 300))
    monkeypatch.setattr(xml_loader, "MAX_MB", 0)
    with pytest.raises(HypodeskError, match="larger than"):
        read_text(quakeml(pick("a")))


def test_seiscomp_is_in_km_and_links_picks_through_arrivals(read_text):
    content = pick("a") + pick("b", "S") + pick("c") + pick("d")
    content += origin("o1", 35, arrival("b", "S") + arrival("a")) + origin("o2", 5, arrival("c"))
    content += '<event publicID="e"><preferredOriginID>o1</preferredOriginID></event>'
    dataset = read_text(f"<seiscomp><EventParameters>{content}</EventParameters></seiscomp>")
    assert dataset.picks.events == ["e", "20200102-030405"]
    assert [p.phase for p in dataset.picks.picks(0)] == ["P", "S"]
    assert [s.hypocentre.depth_km for s in dataset.solutions] == [35, 5]
    assert dataset.loose_picks.pick_count == 1


def test_a_seiscomp_inventory(read_text):
    place = "<latitude>1</latitude><longitude>2</longitude><elevation>300</elevation>"
    sensor = (
        f'<sensorLocation>{place}<stream code="HHZ"><depth>500</depth></stream></sensorLocation>'
    )
    network = f'<network code="XA"><station code="A">{place}{sensor}</station></network>'
    (found,) = read_text(f"<seiscomp><Inventory>{network}</Inventory></seiscomp>").stations
    assert (found.label, found.elevation_m) == ("XA.A", -200)


def station(latitude, *channels):
    place = f"<Latitude>{latitude}</Latitude><Longitude>-70</Longitude>"
    listed = "".join(
        f'<Channel code="{code}">{place}<Elevation>{z}</Elevation><Depth>{depth}</Depth></Channel>'
        for code, z, depth in channels
    )
    return f'<Station code="ALTO">{place}<Elevation>300</Elevation>{listed}</Station>'


def inventory(**networks):
    content = "".join(f'<Network code="{code}">{s}</Network>' for code, s in networks.items())
    return f"<FDSNStationXML>{content}</FDSNStationXML>"


@pytest.mark.parametrize(
    ("channels", "elevation_m", "note"),
    [
        ([], 300, ""),
        ([("HHZ", -200, 500)], -200, ""),
        ([("HHZ", 300, 500)], -200, "depth was subtracted"),
        ([("LDO", 300, 0), ("HNZ", 300, 0), ("BHZ", -200, 500)], -200, "That of BHZ"),
    ],
)
def test_a_sensors_depth_is_subtracted_once(read_text, channels, elevation_m, note):
    dataset = read_text(inventory(XA=station(-20, *channels)))
    assert [s.elevation_m for s in dataset.stations] == [elevation_m]
    assert note in said(dataset)
    assert bool(note) == bool(dataset.notes)


def test_one_code_at_two_places(read_text):
    dataset = read_text(inventory(XA=station(-20) * 2 + station(95), XB=station(-21)))
    assert [s.label for s in dataset.stations] == ["XA.ALTO", "XB.ALTO"]
    assert dataset.stations.find("ALTO") is None
    assert "not on the Earth" in said(dataset)
    assert "two places" in said(read_text(inventory(XA=station(-20) + station(-21))))


def test_an_empty_document_is_not_cut_short(read_text):
    assert "cut short" not in said(read_text('<seiscomp version="0.12"/>'))
