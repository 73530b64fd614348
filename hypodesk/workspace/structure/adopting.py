"""Making a run's result the earth that Locate uses."""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, cast

import pandas as pd

from hypodesk.catalog.solutions import OUR_AGENCY, Solution
from hypodesk.catalog.stations import Delays
from hypodesk.earth.model import VelocityModel
from hypodesk.inversion.records import Study
from hypodesk.location.columns import LOCATED, solution_from_row
from hypodesk.location.recipes import recipe_of
from hypodesk.messages import Message, tr
from hypodesk.workspace.changes import Change, Contents, SetDelays, SetSolutions
from hypodesk.workspace.structure.models import putting_in_force
from hypodesk.workspace.structure.picture import chosen_record
from hypodesk.workspace.structure.runs import Run, study_of


@dataclass(frozen=True, eq=False)
class Adoption:
    model: VelocityModel
    delays: Delays | None = None  # None leaves those in force
    solutions: dict[str, Solution] = field(default_factory=dict)

    @property
    def sentence(self) -> Message:
        if self.delays is None:
            return Message(
                "Locate now uses the model {name}. Run the layered crust from it for its errors "
                "and delays.",
                name=self.model.name,
            )
        return Message(
            "Locate now uses the model {name}. Delays: {delays}. Solutions stored: {count}.",
            name=self.model.name,
            delays=len(self.delays),
            count=len(self.solutions),
        )

    def changes(self, contents: Contents) -> list[Change]:
        settings = replace(contents.setup.settings, fit_vp=False)
        unfitted = replace(contents, setup=replace(contents.setup, settings=settings))
        changes = putting_in_force(unfitted, self.model)
        if self.delays is not None:
            changes.append(SetDelays(self.delays))
        added = {
            name: (*contents.solutions.get(name, ()), solution)
            for name, solution in self.solutions.items()
            if name in contents.events
        }
        return [*changes, SetSolutions(added)]


def can_adopt(run: Run, step: int | None) -> bool:
    if run.method in ("scan", "restarts"):
        return bool(run.records) and run.records[chosen_record(run, step)].model is not None
    return run.method != "checkerboard" and run.inversion is not None


def adoption(contents: Contents, run: Run, step: int | None) -> Adoption:
    """It makes a solution for every event: call it from a worker."""
    if (inversion := run.inversion) is None:
        return Adoption(_named(contents, run, run.records[chosen_record(run, step)].model))
    model = run.tomogram.model if run.tomogram else inversion.model
    if run.method != "joint":
        model = _named(contents, run, model)
    final = replace(study_of(contents, run), model=model, delays=inversion.delays)
    return Adoption(model, inversion.delays, _solutions(final, inversion.solutions))


def _named(contents: Contents, run: Run, model: VelocityModel) -> VelocityModel:
    """Under a name of its own, so that the toolbar tells one result from the next."""
    taken = {each.name: each for each in contents.models}
    versions = (replace(cast(Any, model), name=_name(run.method, n)) for n in count(1))
    return next(version for version in versions if taken.get(version.name, version) == version)


def _name(method: str, number: int) -> str:
    """In the analyst's language, as a name that they had typed would be."""
    return {
        "crust": tr("crust {number}", number=number),
        "scan": tr("scan {number}", number=number),
        "restarts": tr("restarts {number}", number=number),
        "tomography": tr("tomography {number}", number=number),
    }[method]


def _solutions(study: Study, table: pd.DataFrame) -> dict[str, Solution]:
    from hypodesk.inversion.events import inversion_settings

    recipe = recipe_of(inversion_settings(study), study.model, study.delays)
    rows: Any = table[table["status"] == LOCATED].to_dict("records")
    return {row["event"]: solution_from_row(row, agency=OUR_AGENCY, recipe=recipe) for row in rows}
