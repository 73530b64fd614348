"""Running the command line in this process."""

import csv
import io
import json

from click.testing import CliRunner

from hypodesk.cli.main import main


def run(*arguments):
    return CliRunner().invoke(
        main, list(map(str, arguments)), env={"HYPODESK_TRACEBACK": "1"}, catch_exceptions=False
    )


def located(*arguments, form):
    result = run("locate", *arguments, "--format", form)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def as_rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def locate_csv(*arguments):
    return as_rows(located(*arguments, form="csv"))


def locate_json(*arguments):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(located(*arguments, form="json"), parse_constant=refuse)["solutions"]
