"""The route graph as RViz markers."""

from collections.abc import Sequence

from geometry_msgs.msg import Point
from rclpy.node import Node
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...graph.picture import labelled, strokes
from ...graph.record import RouteGraph
from ...support.text import plain
from ..runtime import qos

_COLOURS = {"lane": (0.2, 0.6, 0.3), "closed lane": (0.85, 0.15, 0.15)}
_MOST_EDGES = 20_000  # more would hold up the node's callbacks for seconds
_MOST_NAMES = 500


class GraphMarkers:
    """Publishes only what has changed."""

    def __init__(self, node: Node) -> None:
        self._publisher = node.create_publisher(MarkerArray, "graph_markers", qos.LATCHED)
        self._log = node.get_logger()
        self._shown: object = None

    def show(self, graph: RouteGraph | None, closed: Sequence[int], frame: str) -> None:
        """Which edges are closed is known only once there has been a plan."""
        if (wanted := graph and (graph, closed, frame)) == self._shown:
            return
        self._shown, markers = wanted, [Marker(action=Marker.DELETEALL)]
        if graph is not None and len(graph.edges) > _MOST_EDGES:
            self._log.warning(f"a graph of over {_MOST_EDGES:,} edges gets no markers")
        elif graph is not None:
            markers += _lanes(graph, closed) + _names(graph)
        for number, marker in enumerate(markers):
            marker.id, marker.header.frame_id = number, (graph and graph.frame_id) or frame
        self._publisher.publish(MarkerArray(markers=markers))


def _lanes(graph: RouteGraph, closed: Sequence[int]) -> list[Marker]:
    markers = []
    for kind, segments in strokes(graph, closed).items():
        marker = _marker(f"{kind}s", Marker.LINE_LIST, _COLOURS[kind])
        marker.points = [Point(x=x, y=y) for x, y in segments.reshape(-1, 2).tolist()]
        marker.scale.x = 0.03
        markers.append(marker)
    return markers


def _names(graph: RouteGraph) -> list[Marker]:
    markers = []
    for node in labelled(graph, _MOST_NAMES):
        marker = _marker("nodes", Marker.TEXT_VIEW_FACING, _COLOURS["lane"])
        marker.text, marker.scale.z = plain(node.name[:80]) or str(node.id), 0.25
        marker.pose.position = Point(x=node.x + 0.2, y=node.y + 0.2, z=0.1)
        markers.append(marker)
    return markers


def _marker(group: str, kind: int, colour: tuple[float, float, float]) -> Marker:
    red, green, blue = colour
    return Marker(ns=group, type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=1.0))
