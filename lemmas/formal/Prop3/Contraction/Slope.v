(** Lemma 4 of docs/proposition-3.md: the slope, before the last gap.

    We change variable to rho = 1/(1 - t). An interval [u, v] becomes [C - w, C + w], with w = omega C, and scaling
    about t = 1 only multiplies rho by a constant. The slope is below 1 if C is not past the peak of (1 - t)^3 f_m(t),
    and a narrow interval with C past that peak has a mean above alpha. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Places Continued Peak.
Open Scope R_scope.

(** * The change of variable *)

Definition t_of (rho : R) : R := 1 - / rho.

Lemma t_of_rises rho rho' : 0 < rho < rho' -> t_of rho < t_of rho' < 1.
Proof.
  intros Hrho. assert (0 < / rho') by (apply Rinv_0_lt_compat; lra).
  assert (/ rho' < / rho) by (apply Rinv_lt_contravar; nra). unfold t_of; lra.
Qed.

Lemma t_of_left rho : 0 < rho <= 1 -> t_of rho <= 0.
Proof. intros Hrho. pose proof (Rinv_le_contravar rho 1) as Hinverse. rewrite Rinv_1 in Hinverse. unfold t_of; lra. Qed.

(** Every interval below 1 has a centre C in rho. *)
Lemma centre_in_rho u v :
  u < v < 1 -> exists C, 0 < C /\ t_of (C - omega u v * C) = u /\ t_of (C + omega u v * C) = v.
Proof.
  intros Huv. exists ((2 - u - v) / (2 * (1 - u) * (1 - v))). split; [apply Rdiv_lt_0_compat; nra |].
  unfold t_of, omega. split; field; repeat split; nra.
Qed.

(** The logarithm of (rho - 1)^a / rho^b. It is greatest where a rho = b (rho - 1). *)
Definition log_hump (a b rho : R) : R := a * ln (rho - 1) - b * ln rho.

(** Up to there it rises. *)
Lemma log_hump_rises a b rho C : a < b -> 1 < rho <= C -> b * (C - 1) <= a * C -> log_hump a b rho <= log_hump a b C.
Proof.
  intros Hab Hrho Hearly. apply (no_fall _ (fun z => (a * z - b * (z - 1)) / (z * (z - 1)))); [lra | |]; intros z Hz.
  - unfold log_hump. auto_derive; [lra | field; lra].
  - apply Rdiv_le_0_compat; nra.
Qed.

(** And about any centre up to there, it is higher on the right than on the left. *)
Lemma log_hump_leans a b C r :
  0 < a < b -> 0 < r < C - 1 -> b * (C - 1) <= a * C -> log_hump a b (C - r) < log_hump a b (C + r).
Proof.
  intros Hab Hr Hearly.
  pose (rate z := 2 * (C * (C - 1) * (a * C - b * (C - 1)) + z * z * (b * C - a * (C - 1)))
                  / ((C - 1 - z) * (C - 1 + z) * (C - z) * (C + z))).
  destruct (slope_between (fun z => log_hump a b (C + z) - log_hump a b (C - z)) rate 0 r)
    as (z & Hgain & Hz); [lra | |].
  - intros z Hz. unfold log_hump, rate. auto_derive; [lra | field; lra].
  - rewrite Rplus_0_r, Rminus_0_r in Hgain. enough (0 < rate z * (r - 0)) by lra. clear Hgain.
    assert (0 <= C * (C - 1) * (a * C - b * (C - 1))) by (repeat apply Rmult_le_pos; lra).
    assert (0 < z * z * (b * C - a * (C - 1))) by (repeat apply Rmult_lt_0_compat; nra).
    apply Rmult_lt_0_compat; [apply Rdiv_lt_0_compat; [| repeat apply Rmult_lt_0_compat] |]; lra.
Qed.

Section Slope.
  Variables n m : nat.
  Hypothesis Hm : (2 <= m < n)%nat.

  (** The density (1 - t)^3 f_m(t), continued by 0, and the rho at which it is greatest. *)
  Definition hump (rho : R) : R := clip (f n m) (t_of rho) / rho ^ 3.
  Definition peak_rho : R := (INR n + 2) / (INR n - INR m + 3).

  Lemma slope_sizes : 2 <= INR m < INR n.
  Proof. split; [apply (at_least_real 2) | apply lt_INR]; lia. Qed.

  Lemma peak_rho_past_1 : 1 < peak_rho.
  Proof. pose proof slope_sizes. apply Rlt_div_r; lra. Qed.

  Lemma before_peak_rho C : C <= peak_rho -> (INR n + 2) * (C - 1) <= (INR m - 1) * C.
  Proof. pose proof slope_sizes. intros HC. apply Rle_div_r in HC; lra. Qed.

  (** * The shape of the hump *)

  Lemma density_at_0 : f n m 0 = 0.
  Proof. unfold f. rewrite pow_i by lia. ring. Qed.

  (** It is 0 up to rho = 1. *)
  Lemma hump_left rho : 0 < rho <= 1 -> hump rho = 0.
  Proof. intros Hrho%t_of_left. unfold hump, clip. rewrite Rmax_right, density_at_0 by easy. apply Rmult_0_l. Qed.

  (** After that it is a positive multiple of (rho - 1)^(m-1) / rho^(n+2). *)
  Lemma hump_right rho : 1 < rho -> hump rho = INR m * Binomial.C n m * exp (log_hump (INR m - 1) (INR n + 2) rho).
  Proof.
    intros Hrho. unfold hump, clip. rewrite Rmax_left by (generalize (t_of_rises 1 rho); unfold t_of; lra).
    replace (log_hump _ _ rho) with (INR (m - 1) * ln (rho - 1) + - (INR (m - 1 + (n - m) + 3) * ln rho))
      by (unfold log_hump; rewrite !plus_INR, !minus_INR by lia; simpl; ring).
    rewrite exp_plus, exp_Ropp, <- !ln_pow, !exp_ln, !pow_add by (try apply pow_lt; lra).
    unfold f. replace (1 - t_of rho) with (/ rho) by (unfold t_of; ring).
    replace (t_of rho) with ((rho - 1) * / rho) by (unfold t_of; field; lra).
    rewrite Rpow_mult_distr, !pow_inv. field. repeat split; try apply pow_nonzero; lra.
  Qed.

  Lemma hump_factor_pos : 0 < INR m * Binomial.C n m.
  Proof. apply Rmult_lt_0_compat; [apply lt_0_INR; lia | apply C_pos]. Qed.

  Lemma hump_pos rho : 1 < rho -> 0 < hump rho.
  Proof. intros Hrho. rewrite hump_right by easy. exact (Rmult_lt_0_compat _ _ hump_factor_pos (exp_pos _)). Qed.

  (** Before the peak, it is no higher than at the peak. *)
  Lemma hump_below_peak rho : 0 < rho <= peak_rho -> hump rho <= hump peak_rho.
  Proof.
    intros Hrho. pose proof slope_sizes. pose proof peak_rho_past_1. destruct (Rle_lt_dec rho 1).
    - rewrite hump_left by lra. now apply Rlt_le, hump_pos.
    - rewrite !hump_right by lra. apply Rmult_le_compat_l; [apply Rlt_le, hump_factor_pos |].
      apply Rnot_lt_le. intros Hhigher%exp_lt_inv. revert Hhigher.
      apply Rle_not_lt, log_hump_rises, before_peak_rho; lra.
  Qed.

  (** Reflection. About a centre that is not past the peak, the hump is higher on the right, unless it is 0 there. *)
  Lemma hump_leans C r : C <= peak_rho -> 0 < r < C -> 1 < C + r -> hump (C - r) < hump (C + r).
  Proof.
    intros HC Hr Hright. pose proof slope_sizes. destruct (Rle_lt_dec (C - r) 1).
    - rewrite hump_left by lra. now apply hump_pos.
    - rewrite !hump_right by lra. apply Rmult_lt_compat_l; [apply hump_factor_pos |].
      apply exp_increasing, log_hump_leans, before_peak_rho; lra.
  Qed.

  Lemma hump_leans_weakly C r : C <= peak_rho -> 0 <= r < C -> hump (C - r) <= hump (C + r).
  Proof.
    intros HC [[Hpos | <-] Hr]; [| apply Req_le; f_equal; ring].
    destruct (Rle_lt_dec (C + r) 1); [rewrite !hump_left | apply Rlt_le, hump_leans]; lra.
  Qed.

  (** * The hump, integrated twice *)

  (** As m >= 2, the continued tail has a derivative even at 0. *)
  Lemma continued_tail_derive (t : R) : is_derive (Fc n m) t (clip (f n m) t).
  Proof.
    assert (Hf : forall s : R, continuous (f n m) s) by (intros s; unfold f; now by_derivative).
    apply (is_derive_ext (RInt (clip (f n m)) 0)); [| apply integral_derive; intros; now apply clip_continuous].
    intros z. destruct (Rle_lt_dec 0 z) as [Hz | Hz].
    - rewrite (is_RInt_unique _ _ _ _ (clip_integral _ 0 z Hf density_at_0 Hz Hz)), Rmax_left, Fc_right by lra.
      replace (F n m z) with (F n m z - F n m 0) by (rewrite F_at_0 by lia; ring).
      apply is_RInt_unique, (is_RInt_derive (F n m)); intros; [apply F_derive; lia | apply Hf].
    - rewrite Fc_left, (RInt_ext _ (fun _ => 0)), RInt_const; [apply Rmult_0_r | | lia | lra].
      rewrite Rmax_left by lra. intros s Hs. unfold clip. rewrite Rmax_right by lra. apply density_at_0.
  Qed.

  (** With Phi the integral of the continued tail, rho Phi(t) has the hump as its second derivative in rho. *)
  Definition hump_twice (rho : R) : R := rho * RInt (Fc n m) 0 (t_of rho).
  Definition hump_once (rho : R) : R := RInt (Fc n m) 0 (t_of rho) + Fc n m (t_of rho) / rho.

  Lemma hump_primitives (rho : R) :
    0 < rho -> is_derive hump_twice rho (hump_once rho) /\ is_derive hump_once rho (hump rho).
  Proof.
    intros Hrho. unfold hump_twice, hump_once, hump, t_of, Rminus.
    assert (Hnear : forall t, locally t (continuity_pt (Fc n m))).
    { intros t. apply filter_forall. intros s. apply continuity_pt_filterlim, Fc_continuous. }
    assert (Htail : forall t, ex_derive (Fc n m) t) by (eexists; apply continued_tail_derive).
    assert (Hnonzero : rho <> 0) by lra.
    split; (auto_derive; [repeat split; auto using Fc_integrable |]); change (fun x : R => Fc n m x) with (Fc n m).
    - now field.
    - rewrite (is_derive_unique _ _ _ (continued_tail_derive _)). now field.
  Qed.

  (** Differentiate an expression in these two, at positive points. The matches keep Coq from unfolding them. *)
  Ltac by_hump_primitives :=
    auto_derive; repeat split;
    repeat match goal with
    | |- ex_derive (fun z => hump_twice z) ?rho => exists (hump_once rho); refine (proj1 (hump_primitives rho _)); lra
    | |- ex_derive (fun z => hump_once z) ?rho => exists (hump rho); refine (proj2 (hump_primitives rho _)); lra
    | |- context [Derive (fun z : R => hump_twice z) ?rho] =>
        rewrite (is_derive_unique (fun z : R => hump_twice z) rho _ (proj1 (hump_primitives rho ltac:(lra))))
    | |- context [Derive (fun z : R => hump_once z) ?rho] =>
        rewrite (is_derive_unique (fun z : R => hump_once z) rho _ (proj2 (hump_primitives rho ltac:(lra))))
    end; unfold Rminus; ring.

  (** The mean of the tail, in rho. *)
  Lemma mean_in_rho C w : 0 < w < C ->
    muc n m (t_of (C - w)) (t_of (C + w)) = ((C - w) * hump_twice (C + w) - (C + w) * hump_twice (C - w)) / (2 * w).
  Proof.
    intros Hw. unfold muc, mean, hump_twice.
    rewrite <- (RInt_Chasles (Fc n m) 0 (t_of (C - w)) (t_of (C + w))) by apply Fc_integrable.
    unfold plus, t_of; simpl. field. lra.
  Qed.

  (** * Step 1: a narrow alpha-gap is not centred past the peak *)

  (** Centred at the peak, the mean falls short of the tail at the centre by at most w^2/2 times the hump there.
      The [excess] below is 2w times the margin at r = w. It and its derivative are 0 at r = 0, and it is convex. *)
  Lemma mean_about_peak w : let C := peak_rho in
    0 < w < C -> Fc n m (t_of C) - hump C * w ^ 2 / 2 <= muc n m (t_of (C - w)) (t_of (C + w)).
  Proof.
    intros C Hw.
    pose (excess r := (C - w) * hump_twice (C + r) - (C + w) * hump_twice (C - r)
                      + 2 * w * hump_twice C - 2 * C * r * hump_once C + w * hump C * r ^ 2).
    pose (rate r := (C - w) * hump_once (C + r) + (C + w) * hump_once (C - r)
                    - 2 * C * hump_once C + 2 * w * hump C * r).
    pose (bend r := (C - w) * (hump (C + r) - hump (C - r)) + 2 * w * (hump C - hump (C - r))).
    assert (Hrate : forall r, 0 <= r <= w -> rate 0 <= rate r).
    { intros r Hr. apply (no_fall rate bend); [lra | |]; intros z Hz; unfold rate, bend; [by_hump_primitives |].
      assert (hump (C - z) <= hump (C + z)) by (apply hump_leans_weakly; fold C; lra).
      assert (hump (C - z) <= hump C) by (apply hump_below_peak; fold C; lra).
      apply Rplus_le_le_0_compat; apply Rmult_le_pos; lra. }
    assert (Hexcess : excess 0 <= excess w).
    { apply (no_fall excess rate); [lra | |]; intros r Hr; [unfold excess, rate; by_hump_primitives |].
      apply Rle_trans with (2 := Hrate r Hr). unfold rate. rewrite Rplus_0_r, Rminus_0_r. lra. }
    replace (Fc n m (t_of C)) with (C * hump_once C - hump_twice C) by (unfold hump_once, hump_twice; field; lra).
    rewrite mean_in_rho by exact Hw. apply -> Rle_div_r; [| lra].
    unfold excess in Hexcess. rewrite Rplus_0_r, Rminus_0_r in Hexcess. lra.
  Qed.

  (** For a narrow interval that loss is at most 0.135 P_(m-1), which Lemma 3 can spare. *)
  Lemma narrow_mean_about_peak o : let C := peak_rho in
    0 < o < 1 -> INR (S n - m) * o ^ 2 <= 27 / 100 -> top <= muc n m (t_of (C - o * C)) (t_of (C + o * C)).
  Proof.
    intros C Ho Hnarrow. pose proof slope_sizes. assert (HC : 1 < C) by apply peak_rho_past_1.
    assert (Hedge : t_of C = edge n m 3) by (unfold t_of, C, peak_rho, edge; field; lra).
    pose proof (tail_at_peak n m Hm) as Hspare. pose proof (edge_inside n m 3 ltac:(lia) ltac:(lra)) as Hinside.
    rewrite <- Hedge in Hspare, Hinside.
    assert (Hloss : hump C * (o * C) ^ 2 = o ^ 2 * (INR (S n - m) * P n (m - 1) (t_of C))).
    { rewrite Nat.sub_succ_l, S_INR, drop_at_start by lia. unfold hump, clip. rewrite Rmax_left by lra.
      unfold t_of. field. lra. }
    eapply Rle_trans; [| apply mean_about_peak; fold C; clear - Ho HC; nra]. fold C. rewrite Hloss, Fc_right by lra.
    apply (Rmult_le_compat_r (P n (m - 1) (t_of C))) in Hnarrow; [| apply P_nonneg]; lra.
  Qed.

  (** * Step 2: up to the peak, the slope is below 1 *)

  (** At r = w, the function [lean] below is w times the margin of the claim. It is 0 at r = 0. By reflection it does
      not fall, and it rises once C + r > 1. *)
  Lemma slope_up_to_peak C w : C <= peak_rho -> 0 < w < C -> 1 < C + w ->
    let u := t_of (C - w) in let v := t_of (C + w) in
    (1 - u) * (muc n m u v - Fc n m u) < (1 - v) * (Fc n m v - muc n m u v).
  Proof.
    intros HC Hw Hright u v.
    pose (lean r := r * (hump_once (C + r) + hump_once (C - r)) - (hump_twice (C + r) - hump_twice (C - r))).
    pose (rate r := r * (hump (C + r) - hump (C - r))).
    assert (Hderive : forall r : R, 0 <= r <= w -> is_derive lean r (rate r)).
    { intros r Hr. unfold lean, rate. by_hump_primitives. }
    assert (exists r, 0 <= r < w /\ 1 <= C + r) as (r & Hr & Hpast).
    { destruct (Rle_lt_dec 1 C); [exists 0 | exists (1 - C)]; lra. }
    assert (Hbefore : lean 0 <= lean r).
    { apply (no_fall lean rate); [lra | |]; intros z Hz; [apply Hderive; lra |].
      pose proof (hump_leans_weakly C z HC). apply Rmult_le_pos; lra. }
    destruct (slope_between lean rate r w) as (z & Hafter & Hz); [lra | intros; apply Hderive; lra |].
    assert (Hgain : 0 < rate z * (w - r)) by (pose proof (hump_leans C z HC); repeat apply Rmult_lt_0_compat; lra).
    assert (Hstart : lean 0 = 0) by (unfold lean; rewrite Rplus_0_r, Rminus_0_r; ring).
    apply Rminus_gt. replace (_ - _) with (lean w / w); [apply Rdiv_lt_0_compat; lra |].
    unfold u, v. rewrite mean_in_rho by exact Hw. unfold lean, hump_once, hump_twice, t_of. field. lra.
  Qed.
End Slope.

(** Lemma 4. A narrow alpha-gap has a slope below 1. *)
Lemma narrow_slope n m alpha u v :
  (2 <= m < n)%nat -> 0 < alpha <= 5 / 100 -> alpha_gap n m alpha u v -> narrow (S n - m) u v ->
  (1 - u) * (alpha - Fc n m u) < (1 - v) * (Fc n m v - alpha).
Proof.
  intros Hm Halpha Hgap Hnarrow. assert (Hpast : 0 < v) by (apply (gap_ends_past_0 n m alpha u); [lia | lra | easy]).
  destruct Hgap as [Huv Hmean]. pose proof (omega_range u v Huv) as Ho.
  destruct (centre_in_rho u v Huv) as (C & HC & Hu & Hv). unfold narrow in Hnarrow. set (o := omega u v) in *.
  assert (Hw : 0 < o * C < C) by (clear - Ho HC; nra).
  destruct (Rle_lt_dec C (peak_rho n m)) as [Hearly | Hlate].
  - rewrite <- Hmean, <- Hu, <- Hv. apply slope_up_to_peak; try assumption.
    apply Rnot_le_lt. intros Hleft. pose proof (t_of_left (C + o * C)). lra.
  - (* Scaled to the left, until it is centred at the peak, the gap would still have a mean above alpha. *)
    exfalso. pose proof (narrow_mean_about_peak n m Hm o Ho Hnarrow) as Htop. pose proof (peak_rho_past_1 n m Hm) as HD.
    set (D := peak_rho n m) in *. enough (top <= alpha) by (unfold top in *; lra).
    apply Rle_trans with (1 := Htop). rewrite <- Hmean, <- Hu, <- Hv.
    apply muc_no_fall; [lia | | | apply Rlt_le | split; apply Rlt_le]; try (apply t_of_rises; clear - Ho HD Hlate; nra).
    lra.
Qed.
