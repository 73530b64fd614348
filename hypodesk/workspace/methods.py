"""What the window calls the methods, norms and ellipses, and what it says of each."""

from hypodesk.location.settings import Settings
from hypodesk.messages import Message, tr

METHOD_TITLES = {
    "geiger": Message("Geiger"),
    "posterior": Message("Posterior"),
    "grid": Message("Grid search"),
    "multistart": Message("Multi-start"),
    "annealing": Message("Simulated annealing"),
    "genetic": Message("Genetic search"),
    "circles": Message("Circles"),
    "published": Message("As published"),
}
METHOD_HINTS = {
    "geiger": Message("Damped steps from a start to the least misfit. The usual choice."),
    "posterior": Message("The probability of every hypocentre. Best outside the network."),
    "grid": Message("Tries a grid of hypocentres, then finer ones around the best."),
    "multistart": Message("Descends from many random starts, and keeps the best."),
    "annealing": Message("A random walk that settles as it cools."),
    "genetic": Message("Breeds a population of hypocentres towards the best fit."),
    "circles": Message("Where the circles of each station's distance meet. It needs S picks."),
    "published": Message("Jiménez and Olcese's simplified geometry, for teaching and checking."),
}
NORM_HINTS = {
    "robust": Message("Least squares, after gross misreadings are found and set aside."),
    "l2": Message("Least squares on every pick. One misreading can move the event."),
    "l1": Message("Least absolute residuals: large ones count for less."),
    "1.25": Message("Between L1 and L2."),
}
ELLIPSE_TITLES = {
    "model": Message("With model error"),
    "flinn": Message("Flinn"),
    "jordan-sverdrup": Message("Jordan-Sverdrup"),
}
PHASE_TITLES = {"PS": Message("P and S"), "P": Message("P only"), "S": Message("S only")}


def norm_title(norm: str) -> str:
    return tr("Robust") if norm == "robust" else "L" + norm.removeprefix("l")


def takes_a_start(settings: Settings) -> bool:
    """The searches and the circles go the same way wherever the trial is."""
    return settings.method in ("geiger", "published", "posterior")
