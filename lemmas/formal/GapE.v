(** Lemma 1 of docs/every-n.md: the inequality (E). *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Shape.
Open Scope R_scope.

(** (E): the gap with mean alpha that ends at Q_(m+1) starts before Q_(m-1). *)
Lemma E_inequality p q x y :
  (1 <= p)%nat -> (1 <= q)%nat -> 0 < x < 1 -> 0 < y -> H p q x y (3 / 2) -> theta p q x y = 1 ->
  1 < lambda p q x y. Admitted.
