import pytest

from support.command import run


@pytest.mark.parametrize(
    ("table", "flag"),
    [
        ("station,date,P,S\nA,03/04/2020,10:00:01,", "(--date-order dmy|mdy)"),
        ("station,date,P local\nA,2020-04-03,10:00:01", "(--time-zone Lima)"),
        ("station,phase,when\nA,P,2020-04-03T10:00:01", "(--column picks.time=HEADING)"),
    ],
)
def test_a_question_about_a_file_names_the_flag_that_answers_it(tmp_path, table, flag):
    (path := tmp_path / "picks.csv").write_text(table)
    result = run("locate", path)
    assert result.exit_code == 1 and flag in result.stderr
