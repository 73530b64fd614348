"""From a finished or stopped run to its result."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Floats
from hypodesk.inversion.coupled import Fitted, Unknowns
from hypodesk.inversion.events import Cast, inversion_settings
from hypodesk.inversion.records import Inversion, Stage, Study
from hypodesk.location.chunks import locate_table
from hypodesk.messages import HypodeskError, Message

_SPARE_PER_UNKNOWN = 2


def require_enough(study: Study, cast: Cast, unknowns: Sequence[Unknowns]) -> None:
    spare = int(cast.batch.counts.sum()) - inversion_settings(study).unknowns * len(cast.batch)
    size = sum(len(part.start) for part in unknowns)
    if spare < _SPARE_PER_UNKNOWN * size:
        raise HypodeskError(
            Message(
                "Too few events: once located, these {events} leave {spare} picks to spare for "
                "{size} unknowns, which need at least {needed}. Choose more events.",
                events=len(cast.batch),
                spare=spare,
                size=size,
                needed=_SPARE_PER_UNKNOWN * size,
            )
        )


def variances(fitted: Fitted, combinations: Floats | None = None) -> Floats:
    """Of each unknown, or each row's combination: by the picks' errors or the events' scatter."""
    rows = np.eye(fitted.jacobian.shape[1]) if combinations is None else combinations
    both = (fitted.equations.covariance(), fitted.equations.scattered_covariance())
    return np.max([np.sum(rows @ covariance * rows, axis=1) for covariance in both], axis=0)


def concluded(
    study: Study, fitted: Fitted, notes: Sequence[Message] = (), **more: Any
) -> Inversion:
    """A warning not to trust the run comes first, then `notes` on the result, and last those on
    the picks. `more` gives other fields."""
    notes = (*fitted.notes, *notes, *fitted.stages[0].notes)
    return _inversion(study, fitted.stages, notes=notes, converged=fitted.converged, **more)


def stopped(study: Study, stages: Sequence[Stage]) -> Inversion:
    note = Message(
        "The run was stopped after iteration {number}, unconverged. Its errors are unknown.",
        number=stages[-1].number,
    )
    return _inversion(study, tuple(stages), notes=(note, *stages[0].notes), converged=False)


def _inversion(study: Study, stages: tuple[Stage, ...], **fields: Any) -> Inversion:
    last = stages[-1]
    settings = inversion_settings(study)
    chunks = locate_table(
        study.picks, study.stations, last.model, settings, last.delays, last.by_event(), study.jobs
    )
    table = pd.concat([chunk.solutions for chunk in chunks], ignore_index=True)
    return Inversion(model=last.model, delays=last.delays, solutions=table, stages=stages, **fields)
