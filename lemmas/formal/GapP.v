(** Lemma 1 of docs/every-n.md: the inequality (P). *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Shape.
Open Scope R_scope.

(** (P): the gap with mean alpha that ends at M_m starts after M_(m-1). *)
Lemma P_inequality p q x y :
  (1 <= p)%nat -> 0 < x < 1 -> 0 < y -> H p q x y (3 / 2) -> theta p q x y = 1 / 2 -> lambda p q x y < 1 / 2. Admitted.
