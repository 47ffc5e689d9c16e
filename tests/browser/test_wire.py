"""What travels between the server and the page."""

import re

import pytest

from socialfield import load


@pytest.mark.parametrize(("name", "share"), [("compromise", 0.45), ("small-crowd", 1)])
def test_a_compact_film_is_smaller_and_comes_back_to_the_last_bit(visit, name, share):
    page = visit("/health")
    plain, compact, same = page.evaluate(
        """async ([script, body]) => {
            const { expand } = await import(script);
            const ask = (route) => fetch(route, {method: "POST", body});
            const replies = [await ask("api/run"), await ask("api/run?compact=1")];
            const [one, other] = await Promise.all(replies.map((it) => it.arrayBuffer()));
            const back = new Uint8Array(expand(other));
            const same = new Uint8Array(one).every((byte, k) => byte === back[k]);
            return [...replies.map((it) => Number(it.headers.get("Content-Length"))), same];
        }""",
        [script_address(page, "compact.js"), load(name).model_dump_json()],
    )
    assert same
    assert compact < share * plain


def script_address(page, name):
    index = page.request.get(page.url.removesuffix("health")).text()
    return re.search(r'"([^"]+)/main\.mjs', index)[1] + f"/js/{name}"


def test_the_first_load_of_the_lab_is_under_two_and_a_half_megabytes(lab):
    lab.curves()
    sizes = lab.page.evaluate("performance.getEntries().map((it) => it.encodedBodySize ?? 0)")
    assert 1_000_000 < sum(sizes) < 2_500_000, sum(sizes)
