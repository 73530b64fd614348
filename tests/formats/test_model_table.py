import pytest

from hypodesk.messages import HypodeskError


@pytest.mark.parametrize(
    ("text", "gradient", "noted"),
    [
        ("depth,vp,vs\n0,5,3\n10,6,3.5", False, False),
        ("depth,vp,vs,vp_grad\n0,5,3,0\n10,6,3.5,0", False, False),
        ("depth,vp,vs,vp_grad\n0,5,3,0.1\n10,6,3.5,0", True, True),
        ("depth,vp,vs,gradient\n0,5,3,0.1\n10,6,3.5,0", True, True),
        ("depth,vp,vs\n0,5,3\n10,6,3.5\n10,7,4", True, True),
        ("depth,vp,vs,gradient\n0,5,3,true\n10,6,3.5,true", True, False),
        ("depth,vp,vs,vp_grad,gradiente\n0,5,3,0.1,No\n10,6,3.5,0,", False, False),
    ],
)
def test_nodes_or_layers(read_text, text, gradient, noted):
    dataset = read_text(text)
    (model,) = dataset.models
    assert (model.gradient, bool(dataset.notes)) == (gradient, noted)
    assert len(model.vp) == text.count("\n")


def test_a_gradient_that_stops_short_of_the_next_row_ends_in_a_jump(read_text):
    (model,) = read_text("top,vp,vs,vp_grad\n0,5,2.5,0.1\n10,8,4.5,0").models
    assert (model.top_km, model.vp, model.vs) == ((0, 10, 10), (5, 6, 8), (2.5, 3, 4.5))


@pytest.mark.parametrize("cells", [("yes", "no"), ("steep", "")])
def test_an_unclear_gradient_column_is_an_error(read_text, cells):
    with pytest.raises(HypodeskError, match="gradient"):
        read_text("top,vp,gradient\n0,5,{}\n10,6,{}".format(*cells))


def test_marked_interfaces(read_text):
    (model,) = read_text("depth,vp,disc\n0,5,\n20,6,B\n40,7,Moho").models
    assert (model.conrad_km, model.moho_km) == (20, 40)
