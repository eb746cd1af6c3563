"""Who may use the page. It can move a robot, and any web site can aim a browser at its port."""

import ipaddress
import secrets
import socket
from collections.abc import Mapping
from urllib.parse import urlsplit


class Access:
    def __init__(self, host: str) -> None:
        self.token = secrets.token_urlsafe(24)
        # Other users can read a browser's command line, so that gets a pass for one visit.
        self.ticket = secrets.token_urlsafe(24)
        address = _as_address(host)
        self.is_local = address.is_loopback if address else host == "localhost"
        self._names = {"localhost", host.lower()}
        if not self.is_local:
            machine = socket.gethostname().lower()
            self._names |= {machine, f"{machine}.local"}

    def objection(self, headers: Mapping[str, str]) -> str:
        """Why a request is refused whatever its token, or empty.

        A site can make its own name point at this machine, but it cannot have an address as its
        name. The port is not looked at, as a tunnel changes it.
        """
        host = headers.get("Host", "")
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            name = ""
        address = _as_address(name)
        if not (name in self._names or (address and (address.is_loopback or not self.is_local))):
            return "The page is not served under this host name."
        if headers.get("Origin") not in (None, f"http://{host}", f"https://{host}"):
            return "The page takes no requests from other sites."
        return ""

    def admits(self, token: str) -> bool:
        return secrets.compare_digest(token.encode(), self.token.encode())

    def redeem(self, ticket: str) -> bool:
        if is_right := secrets.compare_digest(ticket.encode(), self.ticket.encode()):
            self.ticket = secrets.token_urlsafe(24)
        return is_right


def _as_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None
