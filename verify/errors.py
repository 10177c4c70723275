"""The errors that a user is meant to see."""


class InputError(ValueError):
    """Bad input. The message names the cause and the fix."""


class RunStoppedError(RuntimeError):
    """A run could not go on. What it finished is kept, and the same command resumes it."""


class OutputError(RuntimeError):
    """A command's result could not be written."""
