from lemmas.claims import CLAIMS
from lemmas.levels import level
from lemmas.verdict.coverage import Coverage, Place
from lemmas.verdict.verdicts import Evidence

ALGEBRA = [Coverage(each.id, 0, ((0, 0),), 0, ()) for claim in CLAIMS.values() for each in claim.identities]


def passing(checks, ns, low, high, widest="0.001"):
    return [Coverage(check, n, ((level(low), level(high)),), level(widest), ()) for check in checks for n in ns]


def test_a_slice_counts_only_if_its_support_holds_on_all_of_it():
    found = passing(["lemma-a1", "lemma-a3"], [5, 6], "0.1005", "0.2005") + passing(
        ["upper", "lower"], [5], "0.1", "0.3"
    )
    established = Evidence(ALGEBRA + found).established(CLAIMS["prop3"], 5, (level("0.1"), level("0.3")))
    assert established == [(level("0.1015"), level("0.1995"))]


def test_without_its_rows_nonempty_reaches_only_as_far_as_the_bound_by_hand():
    found = passing(["lemma-a1", "lemma-a3", "a21", "a22", "a22-wide"], [2], "0.1", "0.44")
    established = Evidence(ALGEBRA + found).established(CLAIMS["prop2"], 2, (level("0.1"), level("0.44")))
    assert established == [(level("0.1"), level("0.25"))]


def test_a_failure_outside_the_range_asked_for_refutes_nothing():
    failure = Place("loop", 10, (level("0.17"),) * 2, 1, (-0.002, -0.001))
    evidence = Evidence([*ALGEBRA, Coverage("loop", 10, (), 0, (failure,))])
    verdicts = [evidence.verdict(CLAIMS["prop4"], [10], (level("0.1"), level(top))) for top in ("0.169", "0.17")]
    assert verdicts == ["inconclusive", "refuted"]
