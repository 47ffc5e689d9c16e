"""What travels between the server and the page."""

import re

import numpy as np

from socialfield.dashboard.packing import Noise, pack


def test_the_page_reads_gaps_signs_tails_and_exact_arrays(visit):
    rng = np.random.default_rng(0)
    rough = rng.normal(size=(7, 30)) * 10.0 ** rng.integers(-30, 30, (7, 30))
    rough[2, 3:6] = np.nan, 0, 1
    smooth = np.exp(-np.outer(np.linspace(0, 1, 50), np.linspace(0, 8, 40) ** 2))
    sent = {"rough": rough, "smooth": smooth, "narrow": rough[:, 2:4], "empty": np.empty((3, 0))}
    dots = rng.uniform(-2, 3, (9, 20))
    page = visit("/health")
    back = page.evaluate(
        """async ([script, bytes]) => {
            const message = (await import(script)).unpack(Uint8Array.from(bytes).buffer);
            return Object.values(message).map((rows) => rows.map((row) => Array.from(row)));
        }""",
        [script_address(page, "packing.js"), list(pack({"dots": Noise(dots, 0.01)} | sent))],
    )
    np.testing.assert_allclose(back.pop(0), dots, atol=0.00501)
    for found, array in zip(back, sent.values(), strict=True):
        np.testing.assert_allclose(np.array(found, float), array, rtol=5e-5)
    np.testing.assert_array_equal(np.array(back[2], float), sent["narrow"].astype(np.float32))


def script_address(page, name):
    index = page.request.get(page.url.removesuffix("health")).text()
    return re.search(r'"([^"]+)/main\.mjs', index)[1] + f"/js/{name}"


def test_the_first_load_of_the_lab_is_under_two_and_a_half_megabytes(lab):
    lab.curves()
    sizes = lab.page.evaluate("performance.getEntries().map((it) => it.encodedBodySize ?? 0)")
    assert 1_000_000 < sum(sizes) < 2_500_000, sum(sizes)
