(** Section 4 of docs/every-n.md: the OLC limits exist, and are unique. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Shape Gap GapE Places.
Open Scope R_scope.

Lemma olc_exists n alpha : (1 <= n)%nat -> 0 < alpha < top -> exists U, olc_chain alpha n U. Admitted.

Lemma olc_unique n alpha U V : olc_chain alpha n U -> olc_chain alpha n V -> forall m, (m <= n)%nat -> V m = U m. Admitted.

(** Where they lie. *)
Lemma olc_first n alpha U : (2 <= n)%nat -> 0 < alpha < top -> olc_chain alpha n U -> U 1%nat < 1 / (INR n + 1 / 2). Admitted.
Lemma olc_below_edge n alpha U m :
  (2 <= m < n)%nat -> 0 < alpha < top -> olc_chain alpha n U -> U m <= edge n m (3 / 2). Admitted.
