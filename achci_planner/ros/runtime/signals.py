"""The signals that end a node."""

import signal

STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}


def hold_back() -> None:
    """Block the signals in this thread and in those that it starts, until one waits for them."""
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
