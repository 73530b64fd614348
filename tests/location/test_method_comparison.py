from hypodesk import Settings, half_space
from hypodesk.location.method_comparison import compare_methods
from hypodesk.location.problem import Problem
from hypodesk.location.settings import METHODS
from hypodesk.location.solve import finish
from support.forward import offset
from support.synthetic import CENTRE, CRUST, exact_picks, miss_km, network

STATIONS = network(8)
SOURCE = (*offset(CENTRE, 12, -9), 11.0)


def test_every_method_that_suits_layers_finds_the_event():
    picks = exact_picks(CRUST, SOURCE, STATIONS)
    answers = finish(compare_methods(Problem(picks, STATIONS, CRUST, Settings(model_error=0))))
    assert [a.method for a in answers] == [m for m in METHODS if m != "published"]
    for method, solution, failure in answers:
        assert failure is None
        assert solution.recipe["settings"]["method"] == method
        assert miss_km(solution.hypocentre, SOURCE) < 0.3


def test_a_refusal_does_not_stop_the_others():
    model = half_space(6.0)
    answers = list(
        compare_methods(Problem(exact_picks(model, SOURCE, STATIONS, "P"), STATIONS, model))
    )
    assert [a.method for a in answers] == list(METHODS)
    (refused,) = (a for a in answers if a.solution is None)
    assert refused.method == "circles"
    assert "Wadati" in str(refused.failure)
