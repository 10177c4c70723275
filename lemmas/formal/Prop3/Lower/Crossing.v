(** Lemma 10 of docs/proposition-3.md. For a scale 0 < s < 1, put D_m(t) = F_m(scale s t) - G_m(t), where F_m is the
    tail for n trials and G_m that for n + 1. Once D_m has fallen to 0, it is negative up to 1, and so is D_(m+1). *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Mills Continued.
Open Scope R_scope.

(** * One crossing in t *)

(** A function whose slope falls has no dip: once it has failed to gain, it loses. *)
Lemma no_dip (g g' : R -> R) a t b : a < t < b -> (forall x, a <= x <= b -> is_derive g x (g' x)) ->
  (forall x y, a < x < y -> y < b -> g' y < g' x) -> g t <= g a -> g b < g t.
Proof.
  intros Ht Hg Hfalls Hdown.
  destruct (slope_between g g' a t) as (x & Hleft & Hx); [lra | intros; apply Hg; lra |].
  destruct (slope_between g g' t b) as (y & Hright & Hy); [lra | intros; apply Hg; lra |].
  assert (Hx0 : g' x <= 0) by nra. specialize (Hfalls x y ltac:(lra) ltac:(lra)). nra.
Qed.

(** The slope of the log of a density. *)
Lemma ln_density_derive n m t : (1 <= m <= n)%nat -> 0 < t < 1 ->
  is_derive (fun t => ln (f n m t)) t (INR (m - 1) / t - INR (n - m) / (1 - t)).
Proof.
  intros Hm Ht.
  assert (Hc : 0 < INR m * Binomial.C n m) by (apply Rmult_lt_0_compat; [apply lt_0_INR, Hm | apply C_pos]).
  apply (is_derive_ext_loc (fun t => ln (INR m * Binomial.C n m) + INR (m - 1) * ln t + INR (n - m) * ln (1 - t))).
  - apply (locally_interval _ t 0 1); [apply Ht.. |]. simpl. intros x Hx0 Hx1. assert (Hx : 0 < 1 - x) by lra.
    unfold f. rewrite <- !ln_pow, <- !ln_mult; auto using pow_lt, Rmult_lt_0_compat.
  - auto_derive; [lra | field; lra].
Qed.

Section OneScale.

Variables (n m : nat) (s : R).
Hypotheses (Hm : (1 <= m <= n)%nat) (Hs : 0 < s < 1).

Let D t := F n m (scale s t) - F (S n) m t.
Let D' t := s * f n m (scale s t) - f (S n) m t.

(** The scale takes [0, 1) into (0, 1). *)
Lemma scale_inside t : 0 <= t < 1 -> 0 < scale s t < 1.
Proof. unfold scale. nra. Qed.

(** D' is the derivative of D. *)
Lemma tail_difference_derive t : is_derive D t (D' t).
Proof.
  apply (is_derive_minus (fun t => F n m (scale s t)) (F (S n) m)); [|apply F_derive; lia].
  apply (is_derive_comp (F n m) (scale s)); [now apply F_derive|]. unfold scale. auto_derive; [easy | ring].
Qed.

(** The log of the ratio of the two densities in D'. It is above ln s where D falls, and below where D rises. *)
Let ratio t := ln (f (S n) m t) - ln (f n m (scale s t)).
Let ratio' t := INR (m - 1) * (1 - s) / (t * scale s t) - / (1 - t).

Lemma density_ratio_sign t : 0 < t < 1 -> (D' t <= 0 -> ln s <= ratio t) /\ (0 <= D' t -> ratio t <= ln s).
Proof.
  intros Ht. pose proof (f_pos (S n) m t (proj1 Hm) Ht) as Hg.
  pose proof (f_pos n m _ (proj1 Hm) (scale_inside t ltac:(lra))) as Hf.
  pose proof (ln_mult s _ (proj1 Hs) Hf) as Hproduct.
  pose proof (ln_le (s * f n m (scale s t)) (f (S n) m t) ltac:(nra)) as Hless.
  pose proof (ln_le _ (s * f n m (scale s t)) Hg) as Hmore. unfold D', ratio. lra.
Qed.

(** Its slope. The powers of 1 - t cancel, all but one. *)
Lemma density_ratio_derive t : 0 < t < 1 -> is_derive ratio t (ratio' t).
Proof.
  intros Ht. pose proof (scale_inside t ltac:(lra)) as Hin. evar_last.
  - apply (is_derive_minus (fun t => ln (f (S n) m t))); [apply ln_density_derive; [lia | easy]|].
    apply (is_derive_comp (fun t => ln (f n m t)) (scale s)); [now apply ln_density_derive|].
    unfold scale. now auto_derive.
  - rewrite Nat.sub_succ_l, S_INR by lia. unfold ratio', minus, plus, opp, scal, scale in *. simpl.
    unfold mult. simpl. field. lra.
Qed.

(** Both terms of that slope fall. *)
Lemma density_ratio_concave x y : 0 < x < y -> y < 1 -> ratio' y < ratio' x.
Proof.
  intros Hxy Hy. pose proof (scale_inside x ltac:(lra)) as Hin.
  assert (Hscale : scale s x < scale s y) by (unfold scale; nra).
  apply Rplus_le_lt_compat; [|apply Ropp_lt_contravar, Rinv_lt_contravar; nra].
  apply Rmult_le_compat_l; [apply Rmult_le_pos; [apply pos_INR | lra] | apply Rinv_le_contravar; nra].
Qed.

(** Lemma 10(a). If D_m(b) >= 0, then D_m > 0 before b. Otherwise, as D_m(0) > 0 and D_m(1) = 0, its slope would be
    negative, then not negative, then not positive; and the ratio would have a dip. *)
Lemma crossing_before t b : 0 < t < b -> b < 1 ->
  F (S n) m b <= F n m (scale s b) -> F (S n) m t < F n m (scale s t).
Proof.
  intros Ht Hb HDb. apply Rnot_le_lt. intros HDt.
  assert (HD0 : 0 < D 0).
  { pose proof (scale_inside 0 ltac:(lra)) as Hin. pose proof (F_rises n m 0 (scale s 0) Hm) as Hrise.
    unfold D. rewrite F_at_0 in * by lia. lra. }
  assert (HD1 : D 1 = 0).
  { unfold D. replace (scale s 1) with 1 by (unfold scale; ring). rewrite !F_at_1 by lia. ring. }
  destruct (slope_between D D' 0 t) as (x & Hfirst & Hx); [lra | intros; apply tail_difference_derive |].
  destruct (slope_between D D' t b) as (y & Hsecond & Hy); [lra | intros; apply tail_difference_derive |].
  destruct (slope_between D D' b 1) as (z & Hthird & Hz); [lra | intros; apply tail_difference_derive |].
  assert (Hends : D t <= 0 <= D b) by (unfold D; lra).
  assert (Hx' : ln s <= ratio x) by (apply density_ratio_sign; [lra | clear -Hfirst Hends HD0 Ht; nra]).
  assert (Hy' : ratio y <= ln s) by (apply density_ratio_sign; [lra | clear -Hsecond Hends Ht; nra]).
  assert (Hz' : ln s <= ratio z) by (apply density_ratio_sign; [lra | clear -Hthird Hends HD1 Hb; nra]).
  enough (ratio z < ratio y) by lra. apply (no_dip ratio ratio' x); try lra; intros.
  - apply density_ratio_derive; lra.
  - apply density_ratio_concave; lra.
Qed.

End OneScale.

(** * One crossing in m *)

Section TwoSizes.

(** Compare n trials at x with n + 1 trials at b. *)
Variables (n : nat) (x b : R).
Hypotheses (Hx : 0 < x < 1) (Hb : 0 < b < 1).

Let odds_x := x / (1 - x).
Let odds_b := b / (1 - b).
Let odds_x_pos : 0 < odds_x := odds_pos x Hx.
Let odds_b_pos : 0 < odds_b := odds_pos b Hb.

(** If P_(m+1)/P_m is the smaller for n trials, then so is every later such ratio, and so is the upper Mills ratio. *)
Lemma above_compare m : (m <= n)%nat ->
  (INR n - INR m) * odds_x <= (INR n + 1 - INR m) * odds_b -> above n x m <= above (S n) b m.
Proof.
  revert m. apply (downward (fun m => _ * odds_x <= _ * odds_b -> above n x m <= above (S n) b m)).
  - intros _. rewrite above_last by easy. apply above_ge_1; [easy | lia].
  - intros m Hm IH Hsmaller. rewrite (above_step n x Hx m), (above_step (S n) b Hb m) by lia.
    pose proof (le_INR _ _ Hm) as Hmn. pose proof (pos_INR m) as Hm0. rewrite S_INR in *.
    apply Rplus_le_compat_l, Rmult_le_compat.
    + apply up_nonneg; [easy | lia].
    + pose proof (above_ge_1 n x Hx (S m) Hm). lra.
    + unfold step_up. fold odds_x odds_b. apply Rmult_le_reg_r with (INR m + 1); [lra|]. field_simplify; lra.
    + apply IH. destruct (Rle_dec odds_x odds_b); nra.
Qed.

(** If it is the larger, then so is every earlier one, and the lower Mills ratio is the smaller. *)
Lemma below_compare m : (m <= n)%nat ->
  (INR n + 1 - INR m) * odds_b <= (INR n - INR m) * odds_x -> below n x m <= below (S n) b m.
Proof.
  induction m as [|m IH]; intros Hm Hlarger; [rewrite !below_0 by easy; lra|].
  rewrite !below_step by (easy || lia). pose proof (le_INR _ _ Hm) as Hmn. pose proof (pos_INR m) as Hm0.
  assert (Hearlier : (INR n + 1 - INR m) * odds_b <= (INR n - INR m) * odds_x).
  { rewrite S_INR in *. destruct (Rle_dec odds_x odds_b); nra. }
  apply Rplus_le_compat_l, Rmult_le_compat; [now apply down_nonneg | now apply below_nonneg | | apply IH; [lia | easy]].
  unfold step_down. fold odds_x odds_b. rewrite !S_INR in *. unfold Rdiv. rewrite !Rmult_assoc, <- !Rinv_mult.
  apply Rmult_le_compat_l; [lra|]. apply Rinv_le_contravar; nra.
Qed.

(** If F_m(x) <= G_m(b), then F_(m+1)(x) <= G_(m+1)(b). This is clear if the mass at m is the larger for n trials.
    If not, one of the Mills ratios is also the smaller. Then either F_(m+1) = (above - 1) P_m is the smaller, as
    claimed; or 1 - F_m = (below - 1) P_m is, against the hypothesis. *)
Lemma next_tail m : (1 <= m <= n)%nat -> F n m x <= F (S n) m b -> F n (S m) x <= F (S n) (S m) b.
Proof.
  intros Hm Htails. pose proof (P_pos n m x Hx) as Hmass_x. pose proof (P_pos (S n) m b Hb) as Hmass_b.
  pose proof (F_step n m x ltac:(lia)) as Hstep_x. pose proof (F_step (S n) m b ltac:(lia)) as Hstep_b.
  destruct (Rlt_dec (P n m x) (P (S n) m b)) as [Hmasses | Hmasses]; [|lra].
  destruct (Rle_dec ((INR n - INR m) * odds_x) ((INR n + 1 - INR m) * odds_b)) as [Hmills | Hlarger].
  - apply above_compare in Hmills; [|lia]. pose proof (above_ge_1 n x Hx m ltac:(lia)) as Hone.
    replace (F n (S m) x) with ((above n x m - 1) * P n m x) by (unfold above; rewrite Hstep_x; field; lra).
    replace (F (S n) (S m) b) with ((above (S n) b m - 1) * P (S n) m b) by (unfold above; rewrite Hstep_b; field; lra).
    apply Rmult_le_compat; lra.
  - assert (Hmills : below n x m <= below (S n) b m) by (apply below_compare; [lia | lra]).
    assert (Hrest_x : 1 - F n m x = (below n x m - 1) * P n m x) by (unfold below; rewrite Hstep_x; field; lra).
    assert (Hrest_b : 1 - F (S n) m b = (below (S n) b m - 1) * P (S n) m b).
    { unfold below. rewrite Hstep_b. field. lra. }
    assert (Hproper : F n m x < 1) by (rewrite <- (F_at_1 n m) by lia; apply F_rises; lia || lra).
    assert (Hone : 1 < below n x m) by (clear -Hproper Hrest_x Hmass_x; nra).
    exfalso. clear -Htails Hmills Hrest_x Hrest_b Hone Hmasses Hmass_x. nra.
Qed.

End TwoSizes.

(** Lemma 10(b). If D_m(b) <= 0, then D_(m+1)(b) <= 0; so by (a), D_(m+1) < 0 after b. *)
Lemma crossing_after n m s b t : (1 <= m < n)%nat -> 0 < s < 1 -> 0 < b < t -> t < 1 ->
  F n m (scale s b) <= F (S n) m b -> F n (S m) (scale s t) < F (S n) (S m) t.
Proof.
  intros Hm Hs Hb Ht HDb. apply next_tail in HDb; [|apply scale_inside; lra | lra | lia].
  apply Rnot_le_lt. intros HDt. apply (crossing_before n (S m) s ltac:(lia) Hs b t Hb Ht) in HDt. lra.
Qed.
