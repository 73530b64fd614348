import warnings
from dataclasses import replace

import pytest

from hypodesk import HypodeskError, Settings, Station, half_space, locate, locate_catalogue
from support.synthetic import exact_picks, miss_km, network

MODEL = half_space(6.0, 1.73)
STATIONS = [
    Station("NNA", -11.988, -76.842, 575),
    Station("CAM", -12.075, -76.969, 274),
    Station("SCH", -11.96, -76.549, 2880),
    Station("QUI", -12.946, -76.439, 600),
    Station("PAR", -13.829, -76.332, 150),
]
SOURCE = (-12.4, -76.9, 30.0)
PICKS = exact_picks(MODEL, SOURCE, STATIONS)
NO_SOUTH, NO_WEST = {"latitude": 13.829}, {"longitude": 76.332}


def with_par(**place):
    return [*STATIONS[:4], replace(STATIONS[4], **place)]


def said(picks, stations, **settings):
    """The notes, or else the refusal."""
    try:
        notes = locate(picks, stations, MODEL, Settings(**settings)).solution.notes
    except HypodeskError as error:
        return [str(error)]
    return [str(note) for note in notes]


@pytest.mark.parametrize(("place", "distance"), [(NO_SOUTH, 2900), (NO_WEST, 16000)])
@pytest.mark.parametrize("misread_s", [0, 60])
def test_the_others_locate_the_event_and_the_first_note_names_it(place, distance, misread_s):
    picks = [*PICKS[:7], replace(PICKS[7], time_s=PICKS[7].time_s + misread_s), *PICKS[8:]]
    solution = locate(picks, with_par(**place), MODEL).solution
    assert miss_km(solution.hypocentre, SOURCE) < 0.1
    assert solution.outliers.endswith("PAR P; PAR S")
    first, *rest = map(str, solution.notes)
    assert first.startswith(f"PAR is about {distance} km from the other stations")
    assert "At -13.829°, -76.332° it would be among them" in first
    assert not any(word in note for note in rest for word in ("PAR P", "swapped", "in a line"))


@pytest.mark.parametrize("place", [NO_SOUTH, NO_WEST, NO_SOUTH | NO_WEST])
@pytest.mark.parametrize(
    ("picks", "settings"),
    [
        (PICKS, {"norm": "l2"}),
        (PICKS, {"norm": "l1"}),
        (PICKS, {"phases": "P"}),
        (PICKS, {"method": "posterior"}),
        (PICKS, {"method": "published"}),
        (PICKS, {"fit_vp": True}),
        (PICKS[4:], {}),
    ],
)
def test_it_leads_the_notes_or_the_refusal_whatever_the_settings(place, picks, settings):
    assert said(picks, with_par(**place), **settings)[0].startswith("PAR is about")


@pytest.mark.parametrize("settings", [{}, {"norm": "l2"}, {"method": "grid"}])
def test_a_catalogue_names_it_once(settings):
    events = {"a": PICKS, "b": PICKS[2:], "c": PICKS[:8]}
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = locate_catalogue(events, with_par(**NO_SOUTH), MODEL, Settings(**settings))
    assert [str(each.message)[:12] for each in caught].count("PAR is about") == 1
    if not settings:
        assert list(table.outliers) == ["PAR P; PAR S", "PAR P; PAR S", ""]
        assert max(miss_km(row, SOURCE) for row in table.itertuples()) < 0.1


def test_it_is_named_where_p_alone_would_send_the_event_halfway_to_it():
    stations = list(network(7, 5))
    picks = exact_picks(MODEL, (-12.2, -75.5, 10.0), stations, "P")
    stations[2] = replace(stations[2], longitude=-stations[2].longitude)
    assert said(picks, stations)[0].startswith("S02 is about")


def test_a_slip_that_no_sign_mends_is_named_without_a_cure():
    first = said(PICKS, with_par(longitude=-67.332))[0]
    assert first.startswith("PAR is about")
    assert first.endswith("position and signs.")


@pytest.mark.parametrize("source", [SOURCE, (0.5, -76.5, 30.0), (10.0, -75.0, 30.0)])
@pytest.mark.parametrize("waves", ["P", "PS"])
@pytest.mark.parametrize("place", [NO_SOUTH, {"latitude": -13.0, "longitude": -68.0}])
def test_a_true_far_station_is_used(source, waves, place):
    stations = with_par(**place)
    solution = locate(exact_picks(MODEL, source, stations, waves), stations, MODEL).solution
    assert solution.n_phases == 5 * len(waves)
    assert not any("PAR is about" in str(note) for note in solution.notes)


@pytest.mark.parametrize("early_s", [(3600, 3600), (120, 0)])
def test_early_picks_are_blamed_and_not_their_far_station(early_s):
    stations = with_par(longitude=-68.0)
    picks = exact_picks(MODEL, SOURCE, stations)
    picks[8:] = [
        replace(pick, time_s=pick.time_s - s) for pick, s in zip(picks[8:], early_s, strict=True)
    ]
    assert not any("PAR is about" in note for note in said(picks, stations))


def test_near_the_equator_a_lost_sign_shows_in_the_outliers():
    stations = list(network(8, centre=(-0.6, -78.5)))
    picks = exact_picks(MODEL, (-0.62, -78.45, 12.0), stations)
    stations[3] = replace(stations[3], latitude=-stations[3].latitude)
    first = said(picks, stations)[0]
    assert f"S03 do not fit, but would if it were at {-stations[3].latitude:g}°" in first
    with pytest.warns(UserWarning, match="S03 do not fit"):
        locate_catalogue({"a": picks, "b": picks[2:]}, stations, MODEL)
