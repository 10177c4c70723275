(** Section 4 of docs/every-n.md: the OLC limits rise with alpha. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Shape Gap GapN Places Existence.
Open Scope R_scope.

Lemma olc_rises n smaller alpha V U m :
  0 < smaller < alpha -> alpha < top -> olc_chain smaller n V -> olc_chain alpha n U -> (1 <= m <= n)%nat -> V m < U m. Admitted.
