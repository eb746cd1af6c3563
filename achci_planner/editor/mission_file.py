"""The mission's file."""

from ..errors import PlanningError
from ..formats.missions import read_contents, save_mission
from ..formats.source import PathLike, Source
from ..graph.record import RouteGraph
from ..limits import Limits
from ..mission import Mission
from .edited_file import EditedFile
from .graph_file import GraphFile
from .hearing import warnings_heard
from .losses import losses
from .wire import Json, to_page

_WRITABLE = (".yaml", ".yml", ".json")


class MissionFile(EditedFile[Mission]):
    """It may name the nodes of `graph`."""

    noun, most_bytes = "mission", 2**26

    def __init__(
        self,
        path: PathLike,
        limits: Limits,
        columns: str = "",
        template: Mission | None = None,
        graph: GraphFile | None = None,
    ) -> None:
        self._columns, self._graph = columns, graph
        super().__init__(path, limits, template or Mission())

    def objection_to(self, graph: RouteGraph) -> str:
        """Empty, unless the file names a node that this graph lacks."""
        if (shown := self.for_page())["version"] and "error" not in shown:
            try:
                with warnings_heard():
                    self._load_with(graph)
            except PlanningError as error:
                return f"The mission on disk would no longer load: {error.message}."
        return ""

    def _load(self) -> Mission:
        return self._load_with(self._graph.held if self._graph else RouteGraph())

    def _load_with(self, graph: RouteGraph) -> Mission:
        """Without the graph's chargers, which would then be saved as the mission's own."""
        columns, nodes = self._columns or None, graph if graph.nodes else None
        return read_contents(self._source.path, columns, self.limits, True, nodes).mission()

    def _write(self, value: Mission, target: Source) -> None:
        save_mission(value, target.path)
        self._columns = ""  # which were for the old layout

    def _to_page(self, value: Mission) -> Json:
        return to_page(value)

    def _target(self) -> tuple[Source, str]:
        if self._source.suffix in _WRITABLE:
            return self._source, ""
        path = self._source.path
        why = f"{path.name} has no room for a whole mission, and stays as it is."
        return Source(path.with_suffix(".mission.yaml")), why

    def _losses(self, content: bytes) -> list[str]:
        return losses(content)
