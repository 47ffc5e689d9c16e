"""Compression, caching, security headers and the path prefix."""

import gzip
import re

import pytest

from socialfield import SocialFieldError, load
from socialfield.dashboard import factory
from socialfield.dashboard.factory import create_app
from socialfield.dashboard.server import static_files
from socialfield.dashboard.server.prefix import PREFIX_SETTING

GZIP = {"Accept-Encoding": "gzip"}


def linked(client, page="/"):
    return re.findall(r'(?:src|href)="([^"]+)"', client.get(page).text)


def test_static_files_are_compressed_once_and_kept_by_the_browser(client, monkeypatch):
    paths, calls, compress = linked(client), [], gzip.compress
    monkeypatch.setattr(static_files, "_compressed", {})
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
