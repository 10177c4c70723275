"""The options that a message suggests, as a shell would pass them."""

import re
import shlex


def advice(text):
    return [
        shlex.split(option) for option in re.findall(r"--columns (?:'[^']+'|[\w=,]+\w)|--(?:n|alpha) [\d.]*\d", text)
    ]
