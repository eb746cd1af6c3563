"""The `achci` command: results on stdout, messages on stderr."""

import atexit
import gc
import logging
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from ..errors import ErrorCode, PlanningError
from . import printing, wording
from .arguments import parse_arguments

_NO_TOUR_POSSIBLE = (
    ErrorCode.BAD_START,
    ErrorCode.BAD_WAYPOINTS,
    ErrorCode.NO_TOUR,
    ErrorCode.TIMEOUT,
)


class _Warnings(logging.StreamHandler):
    def __init__(self, args: Namespace) -> None:
        super().__init__()
        self._args = args

    def format(self, record: logging.LogRecord) -> str:
        return f"achci: warning: {wording.of(record.getMessage(), self._args)}"


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 for a tour, 1 if none is possible or a replay fails, and 2 for bad input."""
    if argv is None:  # the process ends with the command, and need not collect its garbage then
        atexit.register(gc.freeze)
    args = parse_arguments(sys.argv[1:] if argv is None else argv)
    logging.basicConfig(handlers=[_Warnings(args)])
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _run(args)
        print(end="", flush=True)  # unlike sys.stdout.flush(), also when stdout is closed
        return status
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except OSError as error:  # on stdout, since trouble with a file is a PlanningError
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # for what is still in its buffer
        if isinstance(error, BrokenPipeError):
            return 128 + signal.SIGPIPE
        print(f"achci: error: the result cannot be written ({error.strerror})", file=sys.stderr)
        return 2


def _run(args: Namespace) -> int:
    command = import_module(f".{args.command}", __package__)  # now, so --help is quick
    try:
        return int(command.run(args))
    except MemoryError:
        message = "out of memory; use a smaller map or fewer waypoints"
        refusal = PlanningError(ErrorCode.LIMIT_EXCEEDED, message)
    except PlanningError as error:
        refusal = error
    for line in wording.refusal_lines(refusal, args):
        print(f"achci: error: {line}", file=sys.stderr)
    if args.json:
        fields = {"error_code": refusal.code, "error_msg": refusal.message}
        printing.print_json(fields | {"statuses": refusal.statuses})
    return 1 if refusal.code in _NO_TOUR_POSSIBLE else 2
