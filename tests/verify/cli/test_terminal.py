"""Ctrl-C at a real terminal stops a shell script. A SIGINT that a program sends gives status 130."""

import fcntl
import os
import pty
import signal
import subprocess
import sys
import termios
from contextlib import contextmanager

import pytest

from tests.support import ROOT

WAITING_COMMAND = """
import time, verify.cli

def command():
    print("ready", flush=True)
    while True:
        time.sleep(0.01)

verify.cli._command = command
verify.cli.main()
"""
WAIT = [sys.executable, "-c", WAITING_COMMAND]


def take_the_terminal():
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a test run in the background ignores it


@contextmanager
def at_a_terminal(*args):
    """The process, once the command is ready, and the keyboard of its terminal."""
    keyboard, terminal = pty.openpty()
    streams = {"stdin": terminal, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen(args, cwd=ROOT, start_new_session=True, preexec_fn=take_the_terminal, **streams)
    try:
        assert process.stdout.readline() == "ready\n"
        yield process, keyboard
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        os.close(keyboard)
        os.close(terminal)


def test_ctrl_c_stops_a_shell_script():
    with at_a_terminal("bash", "-c", '"$@"; echo went on', "script", *WAIT) as (shell, keyboard):
        os.write(keyboard, b"\x03")
        assert shell.communicate() == ("", "") and shell.returncode == -signal.SIGINT


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux says who sent a signal")
@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_a_program_that_sends_sigint_sees_130_even_at_a_terminal(send):
    with at_a_terminal(*WAIT) as (command, _):
        send(command.pid, signal.SIGINT)
        assert command.communicate() == ("", "") and command.returncode == 130
