(** Section 2 of docs/every-n.md: a gap [a, b] of F_m has the shares that its shape gives it. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Shape.
Open Scope R_scope.

(** A quantity of Shape.v, such as [theta] or [H], on the gap [a, b] of F_m. *)
Definition on_gap {T} (quantity : nat -> nat -> R -> R -> T) (n m : nat) (a b : R) : T :=
  quantity (m - 1)%nat (n - m)%nat ((b - a) / b) ((b - a) / (1 - b)).

Lemma gap_x a b : 0 < a -> a < b -> 0 < (b - a) / b < 1. Admitted.
Lemma gap_y a b : a < b -> b < 1 -> 0 < (b - a) / (1 - b). Admitted.

(** (2.1), with the shares of (2.2). *)
Lemma share_at_end n m a b :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b < 1 ->
  F n m b = mu n m a b + on_gap theta n m a b * P n m b. Admitted.
Lemma share_at_start n m a b :
  (1 <= m <= n)%nat -> 0 < a -> a < b -> b < 1 ->
  F n m a = mu n m a b - on_gap lambda n m a b * P n (m - 1) a. Admitted.

(** H(gamma) says where the gap ends. *)
Lemma H_of_end n m a b gamma :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b < 1 -> 0 < gamma -> b <= (INR m - 1) / (INR n - 1 + gamma) ->
  on_gap H n m a b gamma. Admitted.

(** The first gap has at least half its drop above its mean. *)
Lemma first_share n b : (1 <= n)%nat -> 0 < b < 1 -> 1 / 2 <= on_gap theta n 1 0 b. Admitted.
