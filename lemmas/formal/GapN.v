(** Lemma 1 of docs/every-n.md: the inequality (N). *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Shape.
Open Scope R_scope.

(** (N): if U_m rises with alpha, so does U_(m+1). *)
Lemma N_inequality p q x y :
  (1 <= p)%nat -> (1 <= q)%nat -> 0 < x < 1 -> 0 < y -> theta p q x y <= 1 ->
  H p q x y (5 / 2) \/ H p q x y (3 / 2) /\ 1 / 2 <= theta p q x y -> nests p q x y. Admitted.
