from importlib.resources import files

import pytest
from obspy.geodetics import FlinnEngdahl

from hypodesk.catalog import places
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.places import describe_place, region_name, towns_within
from hypodesk.language import LANGUAGES, use_language


def test_a_point_off_arica_is_west_of_it():
    # Arica is at 18.48 S, 70.30 W, and a degree of longitude there is 105.6 km.
    place = describe_place(-18.48, -70.6)
    assert place.town == "Arica"
    assert "CHILE" in place.region
    assert place.distance_km == pytest.approx(31.7, abs=1.5)
    assert place.bearing_deg == pytest.approx(270, abs=4)


def test_a_longitude_beyond_180_is_the_same_place():
    place = describe_place(-17, 181)
    assert place == describe_place(-17, -179)
    assert "FIJI" in place.region


def test_places_are_named_in_spanish():
    use_language("es")
    assert str(describe_place(-18.48, -70.6)) == (
        "32 km al O de Arica · región F-E: Cerca de la costa norte de Chile"
    )
    assert region_name(48, 12) == "Alemania"
    assert region_name(2, -102) == "Región del punto triple de Galápagos"  # the last


@pytest.mark.parametrize("language", sorted(set(LANGUAGES) - {"en"}))
def test_every_region_has_a_name_of_its_own(language):
    table = files("hypodesk.resources") / "translations" / f"regions.{language}.tsv"
    rows = [line.split("\t") for line in table.read_text(encoding="utf-8").splitlines()]
    count = len(FlinnEngdahl().names)
    assert [int(number) for number, _ in rows] == list(range(1, count + 1))
    assert len({name for _, name in rows if name.strip()}) == count


def test_towns_come_largest_first_with_their_accents():
    names = [town.name for town in towns_within(Bounds(3, 7, -77, -73), 3)]
    assert names == ["Bogotá", "Cali", "Medellín"]


def test_towns_are_found_on_both_sides_of_180():
    names = {town.name for town in towns_within(Bounds(-22, -16, 177, 186), 50)}
    assert "Suva" in names
    assert any(name.startswith("Nuku") for name in names)


def test_a_damaged_cache_of_towns_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(places, "user_cache_path", lambda name: tmp_path / name)
    read = places._gazetteer.__wrapped__
    parsed = read()
    (kept,) = (tmp_path / "hypodesk").iterdir()
    kept.write_bytes(kept.read_bytes()[:1000])
    read()
    monkeypatch.delattr(places, "_parsed_towns")
    again = read()
    assert again.names == parsed.names and again.town(7) == parsed.town(7)
