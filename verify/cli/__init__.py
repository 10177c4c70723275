"""The command line: argument parsing and printing. Commands import late, so that --help is instant."""

import atexit
import gc
import os

from verify.cli.failures import status_of
from verify.cli.output import buffer_stdout, spell_out_symbols
from verify.cli.supervisor import supervise
from verify.process import blas
from verify.process.heap import keep_freed_memory


def _command() -> None:
    from verify.cli.app import app

    app(prog_name="lcc-verify")


def run_here() -> int:
    """Run the command line in this process, and return its status."""
    blas.restrain()
    keep_freed_memory()
    os.environ["NUMBA_DISABLE_JIT"] = "0"  # the kernels cannot run uncompiled
    atexit.register(gc.freeze)  # collecting the compiler's objects would delay every exit
    buffer_stdout()
    spell_out_symbols()
    return status_of(_command)


def main() -> None:
    supervise(run_here)
