"""Joint hypocentre determination (Douglas 1967): hypocentres, and a delay per station and wave."""

from collections.abc import Generator

from hypodesk.inversion.coupled import couple
from hypodesk.inversion.delays import StationDelays
from hypodesk.inversion.events import choose_events
from hypodesk.inversion.records import ITERATIONS, Inversion, Stage, Study
from hypodesk.inversion.results import concluded, require_enough, variances


def joint(
    study: Study, reference: str | None = None, max_iterations: int = ITERATIONS
) -> Generator[Stage, None, Inversion]:
    """The P delays have a mean of zero, or are zero at the `reference` station."""
    cast = choose_events(study, held=False)
    delays = StationDelays(study, cast, reference)
    require_enough(study, cast, [delays])
    fitted = yield from couple(study, [delays], cast.noting(delays.notes), max_iterations)
    return concluded(study, fitted, delay_support=delays.support(variances(fitted)))
