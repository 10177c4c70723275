"""The command line: argument parsing and printing. Commands import late, so that --help is instant."""

import atexit
import gc
import os
import sys

from verify.cli.failures import status_of
from verify.cli.output import spell_out_symbols


def _command() -> None:
    from verify.cli.app import app

    app(prog_name="lcc-verify")


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here uses its threads, which are slow to start
    atexit.register(gc.freeze)  # collecting the compiler's objects would delay every exit
    spell_out_symbols()
    sys.exit(status_of(_command))
