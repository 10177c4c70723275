(** Proposition 5, by the argument of the paper's supplement. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains MidP.
Open Scope R_scope.

Theorem midp_is_closest : proposition_5. Admitted.
