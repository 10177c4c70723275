(** Section 4 of docs/every-n.md: before the mode of f_m, widening a gap about its centre raises its mean. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Places.
Open Scope R_scope.

(** The density f_m rises before its mode. *)
Lemma f_rises n m a b : (2 <= m <= n)%nat -> 0 <= a < b -> b <= edge n m 0 -> f n m a < f n m b.
Proof.
  intros Hm Hab Hmode; unfold f; rewrite !Rmult_assoc.
  apply Rmult_lt_compat_l; [apply lt_0_INR; lia|]; apply Rmult_lt_compat_l; [apply C_pos|].
  destruct m as [|[|p]]; try lia; change (S (S p) - 1)%nat with (S p); pose proof (pos_INR p) as Hp0.
  destruct (n - S (S p))%nat as [|q] eqn:Hq.
  { assert (0 <= a ^ p <= b ^ p) by (split; [apply pow_le | apply pow_incr]; lra).
    assert (0 < b ^ p) by (apply pow_lt; lra); simpl; nra. }
  pose proof (pos_INR q) as Hq0; unfold edge in Hmode; replace n with (S (S (S (p + q)))) in Hmode by lia.
  rewrite !S_INR, plus_INR in Hmode; apply Rle_div_r in Hmode; [|lra].
  apply (rises (fun t => t ^ S p * (1 - t) ^ S q)
               (fun t => t ^ p * (1 - t) ^ q * (INR (S p) * (1 - t) - INR (S q) * t))); [lra | |].
  - intros t _; auto_derive; [easy | simpl; unfold Rminus; ring].
  - intros t Ht; assert (Hslope : 0 < (INR p + 1) * (1 - t) - (INR q + 1) * t) by nra.
    rewrite !S_INR; repeat apply Rmult_lt_0_compat; try apply pow_lt; nra.
Qed.

(** So F_m is convex there, and its sum at two points rises as they move apart. *)
Lemma ends_rise n m c v w : (2 <= m <= n)%nat -> 0 <= v < w -> w <= c -> c + w <= edge n m 0 ->
  F n m (c + v) + F n m (c - v) < F n m (c + w) + F n m (c - w).
Proof.
  intros Hm Hvw Hc Hmode; assert (HF := fun t => F_derive n m t ltac:(lia)).
  apply (rises (fun s => F n m (c + s) + F n m (c - s)) (fun s => f n m (c + s) - f n m (c - s))); [lra | |].
  - intros s _; auto_derive; [repeat split; eexists; apply HF|].
    rewrite !(is_derive_unique _ _ _ (HF _)); unfold Rminus; ring.
  - intros s Hs; assert (f n m (c - s) < f n m (c + s)) by (apply f_rises; lia || lra); lra.
Qed.

(** The integral over c - w to c + w is therefore convex in w, so widening raises the mean. *)
Lemma widening n m c v w : (2 <= m <= n)%nat -> 0 < v < w -> w <= c -> c + w <= edge n m 0 ->
  mu n m (c - v) (c + v) < mu n m (c - w) (c + w).
Proof.
  intros Hm Hvw Hc Hmode.
  set (area s := RInt (F n m) (c - s) (c + s) : R); set (ends s := F n m (c + s) + F n m (c - s)).
  assert (Harea : forall s, is_derive area s (ends s)).
  { intros s; unfold area, ends; auto_derive; [|unfold Rminus; ring].
    repeat split; [apply F_integrable | ..];
      apply filter_forall; intros t; apply continuity_pt_filterlim, F_continuous. }
  assert (Hzero : area 0 = 0) by (unfold area; rewrite Rminus_0_r, Rplus_0_r; apply (RInt_point c (F n m))).
  destruct (slope_between area ends 0 v) as (s & Hinner & Hs); [lra | intros; apply Harea |].
  destruct (slope_between area ends v w) as (t & Houter & Ht); [lra | intros; apply Harea |].
  assert (Hends : ends s < ends t) by (apply ends_rise; lia || lra).
  change (area v / (c + v - (c - v)) < area w / (c + w - (c - w))).
  replace (area v) with (ends s / 2 * (c + v - (c - v))) by lra.
  unfold Rdiv at 1; rewrite Rinv_r_simpl_l by lra; apply -> Rlt_div_r; [|lra].
  apply (Rmult_lt_compat_r (w - v)) in Hends; lra.
Qed.
