(** Section 4 of docs/every-n.md: Proposition 4. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Shape Gap GapP Places MidP.
Open Scope R_scope.

Theorem midp_is_correct : proposition_4. Admitted.
