import inspect

import pytest

from lemmas import identities
from lemmas.checks import Identity
from lemmas.claims import IDENTITIES
from lemmas.every_n import algebra
from lemmas.verdict.evaluator import confirm
from lemmas.verdict.rows import FAIL, PASS


@pytest.mark.parametrize("name", IDENTITIES)
def test_the_algebra_holds(name):
    assert confirm(IDENTITIES[name]).status == [PASS]


@pytest.mark.parametrize(
    ("function", "right", "wrong"),
    [
        ("a2", "slope_top = 1 - (n + 1) * u", "slope_top = 1 - n * u"),
        ("a2", "(1 - u) ** 2 * power,", "(1 - u) ** 2 * power * u,"),  # dA/du as the supplement prints it
        ("a8", "(g - beta) * du", "(g_below - beta) * du"),
        ("a17", "p * (n - 1) - n + x", "p * (n - 1) - n + x - 1"),
        ("a17", "[x - 2,", "[x - 1,"),
        ("midp_n1", "(1 - alpha) * (1 - u_0)", "(1 - alpha - alpha**9) * (1 - u_0)"),
        ("one_gap", "(c + K + x) * (1 - s)", "(c + K) * (1 - s)"),
        ("one_gap", "(1 - theta) * (h + y)", "(1 - theta) * h"),
        ("end_gaps", "(4 - K + y)", "(3 - K + y)"),
        ("end_gaps", "(a + n * q)", "(a + (n + 1) * q)"),
    ],
)
def test_a_slightly_wrong_formula_does_not_hold(function, right, wrong):
    module = identities if hasattr(identities, function) else algebra
    source, namespace = inspect.getsource(getattr(module, function)), dict(vars(module))
    assert right in source
    exec(source.replace(right, wrong), namespace)
    assert confirm(Identity("", "", namespace[function])).status == [FAIL]
