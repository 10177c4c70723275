(** The mid-p limits exist, and form a rising sequence. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains.
Open Scope R_scope.

Lemma midp_exists n alpha : (1 <= n)%nat -> 0 < alpha < 1 / 2 -> exists u, midp alpha n u. Admitted.

(** Mirrored, they are the M_m. *)
Lemma midp_mirror n alpha u m :
  midp alpha n u -> (1 <= m <= n)%nat -> 0 < mirror n u m < 1 /\ mid n m (mirror n u m) = alpha. Admitted.
Lemma midp_mirror_rises n alpha u : midp alpha n u -> rising n (mirror n u). Admitted.
