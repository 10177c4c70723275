(* What `make formal` requires of lemmas/formal. The claims are fixed before any proof is loaded, and the proofs are
   then named in full, so that no other file can give a name another meaning. *)

From Coq Require Import Reals.
Require Import LCC.Statement.
Open Scope R_scope.

Record claims : Prop := claimed {
  _ : proposition_1;
  _ : proposition_2;
  _ : proposition_2_strict;
  _ : proposition_3;
  _ : proposition_4;
  _ : proposition_5;
  _ : forall l, lower (olc (25 / 1000)) 2 l -> 0.025211879624 < l 1%nat < 0.025211879625;
  _ : forall u, midp (3 / 10) 2 u -> ~ upper (correct (3 / 10)) 2 u;
  _ : forall l u, average_length 1 l u = (Rmax 0 (u 0%nat - l 0%nat) + Rmax 0 (u 1%nat - l 1%nat)) / 2;
  _ : forall u p, u 1%nat = 1 -> p <= 1 -> (p <= u 0%nat -> coverage 1 u p = 1) /\ (u 0%nat < p -> coverage 1 u p = p) }.

Require LCC.Theorems LCC.Examples.

Definition everything : claims := claimed
  LCC.Theorems.proposition_1_holds
  LCC.Theorems.proposition_2_holds
  LCC.Theorems.proposition_2_strict_holds
  LCC.Theorems.proposition_3_holds
  LCC.Theorems.proposition_4_holds
  LCC.Theorems.proposition_5_holds
  LCC.Examples.olc_limit_at_2
  LCC.Examples.midp_fails_at_2
  LCC.Examples.average_length_at_1
  LCC.Examples.coverage_at_1.
