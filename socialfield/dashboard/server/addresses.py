"""Where other devices find this server: its addresses, and its path behind a proxy."""

import ipaddress
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import ifaddr

from socialfield.errors import SocialFieldError

PREFIX_SETTING = "SOCIALFIELD_PREFIX"
PUBLIC_SETTING = "SOCIALFIELD_PUBLIC_URL"
# Interfaces to containers, virtual machines and VPNs, which a phone in the room is seldom on.
_VIRTUAL = re.compile(
    r"^(docker|br-|veth|virbr|lx[cd]br|podman|cni|vmnet|vbox|u?tun|tap|wg|zt)"
    r"|tailscale|virtual|vmware|vpn",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Reach:
    """A server's public address and listener. Under another WSGI server, `host` is unknown."""

    public_url: str = ""
    host: str = ""
    port: int = 0

    def on_network(self, prefix: str) -> dict[str, str]:
        """Each address on a network and its interface's name, with the likeliest first.

        They are listed anew each time, since a laptop may have joined another network.
        """
        if not self.host:
            return {}
        bound = ipaddress.ip_address(self.host)
        found = [
            (ipaddress.ip_address(each.ip if isinstance(each.ip, str) else each.ip[0]), adapter)
            for adapter in ifaddr.get_adapters()
            for each in adapter.ips
        ]
        found.sort(key=lambda it: (it[0].is_link_local, bool(_VIRTUAL.search(it[1].nice_name))))
        return {
            http_address(str(ip), self.port, prefix): adapter.nice_name
            for ip, adapter in found
            if (ip == bound or (bound.is_unspecified and ip.version == bound.version))
            and not ip.is_loopback
            and not (ip.version == 6 and ip.is_link_local)  # browsers cannot open these
        }


def http_address(host: str, port: int, prefix: str = "/") -> str:
    """A URL, with an IPv6 host in brackets."""
    return f"http://[{host}]:{port}{prefix}" if ":" in host else f"http://{host}:{port}{prefix}"


def is_loopback(host: str) -> bool:
    """Whether a name or address leads only to the computer that uses it."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return f".{host}".endswith(".localhost")


def in_container() -> bool:
    """Whether the interfaces may be a container's, and not the computer's."""
    return any(Path(mark).exists() for mark in ("/.dockerenv", "/run/.containerenv"))


def checked_public_url(url: str, prefix: str) -> str:
    """With a slash at its end. Without a path of its own it gets the prefix."""
    if not (url := url.strip()):
        return ""
    try:
        parts = urlsplit(url)
        is_plain = parts.hostname and parts.port != 0 and not re.search(r"[\s?#@]", url)
    except ValueError:
        is_plain = False
    if not is_plain or parts.scheme not in ("http", "https"):
        raise SocialFieldError(
            "The public address must be like https://example.org/course/ or "
            f"http://192.168.1.20:8050/, not {url!r}."
        )
    return url.rstrip("/") + ("/" if parts.path.strip("/") else prefix)


def checked_prefix(prefix: str) -> str:
    """With a slash at both ends."""
    parts = [part for part in prefix.strip().split("/") if part]
    if not all(re.fullmatch(r"[A-Za-z0-9_~-][A-Za-z0-9._~-]*", part) for part in parts):
        raise SocialFieldError(
            f"The prefix must be a plain path, such as /course/, not {prefix!r}."
        )
    return "/".join(["", *parts, ""])


def under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Some proxies cut the prefix off a request and some leave it on, so both are answered."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if f"{environ['PATH_INFO']}/".startswith(prefix):
            environ["PATH_INFO"] = f"/{environ['PATH_INFO'][len(prefix) :]}"
        return application(environ, start_response)

    return answer
