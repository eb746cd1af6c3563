"""What is served over plain HTTP: the page's own files, and pictures of the map."""

import asyncio
import json
from pathlib import Path
from typing import Any

from tornado.web import HTTPError, RequestHandler

from ..errors import ErrorCode, PlanningError
from .site import Site
from .tiles import tile
from .workspace import Workspace

_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_FILES = {
    path.name: path for path in Path(__file__).with_name("page").iterdir() if path.suffix in _TYPES
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_NO_TOKEN = "Open the whole address that the editor printed when it started, with its token."


class Guarded(RequestHandler):
    """Every handler is one."""

    @property
    def workspace(self) -> Workspace:
        return self.settings["workspace"]

    def site(self) -> Site:
        if (site := self.workspace.site) is None:
            raise PlanningError(ErrorCode.NO_MAP, self.workspace.waiting)
        return site

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        objection = self.settings["access"].objection(self.request.headers)
        if objection or not self.is_admitted():
            self.send_error(403, cause=objection or _NO_TOKEN)

    def is_admitted(self) -> bool:
        return self.settings["access"].admits(self.get_query_argument("token", ""))

    def write_error(self, status_code: int, **details: Any) -> None:
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(details.get("cause", f"Error {status_code}"))

    def log_exception(self, kind: Any, error: Any, trace: Any) -> None:
        if not isinstance(error, HTTPError):  # whose line would show the token
            super().log_exception(kind, error, trace)


class Missing(Guarded):
    def get(self) -> None:
        raise HTTPError(404)


class Index(Guarded):
    def get(self, name: str = "index.html") -> None:
        if name not in _FILES:
            raise HTTPError(404)
        self.set_header("Content-Type", f"{_TYPES[_FILES[name].suffix]}; charset=utf-8")
        self.finish(_FILES[name].read_bytes())


class Source(Index):
    """The page's code is no secret, and a module cannot pass a token on to its imports."""

    def is_admitted(self) -> bool:
        return True


class Ticket(Guarded):
    def is_admitted(self) -> bool:
        return self.settings["access"].redeem(self.get_query_argument("ticket", ""))

    def get(self) -> None:
        self.redirect(f"/?token={self.settings['access'].token}")


class Tile(Guarded):
    async def get(self, *numbers: str) -> None:
        def draw() -> bytes:
            trial = json.loads(self.get_query_argument("trial", "{}"))
            return tile(self.site().planner_for(trial).floor, *map(int, numbers))

        try:
            picture = await asyncio.to_thread(draw)
        except (PlanningError, ValueError, RecursionError) as error:
            self.send_error(400, cause=str(error))
        else:
            self.set_header("Content-Type", "image/png")
            self.finish(picture)
