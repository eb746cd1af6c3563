"""The executables. Each holds back signals before it loads anything, so that even an early Ctrl-C
ends it without a traceback, and every thread inherits that."""

import signal

STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}


def planner_node() -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    from .planner_node import PlannerNode

    PlannerNode.main()


def follow_tour() -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    from .follow_tour import FollowTour

    FollowTour.main()


def simulator() -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    from .simulator import Simulator

    Simulator.main()
