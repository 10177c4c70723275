(** Lemma 9 of docs/proposition-3.md: the start of the upper half. A is the chain for n trials, and B that for n + 1. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Places Existence Continued.
Open Scope R_scope.

(** * The first two tails *)

(** With w = nt, F_1(t) lies between w - w^2/2 and w. *)
Lemma first_tail_between n t : 0 <= t <= 1 -> INR n * t - (INR n * t) ^ 2 / 2 <= F n 1 t <= INR n * t.
Proof.
  intros Ht. rewrite F_first. split; [| pose proof (pow_between n t Ht); lra].
  induction n as [|n IH]; [simpl; lra |]. destruct (pow_between n t Ht) as [Hbernoulli _].
  rewrite S_INR. change ((1 - t) ^ S n) with ((1 - t) * (1 - t) ^ n). nra.
Qed.

(** The mean of t - t^2/2 over [x, w]. *)
Definition parabola_mean (x w : R) : R := (x + w) / 2 - (x ^ 2 + x * w + w ^ 2) / 6.

(** So the mean of F_1 lies between the means of those two bounds. *)
Lemma first_mean_between n a b : 0 <= a < b -> b <= 1 ->
  parabola_mean (INR n * a) (INR n * b) <= mu n 1 a b <= (INR n * a + INR n * b) / 2.
Proof.
  intros Hab Hb. unfold mu, mean, parabola_mean.
  assert (Hslope : forall t, is_derive (RInt (F n 1) a) t (F n 1 t)) by (intros; apply integral_derive, F_continuous).
  assert (Hzero : RInt (F n 1) a a = 0) by apply (RInt_point a (F n 1)).
  set (area := RInt (F n 1) a) in *. set (low t := INR n * t ^ 2 / 2 - INR n ^ 2 * t ^ 3 / 6).
  set (high t := INR n * t ^ 2 / 2).
  assert (Hlow : low b - low a <= area b - area a).
  { apply (gains_less low area (fun t => INR n * t - (INR n * t) ^ 2 / 2) (F n 1)); [lra | intros t Ht].
    split; [unfold low; auto_derive; [easy | field] | split; [apply Hslope | apply first_tail_between; lra]]. }
  assert (Hhigh : area b - area a <= high b - high a).
  { apply (gains_less area high (F n 1) (fun t => INR n * t)); [lra | intros t Ht].
    split; [apply Hslope | split; [unfold high; auto_derive; [easy | field] | apply first_tail_between; lra]]. }
  unfold low, high in *. split; [apply Rle_div_r | apply Rle_div_l]; lra.
Qed.

(** F_2(t) is at most t^2 for each pair of trials. One more trial adds t P_1(t), which is at most t F_1(t). *)
Lemma second_tail_by_pairs n t : 0 <= t <= 1 -> F (S n) 2 t <= INR n * (INR n + 1) / 2 * t ^ 2.
Proof.
  intros Ht. induction n as [|n IH]; [rewrite F_none by lia; simpl; lra |].
  rewrite one_more_trial by lia. destruct (first_tail_between (S n) t Ht) as [_ Hfirst].
  destruct (F_range (S n) 2 t Ht) as [Hsecond _]. rewrite (F_step (S n) 1), S_INR in * by lia. nra.
Qed.

(** * The first two limits *)

(** The first limit is close to 2 alpha/n. *)
Lemma first_limit_between n alpha U : (1 <= n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n U ->
  2 * alpha <= INR n * U 1%nat <= 21 / 10 * alpha.
Proof.
  intros Hn Halpha HU.
  destruct (olc_placed n alpha U 1) as [[Horder Hend] Hmean _ Hquarter _]; [lia | unfold top; lra | easy |].
  specialize (Hquarter eq_refl). simpl (1 - 1)%nat in *. rewrite (chain_start HU) in *.
  pose proof (first_mean_between n 0 (U 1%nat) Horder ltac:(lra)) as Hbounds.
  rewrite Hmean, Rmult_0_r in Hbounds. unfold parabola_mean in Hbounds. set (w := INR n * U 1%nat) in *.
  assert (Hrough : w <= 11 / 100) by nra. split; nra.
Qed.

(** The second gap of B is wide: alpha < F_2(B_2) gives (n B_2)^2 > 4 alpha/3, so that n B_2 > 5.1 alpha. *)
Lemma second_gap_wide n alpha B : (2 <= n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha (S n) B ->
  3 * alpha < INR n * (B 2%nat - B 1%nat) /\ INR n * B 2%nat < 1.
Proof.
  intros Hn Halpha HB. pose proof (at_least_real 2 n Hn) as Hn2. simpl in Hn2.
  destruct (chain_gap _ _ _ 2 HB) as (Hstart & Horder & Hend); [lia |].
  pose proof (chain_mean HB 2%nat ltac:(lia)) as Hmean. simpl (2 - 1)%nat in *. cbv beta in Hmean. split.
  - destruct (first_limit_between (S n) alpha B) as [_ Hfirst]; [lia | easy.. |]. rewrite S_INR in Hfirst.
    destruct (mu_between (S n) 2 (B 1%nat) (B 2%nat)) as [_ Htail]; [lia | lra.. |].
    pose proof (second_tail_by_pairs n (B 2%nat) ltac:(lra)) as Hpairs.
    assert (Hsize : 0 <= (INR n - 2) * INR n * B 2%nat ^ 2) by (apply Rmult_le_pos; [nra | apply pow2_ge_0]).
    assert (Hsquare : 4 / 3 * alpha < (INR n * B 2%nat) ^ 2) by lra.
    assert (Hpos : 0 < INR n * B 2%nat) by (apply Rmult_lt_0_compat; lra).
    enough (51 / 10 * alpha < INR n * B 2%nat) by lra.
    revert Halpha Hsquare Hpos. generalize (INR n * B 2%nat). clear. intros. nra.
  - pose proof (olc_below_edge (S n) alpha B 2 ltac:(lia) ltac:(unfold top; lra) HB) as Hedge.
    unfold edge in Hedge. rewrite (S_INR n) in Hedge. apply Rle_div_r in Hedge; simpl in *; lra.
Qed.

(** * A wide alpha-gap of F_1 *)

(** All the area under the continued tail lies to the right of 0. *)
Lemma first_gap_area n alpha u v : 0 < alpha -> alpha_gap n 1 alpha u v -> alpha * (v - u) = RInt (F n 1) (Rmax u 0) v.
Proof.
  intros Halpha Hgap. pose proof (gap_ends_past_0 n 1 alpha u v (le_n 1) Halpha Hgap) as Hv.
  destruct Hgap as [Horder <-]. unfold muc, mean, Fc.
  rewrite (is_RInt_unique _ _ _ _ (clip_integral (F n 1) u v (F_continuous n 1) (F_at_0 n 1 (le_n 1))
    ltac:(lra) ltac:(lra))). field. lra.
Qed.

(** That area is at most n v^2/2. So the gap ends late: (nv)^2 > 6 alpha^2. *)
Lemma wide_gap_end n alpha u v :
  0 < alpha -> alpha_gap n 1 alpha u v -> 3 * alpha < INR n * (v - u) -> 12 / 5 * alpha < INR n * v.
Proof.
  intros Halpha Hgap Hwide. pose proof (gap_ends_past_0 n 1 alpha u v (le_n 1) Halpha Hgap) as Hv.
  pose proof (gap_order _ _ _ _ _ Hgap) as Horder. pose proof (pos_INR n) as Hn.
  assert (Hstart : 0 <= Rmax u 0 < v) by (split; [apply Rmax_r | apply Rmax_lub_lt; lra]).
  destruct (first_mean_between n (Rmax u 0) v Hstart) as [_ Hmean]; [lra |].
  unfold mu, mean in Hmean. apply -> Rle_div_l in Hmean; [| lra]. rewrite <- (first_gap_area n alpha) in Hmean by easy.
  assert (Harea : alpha * (v - u) <= INR n * v ^ 2 / 2).
  { pose proof (Rmult_le_pos _ _ Hn (pow2_ge_0 (Rmax u 0))). lra. }
  assert (Hsquare : 6 * alpha ^ 2 < (INR n * v) ^ 2) by (clear - Harea Hwide Halpha Hn; nra).
  assert (Hpos : 0 <= INR n * v) by (apply Rmult_le_pos; lra).
  revert Halpha Hsquare Hpos. generalize (INR n * v). clear. intros. nra.
Qed.

(** The mean of the parabola rises with x, so take x = 2 alpha. The worst alpha is then 5w/12 or 0.05, whichever is
    smaller, and what is left is a cubic in w. *)
Lemma parabola_mean_large alpha x w : 0 < alpha <= 5 / 100 -> 2 * alpha <= x <= w -> 12 / 5 * alpha <= w <= 1 ->
  alpha <= (parabola_mean x w - alpha) * (1 - w / 2).
Proof.
  intros Halpha Hx Hw.
  assert (Hworst : forall y, 2 * alpha <= y -> w / 2 - (y ^ 2 + y * w + w ^ 2) / 6 <= parabola_mean x w - alpha).
  { intros y Hy. apply Rle_trans with (parabola_mean (2 * alpha) w - alpha); unfold parabola_mean; nra. }
  destruct (Rle_lt_dec w (12 / 100)) as [Hsmall | Hlarge].
  - eapply Rle_trans; [| apply Rmult_le_compat_r, (Hworst (5 / 6 * w)); lra].
    assert (Hcubic : 0 <= w * ((12 / 100 - w) * (3 - w))) by (repeat apply Rmult_le_pos; lra).
    clear Hworst Hx. nra.
  - eapply Rle_trans; [| apply Rmult_le_compat_r, (Hworst (1 / 10)); lra].
    assert (Hcubic : 0 <= (w - 12 / 100) * (1 - w) * (3 - w)) by (repeat apply Rmult_le_pos; lra).
    clear Hworst Hx. nra.
Qed.

(** If an alpha-gap [u, v] holds the alpha-gap [0, a], then F_1 - alpha has the integral -alpha u over [a, v]. Its
    mean there is at least alpha/(1 - v), since v <= nv/2. So -u (1 - v) >= v - a. *)
Lemma wide_gap_start n alpha a u v : (2 <= n)%nat -> 0 < alpha <= 5 / 100 ->
  alpha_gap n 1 alpha 0 a -> alpha_gap n 1 alpha u v -> u < 0 -> a < v ->
  2 * alpha <= INR n * a -> 12 / 5 * alpha <= INR n * v <= 1 -> 1 - a <= (1 - u) * (1 - v).
Proof.
  intros Hn%(at_least_real 2) Halpha Hinner Houter Hu Hav Ha Hv. simpl in Hn.
  pose proof (gap_order _ _ _ _ _ Hinner) as Ha1. pose proof (gap_order _ _ _ _ _ Houter) as Hv1.
  assert (Harea : (mu n 1 a v - alpha) * (v - a) = - alpha * u).
  { apply first_gap_area in Hinner, Houter; try lra. rewrite Rmax_right in Hinner, Houter by lra.
    rewrite <- (RInt_Chasles (F n 1) 0 a v), <- Hinner in Houter by apply F_integrable.
    change plus with Rplus in Houter. unfold mu, mean. field_simplify; lra. }
  assert (Hexcess : alpha <= (mu n 1 a v - alpha) * (1 - v)).
  { destruct (first_mean_between n a v) as [Hmean _]; [lra.. |].
    assert (Hends : INR n * a <= INR n * v /\ 2 * v <= INR n * v) by (clear - Hn Hav Ha1; split; nra).
    pose proof (parabola_mean_large alpha (INR n * a) (INR n * v) Halpha ltac:(lra) Hv) as Hlarge.
    apply Rle_trans with (1 := Hlarge), Rmult_le_compat; try lra. clear - Hlarge Halpha Hv. nra. }
  apply (Rmult_le_compat_r (v - a)) in Hexcess; [| lra]. apply (Rmult_eq_compat_r (1 - v)) in Harea.
  apply (Rmult_le_reg_l alpha); lra.
Qed.

(** * The start *)

(** The distance d_m from A_m up to B_(m+1), on the scale ln(1 - t). *)
Definition lead (A B : nat -> R) (m : nat) : R := ln (1 - A m) - ln (1 - B (S m)).

Lemma ln_below_tangent x : 0 < x -> ln x <= x - 1.
Proof. intros Hx. pose proof (exp_ineq1_le (ln x)) as Hexp. rewrite exp_ln in Hexp; lra. Qed.

(** Lemma 9. If ln s is the first level, then 2 alpha/(n + 1) <= d_0 <= d_1 <= 2 ln s - d_0. *)
Lemma upper_start n alpha A B s :
  (2 <= n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n A -> olc_chain alpha (S n) B ->
  1 <= s -> alpha_gap n 1 alpha (scale s (B 1%nat)) (scale s (B 2%nat)) ->
  2 * alpha / (INR n + 1) <= lead A B 0 /\ lead A B 0 <= lead A B 1 <= 2 * ln s - lead A B 0.
Proof.
  intros Hn Halpha HA HB Hs Houter. pose proof (pos_INR n) as Hn0.
  destruct (olc_gap n 0 alpha A) as [_ Hinner]; [lia | easy |].
  destruct (olc_gap (S n) 1 alpha B) as [_ [HB12 _]]; [lia | easy |].
  pose proof (first_limit_between n alpha A ltac:(lia) Halpha HA) as HA1.
  pose proof (first_limit_between (S n) alpha B ltac:(lia) Halpha HB) as HB1.
  destruct (second_gap_wide n alpha B Hn Halpha HB) as [Hwide HB2].
  pose proof (ln_of_scaled s (B 1%nat) ltac:(lra) ltac:(lra)) as Hlnu.
  pose proof (ln_of_scaled s (B 2%nat) ltac:(lra) ltac:(lra)) as Hlnv.
  unfold lead. rewrite (chain_start HA), S_INR, Rminus_0_r, ln_1 in *.
  set (u := scale s (B 1%nat)) in *. set (v := scale s (B 2%nat)) in *.
  assert (Hscaled : B 2%nat - B 1%nat <= v - u /\ v <= B 2%nat) by (unfold u, v, scale; clear - Hs HB12; split; nra).
  assert (Hend : 12 / 5 * alpha < INR n * v <= 1).
  { split; [apply (wide_gap_end n alpha u v (proj1 Halpha) Houter) |]; clear - Hscaled Hwide HB2 Hn0; nra. }
  assert (Hav : A 1%nat < v) by (clear - Hend HA1 Halpha Hn0; nra).
  assert (Hu : u < 0) by (pose proof (gaps_nest n 1 alpha _ _ _ _ ltac:(lia) (proj1 Halpha) Hinner Houter); lra).
  assert (Hproduct : 1 - A 1%nat <= (1 - u) * (1 - v)) by (apply (wide_gap_start n alpha); auto; lra).
  apply ln_le in Hproduct; [rewrite ln_mult in Hproduct |..]; try lra.
  assert (Hleft : 0 < ln (1 - u)) by (rewrite <- ln_1; apply ln_increasing; lra).
  assert (Hright : ln (1 - v) < ln (1 - A 1%nat)) by (apply ln_increasing; lra).
  split; [| lra]. apply Rle_trans with (B 1%nat); [apply Rle_div_l; lra |].
  pose proof (ln_below_tangent (1 - B 1%nat)). lra.
Qed.
