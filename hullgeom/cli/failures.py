"""How a command ends without an answer. Its status is then 2, since 1 means that a criterion fails."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

import click

from hullgeom.core.errors import TRACEBACK, HullgeomError, unforeseen
from hullgeom.core.output import printable

NO_ANSWER, INTERRUPTED = 2, 130


@contextmanager
def failing_with_2() -> Iterator[None]:
    """Turn any error into one line."""
    try:
        yield
    except HullgeomError as error:
        _fail(str(error))
    except click.ClickException as error:
        _fail(error.format_message())
    except SystemExit as end:
        if isinstance(end.__context__, BrokenPipeError):  # The parser's own status for that is 1.
            _fail("The output was closed before all of it was written.")
        raise
    except Exception as error:
        # The parser takes Ctrl-C, and any file that ends too soon, for the user's wish to stop.
        cause = error.__cause__ if isinstance(error, click.Abort) and error.__cause__ else error
        if not isinstance(cause, Exception):
            sys.exit(INTERRUPTED)
        if os.environ.get(TRACEBACK):
            with suppress(OSError):
                traceback.print_exc()
        _fail(unforeseen(cause))


def _fail(message: str) -> NoReturn:
    with suppress(OSError):
        print(f"error: {printable(message)}", file=sys.stderr)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again as it ends, and change the status.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(NO_ANSWER)
