"""These tests use nothing of tests/conftest.py, so that the planted faults can run them without its slow imports."""

import mpmath as mp
import pytest
from flint import ctx


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(64), mp.workdps(25):
        yield
