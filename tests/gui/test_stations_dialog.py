import pytest

from support.data_dialogs import command, drop


@pytest.fixture
def table(analyst, tmp_path):
    (path := tmp_path / "stations.csv").write_text(
        "station,latitude,longitude,elevation_m\nALTO,-12.123456789,-77.5,10.4\nBAJO,-13,-76,0"
    )
    drop(analyst, path)
    command(analyst, "stations")
    return analyst.find("station_table")


def test_letters_serve_for_signs_and_an_untouched_row_keeps_its_digits(analyst, table):
    assert table.item(0, 1).text() == "-12.12346"
    table.item(1, 1).setText("12.946S")
    table.item(1, 2).setText("75,32 O")
    analyst.find("stations_dialog").accept()
    alto, bajo = analyst.workspace.contents.stations
    assert (alto.latitude, alto.elevation_m) == (-12.123456789, 10.4)
    assert (bajo.latitude, bajo.longitude) == (-12.946, -75.32)


def test_an_elevation_that_could_be_thousands_is_not_guessed(analyst, table):
    table.item(1, 3).setText("2.880")
    analyst.find("stations_dialog").accept()
    assert "thousands" in analyst.find("station_problem").text()


def test_rows_that_a_search_hides_are_not_removed(analyst, table):
    analyst.find("station_search").setText("baj")
    table.selectAll()
    analyst.click("remove_stations")
    analyst.find("stations_dialog").accept()
    assert [station.code for station in analyst.workspace.contents.stations] == ["ALTO"]
