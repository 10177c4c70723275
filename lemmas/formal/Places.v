(** Section 3 of docs/every-n.md: where the limits lie, at the usual levels. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains.
Open Scope R_scope.

(** A little above 0.05, so that the limits can be differentiated in alpha there too. *)
Definition top : R := 505 / 10000.

(** The end of a gap that just meets H(gamma). H(0) is the mode of f_m. *)
Definition edge (n m : nat) (gamma : R) : R := (INR m - 1) / (INR n - 1 + gamma).

Lemma L0 n m : (2 <= m < n)%nat -> top <= F n (S m) (edge n m 0). Admitted.

(** (L1) fails at five pairs with n <= 5, where the mean from 0 serves instead. *)
Lemma L1 n m :
  (2 <= m < n)%nat -> top <= F n (S m) (edge n m (3 / 2)) \/ top <= mu n m 0 (edge n m (3 / 2)). Admitted.

(** (L2) fails only for the last gap of n <= 4. *)
Lemma L2 n m : (2 <= m <= n)%nat -> (m < n \/ 5 <= n)%nat -> 1 / 10 <= mid n m (edge n m (3 / 2)). Admitted.

Lemma L3 n m : (2 <= m < n)%nat -> top <= mid n m (edge n m (5 / 2)). Admitted.
