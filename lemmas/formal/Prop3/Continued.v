(** The tail F_m continued by 0 below t = 0, and its alpha-gaps: the intervals on which it has mean alpha. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains.
Open Scope R_scope.

(** * The continued tail *)

(** [clip g] is g, held at g(0) below 0. Fc is the tail continued in this way, and muc is its mean. *)
Definition clip (g : R -> R) (t : R) : R := g (Rmax t 0).
Definition Fc (n m : nat) : R -> R := clip (F n m).
Definition muc (n m : nat) (u v : R) : R := mean (Fc n m) u v.

(** Continuing a function keeps it continuous. *)
Lemma clip_continuous (g : R -> R) t : (forall t, continuous g t) -> continuous (clip g) t.
Proof.
  intros Hg. apply (continuous_comp (fun t => Rmax t 0) g); [| apply Hg].
  apply (continuous_ext (fun t => (t + Rabs t) * / 2)).
  - intros x. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; simpl; lra.
  - apply (continuous_mult (fun t => t + Rabs t) (fun _ => / 2)); [| apply continuous_const].
    apply (continuous_plus (fun t : R => t) Rabs); [apply continuous_id | apply continuous_Rabs].
Qed.

(** Every integral of a continued function is an integral of the function itself. *)
Lemma clip_integral (g : R -> R) u v : (forall t, continuous g t) -> g 0 = 0 -> u <= v -> 0 <= v ->
  is_RInt (clip g) u v (RInt g (Rmax u 0) v).
Proof.
  intros Hg Hzero Huv Hv.
  assert (Hright : forall w, 0 <= w <= v -> is_RInt (clip g) w v (RInt g w v)).
  { intros w Hw. apply (is_RInt_ext g); [| now apply (RInt_correct g), (ex_RInt_continuous g)].
    intros t. rewrite Rmin_left by lra. intros Ht. unfold clip. now rewrite Rmax_left by lra. }
  destruct (Rle_lt_dec 0 u) as [Hu | Hu]; [rewrite Rmax_left by lra; apply Hright; lra |]. rewrite Rmax_right by lra.
  replace (RInt g 0 v) with ((0 - u) * 0 + RInt g 0 v) by (rewrite Rmult_0_r; apply Rplus_0_l).
  apply (is_RInt_Chasles (clip g) u 0 v); [| apply Hright; lra].
  apply (is_RInt_ext (fun _ => 0)); [| apply (is_RInt_const u 0 0)].
  intros t. rewrite (Rmax_right u) by lra. intros Ht. unfold clip. now rewrite Rmax_right by lra.
Qed.

(** So the continued tail is continuous, and can be integrated. *)
Lemma Fc_continuous n m t : continuous (Fc n m) t.
Proof. apply clip_continuous, F_continuous. Qed.

Lemma Fc_integrable n m u v : ex_RInt (Fc n m) u v.
Proof. apply (ex_RInt_continuous (Fc n m)). intros t _. apply Fc_continuous. Qed.

(** It is the tail to the right of 0, and 0 to the left. *)
Lemma Fc_right n m t : 0 <= t -> Fc n m t = F n m t.
Proof. intros Ht. unfold Fc, clip. now rewrite Rmax_left. Qed.

Lemma Fc_left n m t : (1 <= m)%nat -> t <= 0 -> Fc n m t = 0.
Proof. intros Hm Ht. unfold Fc, clip. rewrite Rmax_right by exact Ht. now apply F_at_0. Qed.

(** It rises once it is past 0. *)
Lemma Fc_rises n m u v : (1 <= m <= n)%nat -> u < v -> 0 < v <= 1 -> Fc n m u < Fc n m v.
Proof.
  intros Hm Huv Hv. rewrite (Fc_right n m v) by lra.
  apply F_rises; [exact Hm | apply Rmax_r | apply Rmax_lub_lt |]; lra.
Qed.

(** So up to 1 it is never negative, and never falls. *)
Lemma Fc_no_fall n m u v : (1 <= m <= n)%nat -> u <= v <= 1 -> 0 <= Fc n m u <= Fc n m v.
Proof.
  intros Hm Huv. split; [apply F_range; unfold Rmax; destruct Rle_dec; lra |].
  destruct (Rle_lt_dec v 0) as [Hv | Hv]; [rewrite !Fc_left by (lia || lra); lra |].
  destruct (Req_dec u v) as [-> | Hne]; [lra |]. apply Rlt_le, Fc_rises; [exact Hm | lra ..].
Qed.

(** * Its mean *)

(** It is the mean of the tail to the right of 0, and 0 to the left. *)
Lemma muc_right n m u v : 0 <= u < v -> muc n m u v = mu n m u v.
Proof.
  intros Huv. unfold muc, mu, mean. f_equal. apply RInt_ext.
  intros t. rewrite Rmin_left by lra. intros Ht. apply Fc_right. lra.
Qed.

Lemma muc_left n m u v : (1 <= m)%nat -> u < v <= 0 -> muc n m u v = 0.
Proof.
  intros Hm Huv. unfold muc, mean. rewrite (RInt_ext _ (fun _ => 0)), RInt_const.
  - change ((v - u) * 0 / (v - u) = 0). field. lra.
  - intros t. rewrite Rmax_right by lra. intros Ht. apply Fc_left; [exact Hm | lra].
Qed.

(** The mean over an interval is a weighted average of the means over its two parts. *)
Lemma muc_average n m u t v : u < t < v -> (v - u) * muc n m u v = (t - u) * muc n m u t + (v - t) * muc n m t v.
Proof.
  intros Ht. unfold muc, mean. rewrite <- (RInt_Chasles (Fc n m) u t v) by apply Fc_integrable.
  unfold plus. simpl. field. lra.
Qed.

(** The mean lies between the values at the ends. *)
Lemma muc_between n m u v : (1 <= m <= n)%nat -> u < v -> 0 < v <= 1 -> Fc n m u < muc n m u v < Fc n m v.
Proof.
  intros Hm Huv Hv. destruct (Rle_lt_dec 0 u) as [Hu | Hu].
  - rewrite muc_right, !Fc_right by lra. apply mu_between; [exact Hm | lra ..].
  - pose proof (muc_average n m u 0 v ltac:(lra)) as Haverage.
    rewrite (muc_left n m u 0), (muc_right n m 0 v) in Haverage by (lia || lra).
    destruct (mu_between n m 0 v Hm) as [Hlow Hhigh]; [lra .. |]. rewrite F_at_0 in Hlow by lia.
    rewrite (Fc_left n m u), Fc_right by (lia || lra). split; apply (Rmult_lt_reg_l (v - u)); nra.
Qed.

(** So it lies between the means over the two parts. *)
Lemma muc_split n m u t v :
  (1 <= m <= n)%nat -> u < t < v -> 0 < v <= 1 -> muc n m u t < muc n m u v < muc n m t v.
Proof.
  intros Hm Ht Hv. pose proof (muc_average n m u t v Ht) as Haverage.
  assert (Hparts : muc n m u t < muc n m t v).
  { apply Rle_lt_trans with (Fc n m t); [| apply muc_between; [exact Hm | lra ..]].
    destruct (Rle_lt_dec t 0) as [Hleft | Hright]; [rewrite muc_left, Fc_left by (lia || lra); lra |].
    apply Rlt_le, muc_between; [exact Hm | lra ..]. }
  split; apply (Rmult_lt_reg_l (v - u)); nra.
Qed.

(** It does not fall as either end rises. *)
Lemma muc_no_fall n m u v u' v' :
  (1 <= m <= n)%nat -> u < v -> u' < v' -> u <= u' -> v <= v' <= 1 -> muc n m u v <= muc n m u' v'.
Proof.
  intros Hm Huv Huv' Hu Hv.
  assert (Hparts : forall a t b, a < t < b -> b <= 1 -> muc n m a t <= muc n m a b <= muc n m t b).
  { intros a t b Ht Hb. destruct (Rle_lt_dec b 0) as [Hleft | Hright]; [rewrite !muc_left by (lia || lra); lra |].
    destruct (muc_split n m a t b Hm); lra. }
  apply Rle_trans with (muc n m u v').
  - destruct (Req_dec v v') as [-> | Hne]; [| apply Hparts]; lra.
  - destruct (Req_dec u u') as [-> | Hne]; [| apply Hparts]; lra.
Qed.

(** And it rises, once the interval reaches past 0. *)
Lemma muc_rises n m u v u' v' : (1 <= m <= n)%nat -> u < v -> u' < v' -> u <= u' -> v <= v' <= 1 -> 0 < v' ->
  u < u' \/ v < v' -> muc n m u v < muc n m u' v'.
Proof.
  intros Hm Huv Huv' Hu Hv Hpast [Hstart | Hend].
  - apply Rle_lt_trans with (muc n m u v'); [apply muc_no_fall | apply muc_split]; lia || lra.
  - apply Rlt_le_trans with (muc n m u v'); [apply muc_split | apply muc_no_fall]; lia || lra.
Qed.

(** * Alpha-gaps *)

(** An alpha-gap of F_m ends before 1, and has mean alpha. It may start below 0. *)
Record alpha_gap (n m : nat) (alpha u v : R) : Prop := {
  gap_order : u < v < 1;
  gap_mean : muc n m u v = alpha }.

(** But it ends above 0. *)
Lemma gap_ends_past_0 n m alpha u v : (1 <= m)%nat -> 0 < alpha -> alpha_gap n m alpha u v -> 0 < v.
Proof.
  intros Hm Halpha [Horder Hmean]. apply Rnot_le_lt. intros Hv. rewrite muc_left in Hmean by (lia || lra). lra.
Qed.

(** Two of them are equal, or one lies strictly inside the other. *)
Lemma gaps_nest n m alpha u v u' v' :
  (1 <= m <= n)%nat -> 0 < alpha -> alpha_gap n m alpha u v -> alpha_gap n m alpha u' v' ->
  (u = u' /\ v = v') \/ (u < u' /\ v' < v) \/ (u' < u /\ v < v').
Proof.
  intros Hm Halpha Hgap Hgap'.
  pose proof (gap_ends_past_0 n m alpha u v (proj1 Hm) Halpha Hgap) as Hv.
  pose proof (gap_ends_past_0 n m alpha u' v' (proj1 Hm) Halpha Hgap') as Hv'.
  destruct Hgap as [Horder Hmean], Hgap' as [Horder' Hmean'].
  pose proof (muc_rises n m u v u' v' Hm) as Hright. pose proof (muc_rises n m u' v' u v Hm) as Hleft. lra.
Qed.

(** So the one that starts later ends earlier. *)
Lemma later_gap_inside n m alpha u v u' v' :
  (1 <= m <= n)%nat -> 0 < alpha -> alpha_gap n m alpha u v -> alpha_gap n m alpha u' v' -> u < u' -> v' < v.
Proof. intros Hm Halpha Hgap Hgap' Hu. pose proof (gaps_nest n m alpha u v u' v' Hm Halpha Hgap Hgap'). lra. Qed.

(** Each gap of an OLC chain is one. *)
Lemma olc_gap n m alpha U : (m < n)%nat -> olc_chain alpha n U -> 0 <= U m /\ alpha_gap n (S m) alpha (U m) (U (S m)).
Proof.
  intros Hm HU.
  pose proof (chain_gap _ n U (S m) HU ltac:(lia)) as Horder. pose proof (chain_mean HU (S m) ltac:(lia)) as Hmean.
  replace (S m - 1)%nat with m in * by lia. repeat split; try rewrite muc_right; easy.
Qed.

(** * Scaling about t = 1 *)

(** Multiplies the distance from 1 by s. *)
Definition scale (s t : R) : R := 1 - s * (1 - t).

(** On the scale ln(1 - t), scaling by s is a shift by ln s. *)
Lemma ln_of_scaled s t : 0 < s -> t < 1 -> ln (1 - scale s t) = ln s + ln (1 - t).
Proof. intros Hs Ht. rewrite <- ln_mult by lra. f_equal. unfold scale. ring. Qed.

(** Scaling keeps means. *)
Lemma mean_scale (g : R -> R) s a b : (forall t, continuous g t) -> 0 < s -> a < b ->
  mean g (scale s a) (scale s b) = mean (fun t => g (scale s t)) a b.
Proof.
  intros Hg Hs Hab. unfold mean.
  assert (Hline : forall t, scale s t = s * t + (1 - s)) by (intros t; unfold scale; ring).
  rewrite !Hline, <- (RInt_comp_lin g) by now apply (ex_RInt_continuous g).
  rewrite (RInt_ext _ (fun t => scal s (g (scale s t)))) by (intros t _; now rewrite Hline).
  rewrite (RInt_scal (fun t => g (scale s t))).
  - unfold scal. simpl. unfold mult. simpl. field. split; nra.
  - apply (ex_RInt_continuous (fun t => g (scale s t))). intros t _.
    apply (continuous_comp (scale s) g); [unfold scale; now by_derivative | apply Hg].
Qed.

(** The scale moves only the ends of an integral. *)
Lemma scaled_integral_derive (g : R -> R) a b s : (forall t, continuous g t) ->
  is_derive (fun s => RInt g (scale s a) (scale s b)) s ((1 - a) * g (scale s a) - (1 - b) * g (scale s b)).
Proof.
  intros Hg. unfold scale. auto_derive; [| unfold Rminus; ring].
  repeat split; [now apply (ex_RInt_continuous g) | ..];
    apply filter_forall; intros t; apply continuity_pt_filterlim, Hg.
Qed.

(** So between two scales, the mean takes every value on the way. *)
Lemma scale_exists n m alpha a b s s' : a < b -> 0 < s < s' ->
  muc n m (scale s' a) (scale s' b) < alpha < muc n m (scale s a) (scale s b) ->
  exists r, s < r < s' /\ muc n m (scale r a) (scale r b) = alpha.
Proof.
  intros Hab Hs Hlevel. pose (area r := RInt (Fc n m) (scale r a) (scale r b)).
  destruct (reaches (fun r => - (area r / (scale r b - scale r a))) s s' (- alpha)) as (r & Hr & Hmean).
  - lra.
  - intros r Hr. unfold scale. by_derivative. repeat split; [| nra].
    eexists. apply scaled_integral_derive, Fc_continuous.
  - split; apply Ropp_lt_contravar, Hlevel.
  - exists r. unfold muc, mean. fold (area r). lra.
Qed.

(** The width of an interval, relative to its distance from 1. *)
Definition omega (u v : R) : R := (v - u) / ((1 - u) + (1 - v)).
Definition narrow (k : nat) (u v : R) : Prop := INR k * omega u v ^ 2 <= 27 / 100.

(** That width lies between 0 and 1. *)
Lemma omega_range u v : u < v < 1 -> 0 < omega u v < 1.
Proof. intros Huv. split; [apply Rdiv_lt_0_compat | apply Rlt_div_l]; lra. Qed.

(** Scaling leaves it alone. *)
Lemma narrow_scale k s u v : 0 < s -> u < v < 1 -> narrow k u v -> narrow k (scale s u) (scale s v).
Proof.
  intros Hs Huv. unfold narrow. replace (omega (scale s u) (scale s v)) with (omega u v); [easy |].
  unfold omega, scale. field. split; nra.
Qed.

(** A part of a narrow interval is narrow, for any smaller k. *)
Lemma narrow_inside k k' u v u' v' : (k' <= k)%nat -> u <= u' < v' -> v' <= v < 1 -> narrow k u v -> narrow k' u' v'.
Proof.
  intros Hk%le_INR Hu Hv. apply Rle_trans, Rmult_le_compat; [apply pos_INR | apply pow2_ge_0 | exact Hk |].
  apply pow_incr. split; [apply Rlt_le, omega_range; lra |]. apply Rminus_le_0.
  replace (omega u v - omega u' v')
    with (2 * ((1 - u) * (1 - v') - (1 - u') * (1 - v)) / ((2 - u - v) * (2 - u' - v'))) by (unfold omega; field; lra).
  apply Rdiv_le_0_compat; [nra | apply Rmult_lt_0_compat; lra].
Qed.

(** * One more trial *)

(** Pascal's rule, for the masses. *)
Lemma P_one_more n m t : (m < n)%nat -> P (S n) (S m) t = t * P n m t + (1 - t) * P n (S m) t.
Proof.
  intros Hm. unfold P, mass. rewrite <- pascal, Nat.sub_succ by exact Hm.
  replace (n - m)%nat with (S (n - S m)) by lia. simpl. ring.
Qed.

(** The last trial fails, or it succeeds. *)
Lemma one_more_trial n m t : (m <= n)%nat -> F (S n) (S m) t = F n m t - (1 - t) * P n m t.
Proof.
  revert m. apply downward.
  - unfold P, mass. rewrite !F_last, C_n_n, Nat.sub_diag. simpl. ring.
  - intros m Hm IH. rewrite (F_step (S n) (S m)), IH, (F_step n m), P_one_more by lia. ring.
Qed.
