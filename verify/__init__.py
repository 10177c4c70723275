"""Everything that runs, stores and shows the checks of `lemmas`."""

from typing import Any

Json = dict[str, Any]  # an object as `--json` prints it
