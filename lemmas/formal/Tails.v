(** Section 1 of docs/every-n.md: the binomial tail F_m, its density and its drops. Y is binomial(n, t). *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement.
Open Scope R_scope.

(** F_m(t) = Pr(Y >= m), P_m(t) = Pr(Y = m), and the derivative f_m of F_m. *)
Definition F (n m : nat) (t : R) : R := at_least n m t.
Definition P (n m : nat) (t : R) : R := mass n m t.
Definition f (n m : nat) (t : R) : R := INR m * Binomial.C n m * t ^ (m - 1) * (1 - t) ^ (n - m).

(** The mid-p tail, which is alpha at M_m. *)
Definition mid (n m : nat) (t : R) : R := (F n m t + F n (S m) t) / 2.

Lemma C_pos n m : 0 < Binomial.C n m. Admitted.
Lemma P_nonneg n m t : 0 <= t <= 1 -> 0 <= P n m t. Admitted.
Lemma P_pos n m t : 0 < t < 1 -> 0 < P n m t. Admitted.
Lemma f_pos n m t : (1 <= m)%nat -> 0 < t < 1 -> 0 < f n m t. Admitted.
Lemma F_step n m t : (m <= n)%nat -> F n m t = F n (S m) t + P n m t. Admitted.
Lemma F_all n t : F n 0 t = 1. Admitted.
Lemma F_none n m t : (n < m)%nat -> F n m t = 0. Admitted.
Lemma F_first n t : F n 1 t = 1 - (1 - t) ^ n. Admitted.
Lemma F_last n t : F n n t = t ^ n. Admitted.
Lemma F_at_0 n m : (1 <= m)%nat -> F n m 0 = 0. Admitted.
Lemma F_at_1 n m : (m <= n)%nat -> F n m 1 = 1. Admitted.
Lemma F_range n m t : 0 <= t <= 1 -> 0 <= F n m t <= 1. Admitted.
Lemma F_derive n m t : (1 <= m <= n)%nat -> is_derive (F n m) t (f n m t). Admitted.
Lemma F_continuous n m t : continuous (F n m) t. Admitted.
Lemma F_rises n m a b : (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> F n m a < F n m b. Admitted.
Lemma mid_rises n m a b : (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> mid n m a < mid n m b. Admitted.

(** The drops at a gap's end and at its start, in terms of the density. *)
Lemma drop_at_end n m t : (1 <= m <= n)%nat -> INR m * P n m t = t * f n m t. Admitted.
Lemma drop_at_start n m t : (1 <= m <= n)%nat -> (INR (n - m) + 1) * P n (m - 1) t = (1 - t) * f n m t. Admitted.

(** Counting failures in place of successes. *)
Lemma at_most_F n i t : (i <= n)%nat -> at_most n i t = 1 - F n (S i) t. Admitted.
Lemma F_mirror n i t : (i <= S n)%nat -> F n i (1 - t) = 1 - F n (S n - i) t. Admitted.
