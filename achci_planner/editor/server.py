"""The page's server."""

import asyncio
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

from ..errors import ErrorCode, PlanningError
from ..support.text import LOGGER
from .access import Access
from .workspace import Workspace

try:
    from tornado.httpserver import HTTPServer
    from tornado.netutil import bind_sockets
    from tornado.web import Application
except ImportError:
    _CAUSE = "the editor needs Tornado; install python3-tornado, or run pip install tornado"
    raise PlanningError(ErrorCode.INTERNAL_ERROR, _CAUSE) from None

from . import handlers
from .session import Session

USUAL_PORT = 8642  # a browser keeps unsaved work by port, so it is worth having the same one again
MOST_BYTES = 2**23  # of a message from the page
_ROUTES: list = [
    (r"/", handlers.Index),
    (r"/open", handlers.Ticket),
    (r"/page/([\w.]+\.(?:js|css|svg))", handlers.Source),
    (r"/tiles/([01]?\d)/(\d{1,7})/(\d{1,7})", handlers.Tile),
    (r"/socket", Session),
]


class Server:
    """It listens from the start, and answers during `serve`. Port 0 is the usual or any free one.

    Attributes:
        address: Of the page, with its token.
        ticket: An address that leads there once.
    """

    def __init__(self, workspace: Workspace, host: str, port: int) -> None:
        self._workspace, self._access = workspace, Access(host)
        self._sockets = _listen(host, port)
        name = socket.gethostname() if host in ("0.0.0.0", "::") else host
        root = f"http://{f'[{name}]' if ':' in name else name}:{self._sockets[0].getsockname()[1]}"
        self.address = f"{root}/?token={self._access.token}"
        self.ticket = f"{root}/open?ticket={self._access.ticket}"
        if not self._access.is_local:
            LOGGER.warning("the page is open to the network, and its token travels unencrypted")

    def serve(self, stopping: threading.Event) -> None:
        asyncio.run(self._serve(stopping))

    async def _serve(self, stopping: threading.Event) -> None:
        sessions: set[Session] = set()
        application = Application(
            _ROUTES,
            default_handler_class=handlers.Missing,
            log_function=lambda _: None,  # an address holds the token
            websocket_max_message_size=MOST_BYTES,
            websocket_ping_interval=20,
            access=self._access,
            workspace=self._workspace,
            sessions=sessions,
            commands=ThreadPoolExecutor(1),
        )
        server = HTTPServer(application, max_body_size=1024, idle_connection_timeout=60)
        server.add_sockets(self._sockets)
        try:
            while not stopping.is_set():
                await asyncio.sleep(0.1)
        finally:
            server.stop()
            for session in list(sessions):
                session.close()
                session.on_close()


def _listen(host: str, port: int) -> list[socket.socket]:
    if not host:  # which would mean every interface
        raise PlanningError(ErrorCode.INVALID_INPUT, "host is empty; give an address")
    for choice in [port] if port else [USUAL_PORT, 0]:
        try:
            return bind_sockets(choice, host)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
    message = f"cannot listen on {host}, port {port} ({cause}); choose another host or port"
    raise PlanningError(ErrorCode.INVALID_INPUT, message)
