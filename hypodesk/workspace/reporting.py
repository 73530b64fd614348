"""What a report shows of a located event. It computes, so it belongs on a worker thread."""

from collections.abc import Sequence

from hypodesk.catalog.solutions import OUR_AGENCY, Solution
from hypodesk.location.results import Location
from hypodesk.workspace.bulletin_text import bulletin_lines, title_lines
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.scene import Scene


def report_scene(inputs: Inputs, location: Location, others: Sequence[Solution]) -> Scene:
    """The solution itself, wherever the analyst has since put the trial."""
    inputs, solution = inputs.as_solved(location), location.solution
    fields = inputs.comparisons(solution, others)
    for curve in inputs.misfit_curves(solution.hypocentre):
        fields |= curve
    return Scene(
        event=inputs.event,
        picks=inputs.picks,
        pick_stations=inputs.pick_stations(),
        stations=inputs.stations,
        model=location.model,
        settings=inputs.settings,
        trial=solution.hypocentre,
        fit=location.fit,
        scoring=inputs,
        location=location,
        others=tuple(others),
        wadati=location.wadati,
        **fields,
    )


def of_agencies(others: Sequence[Solution]) -> list[Solution]:
    """Without the analyst's earlier attempts."""
    return [other for other in others if other.agency != OUR_AGENCY]


def bulletin(inputs: Inputs, location: Location, others: Sequence[Solution]) -> str:
    compared = inputs.as_solved(location).comparisons(location.solution, others)["comparisons"]
    lines = (*title_lines(inputs.event), *bulletin_lines(location, inputs.settings, compared))
    return "".join(f"{line}\n" for line in lines)
