"""The command line: argument parsing and printing. Commands import late, so that --help is instant."""

import atexit
import gc
import os
import sys

from verify.cli.output import BAD_INPUT, INCONCLUSIVE, INTERRUPTED, message
from verify.errors import InputError, RunStoppedError

RESUME = "Finished records are kept, and the same command resumes."


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here uses its threads, which are slow to start
    atexit.register(gc.freeze)  # collecting the compiler's objects would delay every exit
    try:
        from verify.cli.app import app

        app(prog_name="lcc-verify")
    except InputError as error:
        message(f"lcc-verify: {error}")
        sys.exit(BAD_INPUT)
    except RunStoppedError as error:
        message(f"lcc-verify: {error}. {RESUME}")
        sys.exit(INCONCLUSIVE)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
