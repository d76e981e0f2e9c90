from types import SimpleNamespace

import pytest

from fluxbench.runner.coverage import Cover


def hits_of(cover, *samples):
    hits = []
    for values in samples:
        cover.sample(SimpleNamespace(cover=lambda *hit: hits.append(hit)), *values)
    return hits


def test_a_cross_has_a_bin_for_each_possible_combination():
    cover = Cover("seek", range(3), ("in", "out"), joint=" to ", impossible=[(1, None), (0, "out")])
    assert cover.bins == ["0 to in", "2 to in", "2 to out"]
    hits = hits_of(cover, (2, "in"), (1, "in"), (7, "in"), (2, "in"))
    assert hits == [("seek", "2 to in")] * 2


def test_two_parts_may_use_one_name():
    first, second = Cover("side", (0, 1)), Cover("side", ("top",))
    assert (first.bins, second.bins) == (["0", "1"], ["top"])
    assert hits_of(second, (0,), ("top",)) == [("side", "top")]


def test_a_mistake_in_the_plan_is_refused():
    with pytest.raises(ValueError, match="has no bin 2"):
        Cover("side", (0, 1), excluded={"2": "A disk has two sides"})
    with pytest.raises(TypeError, match="takes 2 values"):
        hits_of(Cover("seek", (0, 1), (0, 1)), (0,))
