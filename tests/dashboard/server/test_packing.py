import gzip

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.dashboard.packing import pack
from socialfield.solvers import engine
from tests.dashboard.wire import unpack


@pytest.mark.parametrize("path", ["compiled", "scipy"])
def test_values_of_any_size_and_sign_come_back_to_four_digits_and_gaps_stay(path, monkeypatch):
    monkeypatch.setenv(engine.SETTING, path)
    engine.prepare()
    rng = np.random.default_rng(0)
    values = rng.normal(size=(60, 50)) * 10.0 ** rng.integers(-33, 33, (60, 50))
    values[3, :4] = np.nan, 0, 1, -1
    back = unpack(pack([values.T]))[0].T
    np.testing.assert_allclose(back, values, rtol=5e-5)
    assert back[3, 1:4].tolist() == [0, 1, -1]


def test_narrow_arrays_and_whole_numbers_are_exact_and_the_input_is_untouched():
    sent = [np.linspace(1, 2, 40, dtype=np.float32).reshape(-1, 2), np.arange(600).reshape(3, -1)]
    for back, array in zip(unpack(pack(sent)), sent, strict=True):
        np.testing.assert_array_equal(back, array)


@pytest.mark.parametrize("message", [{}, {"none": np.empty((0, 20)), "words": "é"}])
def test_a_message_without_numbers_comes_back(message):
    np.testing.assert_equal(unpack(pack(message)), message)


@pytest.mark.parametrize(
    "name",
    [
        "compromise",
        "mutual-sympathy",
        "one-sided-dislike",
        "one-sided-sympathy",
        "polarization",
        "trendsetters",
    ],
)
def test_a_run_of_the_lab_is_under_40_kb_and_right_to_the_digits_of_a_hover_label(client, name):
    body, result = load(name).model_dump_json(), simulate(load(name))
    reply = client.post("/api/run", data=body, headers={"Accept-Encoding": "gzip"})
    assert len(reply.data) <= 40_000
    assert gzip.decompress(reply.data) == client.post("/api/run", data=body).data
    run = unpack(gzip.decompress(reply.data))
    for track, truth in zip(run["tracks"], [result.P / result.dx, result.V], strict=False):
        shown = run["traces"][track["trace"]]["meta"]["knee"] * np.sinh(track["frames"])
        np.testing.assert_allclose(shown, truth[:, 0], rtol=5e-4, atol=1e-30)
