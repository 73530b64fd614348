"""Uhrhammer's analysis: what one source's readings fix, and which of them matter."""

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.ray_kernels import TIME
from hypodesk.messages import HypodeskError, Message
from hypodesk.network.precision import precision
from hypodesk.network.readings import Readings
from hypodesk.network.records import REASONS, SourceAnalysis, Status, Survey


def analyse(stations: StationSet, source: Floats, survey: Survey) -> SourceAnalysis:
    linear, readings = precision(stations, source, survey), Readings(stations, survey)
    if linear.status[0] != Status.LOCATABLE:
        reason = REASONS[Status(linear.status[0])]
        raise HypodeskError(Message("This source cannot be located: {reason}.", reason=reason))
    sources = linear.sources[:1]
    table = readings.traced(sources)
    design = readings.weighted_design(sources, table)[0]
    inverse = np.linalg.inv(np.einsum("swj,swk->jk", design, design))
    # By station: how a fractional error in its travel times moves the solution.
    shifts = np.einsum("swj,sw->sj", design, table[0, ..., TIME] / readings.errors_s) @ inverse
    of_model = survey.settings.model_error**2 * shifts.T @ readings.correlation() @ shifts
    covariance = np.zeros((4, 4))
    covariance[np.ix_(readings.unknowns, readings.unknowns)] = inverse + of_model
    sigmas = np.sqrt(np.where(np.diag(covariance) > 0, np.diag(covariance), np.nan))
    own = np.einsum("swj,jk,svk->swv", design, inverse, design)
    importance, heard = np.einsum("sww->sw", own), np.flatnonzero(readings.heard(sources, table)[0])
    return SourceAnalysis(
        covariance=covariance,
        correlation=covariance / np.outer(sigmas, sigmas),
        readings=tuple((i, WAVES[wave]) for i in heard.tolist() for wave in readings.waves),
        importance=importance[heard].ravel(),
        station_importance=importance.sum(axis=1),
        station_share=np.clip(1 - np.linalg.det(np.eye(len(readings.waves)) - own), 0, 1),
    )
