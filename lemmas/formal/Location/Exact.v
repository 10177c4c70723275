(** The binomial tail and its mean from 0, as exact fractions. *)

From Coq Require Import Arith QArith Qreals Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains.
Open Scope R_scope.

(** The mean of F_m over [0, t], by parts. *)
Lemma mu_from_0 n m t :
  (1 <= m <= n)%nat -> t <> 0 -> mu n m 0 t = F n m t - INR m / INR (S n) * F (S n) (S m) t / t.
Proof.
  intros Hm Ht. assert (Hn : INR (S n) <> 0) by (apply not_0_INR; lia). set (c := INR m / INR (S n)).
  assert (Hdensity : forall x, c * f (S n) (S m) x = x * f n m x).
  { intros x. rewrite <- drop_at_end by exact Hm. unfold c, f, P, mass, Binomial.C.
    rewrite !Nat.sub_succ, Nat.sub_0_r, !fact_simpl, !mult_INR. field.
    repeat split; try apply INR_fact_neq_0; apply not_0_INR; lia. }
  set (G x := x * F n m x - c * F (S n) (S m) x).
  assert (Harea : is_RInt (F n m) 0 t (G t - G 0)).
  { apply (is_RInt_derive G); intros x _; [|apply F_continuous].
    pose proof (F_derive n m x Hm) as Hf. pose proof (F_derive (S n) (S m) x ltac:(lia)) as Hg.
    unfold G. auto_derive.
    - repeat split; eexists; eassumption.
    - erewrite !is_derive_unique by eassumption. specialize (Hdensity x). lra. }
  unfold mu, mean. rewrite (is_RInt_unique _ _ _ _ Harea). unfold G. rewrite !F_at_0 by lia. field. exact Ht.
Qed.

(** The same quantities in Q, where they can be computed. *)
Definition natQ (n : nat) : Q := inject_Z (Z.of_nat n).
Fixpoint powQ (x : Q) (n : nat) : Q := match n with O => 1 | S i => x * powQ x i end.
Fixpoint factQ (n : nat) : Q := match n with O => 1 | S i => natQ n * factQ i end.
Definition PQ (n m : nat) (t : Q) : Q :=
  Qred (factQ n / (factQ m * factQ (n - m))) * powQ t m * powQ (1 - t) (n - m).
Fixpoint FQ (n m : nat) (t : Q) : Q := match m with O => 1 | S i => Qred (FQ n i t - PQ n i t) end.
Definition midQ (n m : nat) (t : Q) : Q := (FQ n m t + FQ n (S m) t) / 2.
Definition muQ (n m : nat) (t : Q) : Q := FQ n m t - natQ m / natQ (S n) * FQ (S n) (S m) t / t.

(** Each agrees with its real counterpart. *)
Lemma Q2R_red x : Q2R (Qred x) = Q2R x.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_quotient x y : Q2R (x / y) = Q2R x / Q2R y.
Proof.
  destruct (Qeq_dec y 0) as [Hy|Hy]; [|apply Q2R_div, Hy].
  rewrite (Qeq_eqR (x / y) 0), (Qeq_eqR y 0 Hy), RMicromega.Q2R_0; [unfold Rdiv; rewrite Rinv_0; ring|].
  rewrite Hy. apply Qmult_0_r.
Qed.

Lemma Q2R_nat n : Q2R (natQ n) = INR n.
Proof. rewrite INR_IZR_INZ. unfold Q2R. simpl. field. Qed.

Lemma Q2R_pow x n : Q2R (powQ x n) = Q2R x ^ n.
Proof. induction n as [|n IH]; simpl; [lra | now rewrite Q2R_mult, IH]. Qed.

Lemma Q2R_fact n : Q2R (factQ n) = INR (fact n).
Proof.
  induction n as [|n IH]; [simpl; lra|]. cbn [factQ]. now rewrite Q2R_mult, IH, Q2R_nat, fact_simpl, mult_INR.
Qed.

Lemma Q2R_P n m t : Q2R (PQ n m t) = P n m (Q2R t).
Proof.
  unfold PQ. rewrite !Q2R_mult, Q2R_red, Q2R_quotient, Q2R_mult, !Q2R_fact, !Q2R_pow, Q2R_minus.
  now rewrite RMicromega.Q2R_1.
Qed.

Lemma Q2R_F n m t : (m <= S n)%nat -> Q2R (FQ n m t) = F n m (Q2R t).
Proof.
  induction m as [|m IH]; intros Hm; cbn [FQ].
  - rewrite F_all. lra.
  - rewrite Q2R_red, Q2R_minus, Q2R_P, IH, (F_step n m) by lia. ring.
Qed.

Lemma Q2R_mid n m t : (m <= n)%nat -> Q2R (midQ n m t) = mid n m (Q2R t).
Proof. intros Hm. unfold midQ, mid. rewrite Q2R_quotient, Q2R_plus, !Q2R_F by lia. f_equal. lra. Qed.

Lemma Q2R_mu n m t : (1 <= m <= n)%nat -> Q2R t <> 0 -> Q2R (muQ n m t) = mu n m 0 (Q2R t).
Proof.
  intros Hm Ht. unfold muQ. rewrite mu_from_0 by assumption.
  now rewrite Q2R_minus, Q2R_quotient, Q2R_mult, Q2R_quotient, !Q2R_nat, !Q2R_F by lia.
Qed.
