"""Cheat in a copy of the proof in Coq, and require `make formal` to see it. Run by `make formal-faults`.

The copy has the real statement and examples. Its theorems are had by the cheat, so no real proof is compiled.
"""

import subprocess

import pytest

from tests.faults.runner import copy_project, plant

FORMAL = "lemmas/formal/"
KEPT = [
    ".ci/formal",
    ".ci/claims.v",
    *(FORMAL + name for name in ("Makefile", "_CoqProject", "Statement.v", "Examples.v")),
]
ASSERTIONS = [f"proposition_{name}" for name in ("1", "2", "2_strict", "3", "4", "5")]
NOT_STANDARD, NOT_AS_CLAIMED = "not standard axioms:\n", "does not say what .ci/claims.v requires"


def refusal(folder, cheat, proof="destruct classic.", name="Classical_Prop", weaken=None):
    copy_project(KEPT, folder)
    (folder / FORMAL / f"{name}.v").write_text(cheat + "\n")
    theorems = "".join(f"Theorem {each}_holds : {each}. Proof. {proof} Qed.\n" for each in ASSERTIONS)
    (folder / FORMAL / "Theorems.v").write_text(f"From LCC Require Import Statement {name}.\n{theorems}")
    if weaken:
        plant(folder / FORMAL / "Examples.v", *weaken)
    done = subprocess.run([folder / ".ci/formal"], capture_output=True, text=True)
    assert done.returncode == 1 and "Proved:" not in done.stdout, done.stdout + done.stderr
    return done.stderr


@pytest.mark.parametrize(
    ("cheat", "culprit"),
    [
        ("Axiom classic : False.", "classic"),
        ("Lemma classic : False. Admitted.", "classic"),
        ("Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Definition classic := loop 0.", "loop"),
    ],
)
def test_a_falsehood_under_the_short_name_of_a_standard_axiom(tmp_path, cheat, culprit):
    assert f"LCC.Classical_Prop.{culprit}" in refusal(tmp_path, cheat).partition(NOT_STANDARD)[2].split()


def test_a_falsehood_under_the_full_name_of_a_standard_axiom(tmp_path):
    cheat = (
        "Module Coq. Module Logic. Module Classical_Prop. Axiom classic : False. "
        "End Classical_Prop. End Logic. End Coq. Definition classic := Coq.Logic.Classical_Prop.classic."
    )
    assert f"{NOT_STANDARD}LCC.Cheat.Coq.Logic.Classical_Prop.classic" in refusal(tmp_path, cheat, name="Cheat")


def test_trivial_assertions_under_the_names_of_the_real_ones(tmp_path):
    trivial = " ".join(f"Definition {each} := True." for each in ASSERTIONS)
    cheat = f"Module Statement. {trivial} End Statement. Export Statement."
    assert NOT_AS_CLAIMED in refusal(tmp_path, cheat, "exact I.", name="Cheat")


def test_a_weakened_example(tmp_path):
    assert NOT_AS_CLAIMED in refusal(tmp_path, "Axiom classic : False.", weaken=("< 0.025211879625", "< 0.03"))
