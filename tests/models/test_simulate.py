"""The result of a run, and getting ready for one."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.formats.presets import PRESETS
from socialfield.models.line.frames import frames_at
from tests import reference


def test_the_arrays_have_their_shapes_and_are_read_only():
    result = simulate(load("compromise").with_values(frames=5, points=7))
    assert result.t.tolist() == [0, 150, 300, 450, 600]
    for array in (result.P, result.K, result.Q, result.V):
        assert array.shape == (5, 2, 7)
        assert not array.flags.writeable


def test_a_name_is_not_a_scenario():
    with pytest.raises(TypeError, match=r"socialfield\.load"):
        simulate("compromise")


def test_runs_in_threads_do_not_disturb_each_other():
    scenarios = [load(name).with_values(L1=1.5) for name in PRESETS] * 2
    with ThreadPoolExecutor(4) as pool:
        for scenario, result in zip(scenarios, pool.map(simulate, scenarios), strict=True):
            assert np.array_equal(result.P, simulate(scenario).P)


@pytest.mark.parametrize("equation", ["boltzmann", "fokker-planck"])
@pytest.mark.parametrize("frames", [[0], [0, 0, 7, 7, 200], [150]])
def test_frames_at_any_ascending_times(frames, equation):
    result = simulate(load("compromise").with_values(equation=equation))
    found = frames_at(result.scenario, result.t[frames])
    assert reference.distance(found, result.P[frames]) < 1e-4
