"""What a report shows of a located event. It computes, so it belongs on a worker thread."""

from collections.abc import Sequence
from dataclasses import replace

from hypodesk.catalog.solutions import OUR_AGENCY, Solution
from hypodesk.location.results import Location
from hypodesk.workspace.bulletin_text import bulletin_lines, title_lines
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.recall import Recalled
from hypodesk.workspace.scene import Scene


def report_scene(inputs: Inputs, location: Location, others: Sequence[Solution]) -> Scene:
    """The solution itself, wherever the analyst has since put the trial."""
    inputs = inputs.as_solved(location)
    location = _completed(inputs, location)
    solution = location.solution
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
    inputs = inputs.as_solved(location)
    location = _completed(inputs, location)
    compared = inputs.comparisons(location.solution, others)["comparisons"]
    lines = (*title_lines(inputs.event), *bulletin_lines(location, inputs.settings, compared))
    return "".join(f"{line}\n" for line in lines)


def _completed(inputs: Inputs, location: Location) -> Location:
    """A catalogue's solutions keep neither arrivals nor notes, but recalling one finds both."""
    if not isinstance(location, Recalled) or location.solution.arrivals:
        return location
    from hypodesk.location.conclusion import arrivals

    found = arrivals(inputs.problem, location.fit)
    solution = replace(location.solution, arrivals=found, notes=location.notes)
    return replace(location, solution=solution)
