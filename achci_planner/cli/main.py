"""The `achci` command: results on stdout, messages on stderr."""

import logging
import os
import signal
import sys
from collections.abc import Sequence

from ..errors import ErrorCode, PlanningError
from ..plain import plain
from . import printing
from .arguments import make_parser

_NO_TOUR_POSSIBLE = (
    ErrorCode.BAD_START,
    ErrorCode.BAD_WAYPOINTS,
    ErrorCode.NO_TOUR,
    ErrorCode.TIMEOUT,
)


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 for a tour, 1 if none is possible or a replay fails, and 2 for bad input."""
    args = make_parser().parse_args(argv)
    logging.basicConfig(format="achci: warning: %(message)s")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    from . import commands  # only now, so that --help does not wait for SciPy

    try:
        try:
            status = getattr(commands, f"run_{args.command}")(args)
        except MemoryError:
            message = "out of memory; use a smaller map or fewer waypoints"
            raise PlanningError(ErrorCode.LIMIT_EXCEEDED, message) from None
        sys.stdout.flush()
        return int(status)
    except PlanningError as error:
        print(f"achci: error: {plain(error.message)}", file=sys.stderr)
        if args.json:
            fields = {"error_code": error.code, "error_msg": error.message}
            printing.print_json(fields | {"statuses": error.statuses})
        return 1 if error.code in _NO_TOUR_POSSIBLE else 2
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
