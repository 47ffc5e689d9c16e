"""Compression, caching, security headers, checks of callbacks and the path prefix."""

import gzip
import re

import pytest
from dash import ALL, Dash, Input, Output, State, html

from socialfield import SocialFieldError, load
from socialfield.dashboard import factory
from socialfield.dashboard.factory import create_app
from socialfield.dashboard.server import middleware
from socialfield.dashboard.server.addresses import PREFIX_SETTING
from socialfield.dashboard.server.admission import AdmissionQueue

GZIP = {"Accept-Encoding": "gzip"}


def linked(client, page="/"):
    return re.findall(r'(?:src|href)="([^"]+)"', client.get(page).text)


def test_static_files_are_compressed_once_and_kept_by_the_browser(client, monkeypatch):
    paths, calls, compress = linked(client), [], gzip.compress
    monkeypatch.setattr(middleware, "_compressed", {})
    monkeypatch.setattr(gzip, "compress", lambda raw, *_, **__: calls.append(1) or compress(raw, 1))
    for path in paths * 2:
        with client.get(path, headers=GZIP) as packed, client.get(path) as plain:
            assert gzip.decompress(packed.data) == plain.data, path
            assert packed.cache_control.max_age > 10**7, path
            assert (packed.content_encoding, plain.content_encoding) == ("gzip", None)
            assert "Accept-Encoding" in plain.vary
    assert len(calls) == len(set(paths)) > 10


def test_a_changed_asset_gets_a_new_address(tmp_path, monkeypatch):
    monkeypatch.setattr(factory, "ASSETS", tmp_path)
    addresses = set()
    for content in ("one", "two"):
        (tmp_path / "module.js").write_text(content)
        addresses.add(create_app().get_asset_url("module.js"))
    assert len(addresses) == 2


@pytest.mark.parametrize("path", ["/", "/health", "/api/run", "/nowhere", "/_dash-layout"])
def test_every_reply_has_the_security_headers(client, path):
    headers = client.get(path).headers
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["X-Frame-Options"] == "SAMEORIGIN"
    assert headers["Referrer-Policy"] == "same-origin"
    assert "default-src 'self'" in headers["Content-Security-Policy"]


def test_only_an_embedded_page_may_be_framed_by_others(client):
    headers = client.get("/?embed=1").headers
    assert "X-Frame-Options" not in headers
    assert "frame-ancestors *" in headers["Content-Security-Policy"]


def test_debug_mode_stays_off_whatever_the_environment_says(monkeypatch):
    for name in ("FLASK_DEBUG", "DASH_DEBUG"):
        monkeypatch.setenv(name, "true")
    server = create_app().server
    assert not server.debug
    assert '"ui":false' in server.test_client().get("/").text


@pytest.mark.parametrize("arriving", ["/course/soc", ""], ids=["kept", "cut off"])
def test_a_prefix_works_whether_or_not_the_proxy_cuts_it_off(monkeypatch, arriving):
    monkeypatch.setenv(PREFIX_SETTING, "course/soc")
    client = create_app().server.test_client()
    assert all(path.startswith("/course/soc/") for path in linked(client, f"{arriving}/phases"))
    assert client.get(f"{arriving}/health").text == "OK"
    assert (
        client.post(f"{arriving}/api/run", json=load("compromise").model_dump()).status_code == 200
    )


@pytest.mark.parametrize("prefix", ["http://host/course", "/a/../b", '/"><b>'])
def test_a_prefix_that_is_no_plain_path_is_refused(prefix):
    with pytest.raises(SocialFieldError, match="plain path"):
        create_app(prefix)


CALLBACKS = "/_dash-update-component"
CALL = {
    "output": "sum.children",
    "outputs": {"id": "sum", "property": "children"},
    "inputs": [[{"id": {"term": k}, "property": "value", "value": k} for k in (1, 2)]],
    "state": [{"id": "start", "property": "value", "value": 10}],
    "changedPropIds": [],
}


@pytest.fixture(scope="module")
def adder():
    """A client of an app whose one callback computes in its turn, and that app's queue."""
    app, queue = Dash(__name__), AdmissionQueue(at_once=1)
    app.layout = html.Div()
    middleware.install(app)
    wiring = Output("sum", "children"), Input({"term": ALL}, "value"), State("start", "value")
    app.callback(*wiring)(lambda terms, start: queue.shared("sum", lambda: sum(terms, start)))
    return app.server.test_client(), queue


def test_a_callback_is_admitted_like_a_run(adder):
    client, queue = adder
    assert client.post(CALLBACKS, json=CALL).json["response"] == {"sum": {"children": 13}}
    with queue.one():
        refusal = client.post(CALLBACKS, json=CALL)
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "1")


@pytest.mark.parametrize("key", CALL)
@pytest.mark.parametrize(
    "value", [None, 5, "other", {}, [5], [[[]]], [{"id": "other", "property": "value"}]], ids=str
)
def test_a_callback_with_a_malformed_part_is_a_400(adder, key, value):
    assert adder[0].post(CALLBACKS, json=CALL | {key: value}).status_code == 400


@pytest.mark.parametrize("body", ["", "{", "null", "[]", "{}", "[" * 100_000], ids=lambda b: b[:4])
def test_a_body_that_is_no_callback_is_a_400(adder, body):
    assert adder[0].post(CALLBACKS, data=body, content_type="application/json").status_code == 400


def test_a_compressed_callback_is_refused(adder):
    assert (
        adder[0].post(CALLBACKS, json=CALL, headers={"Content-Encoding": "gzip"}).status_code == 415
    )
