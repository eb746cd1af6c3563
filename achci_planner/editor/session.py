"""One open page, on a WebSocket.

The page sends {id, kind, beat, ...} and gets {id, result} or {id, error}. It is told
{kind, news} when the site, a file or the robot changes, and a beat several times a second.
"""

import asyncio
import json
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from typing import Any

from tornado.log import app_log
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from ..deadline import as_deadline
from ..errors import ErrorCode, PlanningError
from ..formats.graphs import save_graph
from ..formats.missions import save_mission
from ..mission import DETAILS, Mission
from ..support import checks
from ..support.options import MISSION_OPTIONS
from .edited_file import as_text
from .graph_wire import PageGraph
from .handlers import Guarded
from .preview import preview, viewpoints
from .wire import Json, described, mission_from_page

MOST_PAGES = 16
_BEAT_SECONDS = 0.2
_LATE_SECONDS = 3.0
_FIELDS = {"waypoint": described(DETAILS), "mission": described(MISSION_OPTIONS)}


class Session(Guarded, WebSocketHandler):
    def open(self, *_: str, **__: str) -> None:
        self._deadline, self._planning = as_deadline(None), ThreadPoolExecutor(1)
        self._graph, self._stage = PageGraph(self.workspace.file.limits), ""
        self._tasks: set[asyncio.Future[None]] = set()
        if len(self.settings["sessions"]) >= MOST_PAGES:
            self.close(1013, f"{MOST_PAGES} pages are open already; close one")
            return
        self.settings["sessions"].add(self)
        self.set_nodelay(True)
        self._begin(self._keep_informed())

    def on_close(self) -> None:
        self.settings["sessions"].discard(self)
        if hasattr(self, "_planning"):
            self._deadline.cancel()
            self._planning.shutdown(wait=False)

    def on_message(self, message: str | bytes) -> None:
        try:
            request = json.loads(message)
            number = checks.integer("id", request["id"], 0, 2**53)
        except (ValueError, TypeError, KeyError, RecursionError, PlanningError):
            self.close(1007, "this is no request")
        else:
            self._begin(self._answer(number, request))

    def _job(self, request: Json) -> tuple[Executor | None, Callable[[], Any]]:
        """What to do, and on which thread. The robot's commands keep their order."""
        kind, file, commands = request.get("kind"), self.workspace.file, self.settings["commands"]

        def mission() -> Mission:
            return mission_from_page(request.get("mission"), file.limits)

        if kind == "graph":
            self._graph.take(request)
            return None, lambda: None
        lanes, versions = self._graph.latest, (request.get("version"), request.get("agreed"))
        if kind in ("plan", "viewpoints", "abandon"):
            self._deadline.cancel()
            self._deadline, self._stage = as_deadline(None), ""
        if kind == "abandon":
            return None, lambda: None
        if kind == "plan":
            work = partial(preview, self.site(), request, lanes, self._deadline, self._on_stage)
            return self._planning, work
        if kind == "viewpoints":
            return self._planning, partial(viewpoints, self.site(), request, self._deadline)
        if kind == "save":
            return None, lambda: file.save(mission(), *versions)
        if kind == "save graph":
            return None, lambda: self.workspace.graph.save(
                lanes(), *versions, file.objection_to(lanes())
            )
        if kind == "export":
            return None, lambda: as_text(save_mission, mission(), "mission.yaml")
        if kind == "export graph":
            return None, lambda: as_text(save_graph, lanes(), "lanes.geojson")
        command = checks.choice("kind", kind, ("run", "pause", "resume", "cancel"))
        return commands, partial(self._command, command, request, mission)

    def _on_stage(self, ended: str) -> None:
        self._stage = ended

    def _command(self, command: str, request: Json, mission: Callable[[], Mission]) -> None:
        """One that was held up on its way may still halt the robot, but not set it going."""
        if (robot := self.workspace.robot) is None:
            raise PlanningError(ErrorCode.INVALID_INPUT, "this page is not beside a robot")
        if command in ("run", "resume"):
            age = time.monotonic() - checks.number("beat", request.get("beat"))
            if age > _LATE_SECONDS:
                cause = f"{command} took {age:.0f} s to arrive, and was not obeyed; try again"
                raise PlanningError(ErrorCode.TIMEOUT, cause)
        if command == "run":
            laps = checks.integer("laps", request.get("laps"), 0, 2**31 - 1)
            graph = self.workspace.graph
            file = graph.for_page()
            if request.get("graph_version") != file["version"]:
                cause = f"the lanes on the screen are not those in {file['name']}; save them first"
                raise PlanningError(ErrorCode.INVALID_INPUT, cause)
            path = file["path"] if file["version"] else ""
            robot.run(graph.held.add_chargers(mission()), laps, path, graph.level)
        else:
            robot.steer(command)

    async def _answer(self, number: int, request: Json) -> None:
        try:
            reply = {
                "result": await asyncio.get_running_loop().run_in_executor(*self._job(request))
            }
        except PlanningError as error:
            reply = {"error": error.message}
        except Exception as error:
            app_log.exception("a request of the page failed")
            reply = {"error": f"{error!r}; the server's log has the details"}
        await self._send({"id": number} | reply)

    async def _keep_informed(self) -> None:
        workspace = self.workspace
        told: dict[str, object] = {}
        await self._send({"kind": "fields", "news": _FIELDS})
        while self in self.settings["sessions"]:
            news: Json = await asyncio.to_thread(self._files)
            news |= workspace.robot.news() if workspace.robot else {}
            if workspace.site:
                news["site"] = workspace.site.for_page
            for kind, value in news.items():
                if told.get(kind) is not value:
                    told[kind] = value
                    await self._send({"kind": kind, "news": value})
            beat = {"time": time.monotonic(), "waiting": workspace.waiting, "stage": self._stage}
            await self._send({"kind": "beat", "news": beat})
            await asyncio.sleep(_BEAT_SECONDS)

    def _files(self) -> Json:
        return {
            "graphFile": self.workspace.graph.for_page(),
            "file": self.workspace.file.for_page(),
        }

    async def _send(self, message: Json) -> None:
        try:
            await self.write_message(json.dumps(message, separators=(",", ":")))
        except WebSocketClosedError:
            self.on_close()

    def _begin(self, work: Any) -> None:
        """The loop would not keep the task alive."""
        self._tasks.add(task := asyncio.ensure_future(work))
        task.add_done_callback(self._tasks.discard)
