(** Proposition 5, by the argument of the paper's supplement. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains MidP.
Open Scope R_scope.

(** Among ordered limits, those that reach p are the ones from some index on. *)
Lemma first_to_reach n (v : nat -> R) p :
  (forall i, (i < n)%nat -> v i <= v (S i)) -> p <= v n ->
  exists i, (i <= n)%nat /\ forall x, (x <= n)%nat -> p <= v x <-> (i <= x)%nat.
Proof.
  induction n as [|n IH]; intros Hv Hp.
  - exists 0%nat; split; [easy|]; now intros x ->%Nat.le_0_r.
  - destruct (Rle_lt_dec p (v n)) as [Hreached|Hshort].
    + destruct IH as (i & Hi & Hfrom); auto.
      exists i; split; [lia|]; intros x [Hx| ->]%Nat.le_succ_r; [now apply Hfrom | split; auto].
    + assert (Hbefore : forall x, (x <= n)%nat -> v x < p).
      { apply downward; [exact Hshort|]; intros x Hx; generalize (Hv x ltac:(lia)); lra. }
      exists (S n); split; [easy|]; intros x [Hx| ->]%Nat.le_succ_r; [|easy].
      specialize (Hbefore x Hx); split; [lra | lia].
Qed.

(** Their coverage is the tail from that index. *)
Lemma coverage_is_tail n v p i :
  (i <= n)%nat -> (forall x, (x <= n)%nat -> p <= v x <-> (i <= x)%nat) -> coverage n v p = F n i p.
Proof.
  intros Hi Hfrom; unfold coverage; set (term := fun x => if Rle_dec p (v x) then mass n x p else 0).
  transitivity (sum_n_m term i n).
  - assert (Hskip : forall j, (j <= i)%nat -> sum_n_m term j n = sum_n_m term i n); [|apply Hskip; lia].
    apply downward; [easy|]; intros j Hj <-; rewrite sum_Sn_m by lia; unfold term at 1.
    destruct Rle_dec as [Hreached|_]; [apply Hfrom in Hreached; lia | apply Rplus_0_l].
  - apply sum_n_m_ext_loc; intros x Hx; unfold term.
    destruct Rle_dec as [_|[]]; [reflexivity | now apply Hfrom].
Qed.

(** The mid-p tail at p is above 1 - alpha just when p is above the mid-p limit. *)
Lemma midp_sides n alpha u i p :
  midp alpha n u -> (i < n)%nat -> 0 <= p <= 1 ->
  (p <= u i -> mid n i p <= 1 - alpha) /\ (u i < p -> 1 - alpha < mid n i p).
Proof.
  intros [_ Hu] Hi Hp; destruct (Hu i Hi) as [Hrange <-]; rewrite midp_equation by lia.
  assert (Hrise : forall a b, 0 <= a -> a < b -> b <= 1 -> mid n i a < mid n i b).
  { intros a b Ha Hab Hb; generalize (mid_rises n (n - i) (1 - b) (1 - a) ltac:(lia)).
    rewrite !mid_mirror by lia; replace (n - (n - i))%nat with i by lia; lra. }
  split; [intros [Hlt| ->]; [left|lra] | intros Hgt]; apply Hrise; lra.
Qed.

(** Mid-p's coverage is a tail F_i, and 1 - alpha lies between the midpoints from F_i to its two neighbours.
    A rival's coverage is a tail F_j, which for j <> i lies at or beyond one of those neighbours. *)
Theorem midp_is_closest : proposition_5.
Proof.
  intros n alpha Hn Halpha; split; [now apply midp_exists|].
  intros u v p Hu _ Hv Hlast Hp.
  destruct (first_to_reach n u p) as (i & Hi & Hfrom_i).
  { intros x Hx; now apply Rlt_le, (midp_rises n alpha). }
  { now rewrite (proj1 Hu). }
  destruct (first_to_reach n v p Hv) as (j & Hj & Hfrom_j); [lra|].
  rewrite (coverage_is_tail n u p i), (coverage_is_tail n v p j) by assumption.
  destruct (lt_eq_lt_dec i j) as [[Hij| ->]|Hji]; [|lra|].
  - assert (Hmid : mid n i p <= 1 - alpha) by (apply (midp_sides n alpha u), Hfrom_i; auto; lia).
    generalize (F_falls n i (S i) p ltac:(lia) Hp) (F_falls n (S i) j p Hij Hp).
    unfold mid in Hmid; split_Rabs; lra.
  - destruct i as [|i]; [lia|].
    assert (Hshort : u i < p) by (apply Rnot_le_lt; rewrite Hfrom_i; lia).
    assert (Hmid : 1 - alpha < mid n i p) by now apply (midp_sides n alpha u).
    generalize (F_falls n i (S i) p ltac:(lia) Hp) (F_falls n j i p ltac:(lia) Hp).
    unfold mid in Hmid; split_Rabs; lra.
Qed.
