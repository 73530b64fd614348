"""Running the appraisals for the window. Each yields reports, of which the last is whole.

All of it belongs on a worker thread. The engines are imported late because they bring numba.
"""

from collections.abc import Generator

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.workspace import appraisal_reports as reports
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.inputs import Inputs, load_engines
from hypodesk.workspace.sketch import Report

Reports = Generator[Report, None, None]


def monte_carlo(inputs: Inputs, at: Hypocentre) -> Reports:
    problem = inputs.problem
    from hypodesk.location.monte_carlo import monte_carlo

    yield reports.of_cloud(monte_carlo(problem, at))


def jackknife(inputs: Inputs, at: Hypocentre) -> Reports:
    problem = inputs.problem
    from hypodesk.location.jackknife import jackknife

    stations = [station for station in inputs.pick_stations() if station]
    yield reports.of_jackknife(jackknife(problem, at), stations)


def subsets(inputs: Inputs, at: Hypocentre) -> Reports:
    problem = inputs.problem
    from hypodesk.location.subsets import subsets

    yield reports.of_subsets(subsets(problem, at))


def likelihood_region(errors: str, inputs: Inputs, at: Hypocentre) -> Reports:
    problem = inputs.problem
    from hypodesk.location.likelihood_regions import likelihood_region

    yield reports.of_region(likelihood_region(problem, at, errors))


def methods(inputs: Inputs, at: Hypocentre) -> Reports:
    problem = inputs.given_problem
    from hypodesk.location.method_comparison import compare_methods

    answers = []
    for answer in compare_methods(problem):
        answers.append(answer)
        yield reports.of_methods(answers, at)


def station_biases(contents: Contents) -> Reports:
    load_engines()
    from hypodesk.location.station_bias import station_biases

    setup, events = contents.setup, contents.events
    first_warning, warnings = None, 0
    for biases in station_biases(
        events.table(), contents.stations, setup.model, setup.settings, contents.delays or None
    ):
        first_warning = first_warning or next(iter(biases.warnings), None)
        warnings += len(biases.warnings)
        yield reports.of_biases(biases, len(events), first_warning, warnings)
