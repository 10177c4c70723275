(** Section 4 of docs/every-n.md: Proposition 2. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Places Existence.
Open Scope R_scope.

Theorem olc_is_shortest : proposition_2. Admitted.
