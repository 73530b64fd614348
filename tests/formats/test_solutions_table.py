import pytest

from hypodesk.catalog.times import from_fields

PLACE = "latitud (º),longitud (º),profundidad (km)"


@pytest.mark.parametrize(
    ("text", "agency"),
    [
        (
            "FECHA_UTC;HORA_UTC;LATITUD;LONGITUD;PROFUNDIDAD;FECHA_CORTE\n20010203;34528;1;2;3;",
            "IGP",
        ),
        (f"fecha UTC,hora UTC,{PLACE},magnitud (M)\n2001-02-03,03:45:28,1,2,3,4", "IGP"),
        (f"fecha,hora,{PLACE},magnitud\n2001-02-03,03:45:28,1,2,3,4", "data"),
        (
            "time,latitude,longitude,depth,mag,magType,net,id,updated,place,locationSource\n"
            '2001-02-03T03:45:28Z,1,2,3,4,mb,us,us1,,"A, B",guc',
            "USGS",
        ),
    ],
)
def test_an_agencys_form_gives_its_name(read_text, text, agency):
    (solution,) = read_text(text).solutions
    assert solution.agency == agency
    assert solution.hypocentre.time_s == from_fields(2001, 2, 3, 3, 45, 28)


def test_a_historical_catalogue(read_text):
    dataset = read_text(
        f"fecha UTC,hora UTC,{PLACE},magnitud (mb),magnitud (Ms),magnitud (Mw)\n"
        "20/07/1586,00:00:00,1,2,3,6,7,8\n-/03/1500,00:00:00,1,2,3,6,7,-\n"
        "-/-/1400,00:00:00,1,2,3,6,-,-\n"
    )
    assert [(s.hypocentre.time_s, s.magnitude) for s in dataset.solutions] == [
        (from_fields(1586, 7, 20), 8),
        (from_fields(1500, 3, 1), 7),
        (from_fields(1400, 1, 1), 6),
    ]
    assert [(note.line, note.skipped) for note in dataset.notes] == [(1, False), (3, False)]
