(** Section 1 of docs/every-n.md: the binomial tail F_m, its density and its drops. Y is binomial(n, t). *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus.
Open Scope R_scope.

(** F_m(t) = Pr(Y >= m), P_m(t) = Pr(Y = m), and the derivative f_m of F_m. *)
Definition F (n m : nat) (t : R) : R := at_least n m t.
Definition P (n m : nat) (t : R) : R := mass n m t.
Definition f (n m : nat) (t : R) : R := INR m * Binomial.C n m * t ^ (m - 1) * (1 - t) ^ (n - m).

(** The mid-p tail, which is alpha at M_m. *)
Definition mid (n m : nat) (t : R) : R := (F n m t + F n (S m) t) / 2.

(** Induction from n down to 0. *)
Lemma downward (Q : nat -> Prop) n :
  Q n -> (forall m, (m < n)%nat -> Q (S m) -> Q m) -> forall m, (m <= n)%nat -> Q m.
Proof. intros Htop Hstep m Hm; induction Hm as [|n Hm IH]; auto with arith. Qed.

(** * Signs *)

Lemma C_pos n m : 0 < Binomial.C n m.
Proof. apply Rdiv_lt_0_compat; [|apply Rmult_lt_0_compat]; apply INR_fact_lt_0. Qed.

Lemma P_nonneg n m t : 0 <= t <= 1 -> 0 <= P n m t.
Proof. intros Ht; apply Rmult_le_pos; [apply Rmult_le_pos; [apply Rlt_le, C_pos|]|]; apply pow_le; lra. Qed.

Lemma P_pos n m t : 0 < t < 1 -> 0 < P n m t.
Proof. intros Ht; apply Rmult_lt_0_compat; [apply Rmult_lt_0_compat; [apply C_pos|]|]; apply pow_lt; lra. Qed.

Lemma f_pos n m t : (1 <= m)%nat -> 0 < t < 1 -> 0 < f n m t.
Proof.
  intros Hm Ht; do 2 (apply Rmult_lt_0_compat; [|apply pow_lt; lra]).
  apply Rmult_lt_0_compat; [now apply lt_0_INR | apply C_pos].
Qed.

(** * The tail as a sum *)

(** Neighbouring tails differ by one mass. *)
Lemma F_step n m t : (m <= n)%nat -> F n m t = F n (S m) t + P n m t.
Proof. intros Hm; unfold F, at_least; rewrite sum_Sn_m by exact Hm; apply Rplus_comm. Qed.

(** The mid-p tail counts half of P_m. *)
Lemma mid_split n m t : (m <= n)%nat -> mid n m t = F n (S m) t + 1 / 2 * P n m t.
Proof. intros Hm. unfold mid. rewrite (F_step n m) by exact Hm. field. Qed.

(** The binomial theorem. *)
Lemma F_all n t : F n 0 t = 1.
Proof.
  change (sum_n (fun x => mass n x t) n = 1); unfold mass; rewrite sum_n_Reals, <- binomial.
  replace (t + (1 - t)) with 1 by ring; apply pow1.
Qed.

Lemma F_none n m t : (n < m)%nat -> F n m t = 0.
Proof. exact (sum_n_m_zero _ m n). Qed.

(** The first and last tails have closed forms. *)
Lemma F_first n t : F n 1 t = 1 - (1 - t) ^ n.
Proof.
  generalize (F_step n 0 t (Nat.le_0_l n)); unfold P, mass.
  rewrite F_all, C_n_0, Nat.sub_0_r; simpl; lra.
Qed.

Lemma F_last n t : F n n t = t ^ n.
Proof. rewrite F_step, F_none by lia; unfold P, mass; rewrite C_n_n, Nat.sub_diag; simpl; ring. Qed.

(** At t = 0 there is no success, and at t = 1 no failure. *)
Lemma F_at_0 n m : (1 <= m)%nat -> F n m 0 = 0.
Proof.
  intros Hm; unfold F, at_least; rewrite (sum_n_m_ext_loc _ (fun _ => zero)).
  - apply (sum_n_m_const_zero (G := R_AbelianGroup)).
  - intros x Hx; unfold mass; rewrite pow_i by lia; now rewrite Rmult_0_r, Rmult_0_l.
Qed.

Lemma F_at_1 n m : (m <= n)%nat -> F n m 1 = 1.
Proof.
  induction m as [|m IH]; intros Hm; [apply F_all|].
  generalize (F_step n m 1 ltac:(lia)); unfold P, mass.
  rewrite IH, Rminus_eq_0, pow_i by lia; lra.
Qed.

(** The tail falls as m rises, from 1 to 0. *)
Lemma F_falls n i j t : (i <= j)%nat -> 0 <= t <= 1 -> F n j t <= F n i t.
Proof.
  intros Hij Ht; induction Hij as [|j Hij IH]; [lra|].
  destruct (le_lt_dec j n) as [Hj|Hj].
  - generalize (F_step n j t Hj) (P_nonneg n j t Ht); lra.
  - rewrite F_none in * by lia; exact IH.
Qed.

Lemma F_range n m t : 0 <= t <= 1 -> 0 <= F n m t <= 1.
Proof.
  intros Ht; rewrite <- (F_none n (S n + m) t), <- (F_all n t) by lia.
  split; apply F_falls; auto; lia.
Qed.

(** * The tail as a function of t *)

(** The density of the next tail, with the coefficient of this one. *)
Lemma f_next n m t : (m < n)%nat -> f n (S m) t = INR (n - m) * Binomial.C n m * t ^ m * (1 - t) ^ (n - S m).
Proof.
  intros Hm; unfold f; rewrite pascal_step3 by exact Hm.
  replace (S m - 1)%nat with m by lia; field; now apply not_0_INR.
Qed.

(** The derivatives of the masses telescope. *)
Lemma P_derive n m t : (m < n)%nat -> is_derive (P n m) t (f n m t - f n (S m) t).
Proof.
  intros Hm; rewrite f_next by exact Hm; unfold P, mass, f; auto_derive; [easy|].
  rewrite !Nat.sub_succ_r, !Nat.sub_0_r; unfold Rminus; ring.
Qed.

(** The derivative of the tail is the density. *)
Lemma F_derive n m t : (1 <= m <= n)%nat -> is_derive (F n m) t (f n m t).
Proof.
  intros [_ Hm]; revert m Hm; apply downward.
  - apply (is_derive_ext (fun t => t ^ n)); [intros; now rewrite F_last|].
    auto_derive; [easy|]; unfold f; rewrite C_n_n, Nat.sub_diag, Nat.sub_1_r; simpl; ring.
  - intros m Hm IH; apply (is_derive_ext (fun t => F n (S m) t + P n m t)); [intros; symmetry; apply F_step; lia|].
    replace (f n m t) with (f n (S m) t + (f n m t - f n (S m) t)) by ring.
    exact (is_derive_plus _ _ _ _ _ IH (P_derive n m t Hm)).
Qed.

Lemma F_continuous n m t : continuous (F n m) t.
Proof.
  destruct m as [|m]; [|destruct (le_lt_dec (S m) n) as [Hm|Hm]].
  - apply (continuous_ext (fun _ => 1)); [intros; now rewrite F_all | apply continuous_const].
  - apply (ex_derive_continuous (F n (S m))); eexists; apply F_derive; lia.
  - apply (continuous_ext (fun _ => 0)); [intros; now rewrite F_none | apply continuous_const].
Qed.

(** The tail rises with t, by the mean value theorem. *)
Lemma F_rises n m a b : (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> F n m a < F n m b.
Proof.
  intros Hm Ha Hab Hb; destruct (slope_between (F n m) (f n m) a b Hab) as (t & Hslope & Ht).
  - intros t _; now apply F_derive.
  - apply Rminus_gt; rewrite Hslope; apply Rmult_lt_0_compat; [apply f_pos; [lia|]|]; lra.
Qed.

(** So does the mid-p tail. *)
Lemma mid_rises n m a b : (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> mid n m a < mid n m b.
Proof.
  intros Hm Ha Hab Hb; unfold mid; generalize (F_rises n m a b Hm Ha Hab Hb).
  destruct (le_lt_dec (S m) n) as [Hnext|Hlast].
  - generalize (F_rises n (S m) a b ltac:(lia) Ha Hab Hb); lra.
  - rewrite !(F_none n (S m)) by exact Hlast; lra.
Qed.

(** The drops at a gap's end and at its start, in terms of the density. *)
Lemma drop_at_end n m t : (1 <= m <= n)%nat -> INR m * P n m t = t * f n m t.
Proof. intros Hm; destruct m as [|m]; [lia|]; unfold P, mass, f; replace (S m - 1)%nat with m by lia; simpl; ring. Qed.

Lemma drop_at_start n m t : (1 <= m <= n)%nat -> (INR (n - m) + 1) * P n (m - 1) t = (1 - t) * f n m t.
Proof.
  intros Hm; destruct m as [|m]; [lia|]; rewrite f_next, <- S_INR by lia; unfold P, mass.
  replace (S m - 1)%nat with m by lia; replace (n - m)%nat with (S (n - S m)) by lia; simpl pow; ring.
Qed.

(** * Counting failures in place of successes *)

Lemma at_most_F n i t : (i <= n)%nat -> at_most n i t = 1 - F n (S i) t.
Proof.
  intros Hi; rewrite <- (F_all n t); unfold F, at_least, at_most.
  rewrite (sum_n_m_Chasles _ 0 i n) by lia; unfold plus; simpl; lra.
Qed.

Lemma P_mirror n i t : (i <= n)%nat -> P n i (1 - t) = P n (n - i) t.
Proof.
  intros Hi; unfold P, mass; rewrite (pascal_step1 n i Hi).
  replace (n - (n - i))%nat with i by lia; replace (1 - (1 - t)) with t by ring; ring.
Qed.

Lemma F_mirror n i t : (i <= S n)%nat -> F n i (1 - t) = 1 - F n (S n - i) t.
Proof.
  induction i as [|i IH]; intros Hi.
  - rewrite F_all, F_none by lia; ring.
  - generalize (F_step n i (1 - t) ltac:(lia)); rewrite IH, P_mirror, Nat.sub_succ_l by lia.
    rewrite Nat.sub_succ, (F_step n (n - i)) by lia; lra.
Qed.

Lemma mid_mirror n i t : (i <= n)%nat -> mid n i (1 - t) = 1 - mid n (n - i) t.
Proof. intros Hi; unfold mid; rewrite !F_mirror, Nat.sub_succ, Nat.sub_succ_l by lia; lra. Qed.
