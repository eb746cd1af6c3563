"""The executables. Each holds back signals before it loads anything, so that even an early Ctrl-C
ends it without a traceback, and every thread inherits that."""

from .runtime import signals


def planner_node() -> None:
    signals.hold_back()
    from .planning.node import PlannerNode

    PlannerNode.main()


def follow_tour() -> None:
    signals.hold_back()
    from .driving.follow_tour import FollowTour

    FollowTour.main()


def tour_server() -> None:
    signals.hold_back()
    from .driving.tour_server import TourServer

    TourServer.main()


def editor() -> None:
    signals.hold_back()
    from .editing.node import EditorNode

    EditorNode.main()


def simulator() -> None:
    signals.hold_back()
    from .driving.simulator import Simulator

    Simulator.main()
