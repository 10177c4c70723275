(** The lower half of docs/proposition-3.md. A is the chain for n trials, and B that for n + 1.
    F_m and G_m are the tails for those sizes, and D_m(t) = F_m(scale s t) - G_m(t). *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Places Existence Continued Width Contraction Crossing LastStep.
Open Scope R_scope.

(** * Comparing means *)

(** The smaller function has the smaller mean. *)
Lemma smaller_mean (g k : R -> R) a b : (forall t, continuous g t) -> (forall t, continuous k t) -> a < b ->
  (forall t, a < t < b -> g t < k t) -> mean g a b < mean k a b.
Proof. intros Hg Hk Hab Hless. apply Rmult_lt_compat_r; [apply Rinv_0_lt_compat; lra | now apply RInt_lt]. Qed.

(** If D_m has one sign on an interval, the means of F_m over its image and of G_m over itself differ that way. *)
Lemma scaled_mean_compare n m s a b : 0 < s < 1 -> 0 <= a < b ->
  ((forall t, a < t < b -> F n m (scale s t) < F (S n) m t) -> muc n m (scale s a) (scale s b) < mu (S n) m a b) /\
  ((forall t, a < t < b -> F (S n) m t < F n m (scale s t)) -> mu (S n) m a b < muc n m (scale s a) (scale s b)).
Proof.
  intros Hs Hab. rewrite muc_right by (unfold scale; nra). unfold mu.
  rewrite mean_scale by (apply F_continuous || lra).
  assert (Hscaled : forall t, continuous (fun t => F n m (scale s t)) t).
  { intros t. apply (continuous_comp (scale s)); [unfold scale; now by_derivative | apply F_continuous]. }
  split; apply smaller_mean; auto using F_continuous; lra.
Qed.

(** * The first tails *)

(** G_1(t) <= F_1(t + t/n). With x = t/(n(1 - t)), this is (1 - x)^n (1 + nx) <= 1. *)
Lemma first_tail_stretched n t : (1 <= n)%nat -> 0 <= t <= 1 / 2 -> F (S n) 1 t <= F n 1 ((1 + / INR n) * t).
Proof.
  intros Hn%le_INR Ht. simpl in Hn. rewrite !F_first. set (x := t / (INR n * (1 - t))).
  destruct (pow_between n x) as [_ Hpow]; [split; [apply Rdiv_le_0_compat | apply Rle_div_l]; nra|].
  replace (1 + INR n * x) with (/ (1 - t)) in Hpow by (unfold x; field; lra). apply Rle_div_l in Hpow; [|lra].
  replace (1 - (1 + / INR n) * t) with ((1 - x) * (1 - t)) by (unfold x; field; lra).
  rewrite Rpow_mult_distr. pose proof (pow_le (1 - t) n ltac:(lra)) as Hpos. simpl. nra.
Qed.

(** So F_1 has at least the mean of G_1, on an interval that is longer by the factor 1 + 1/n. *)
Lemma first_mean_stretched n b : (1 <= n)%nat -> 0 < b <= 1 / 2 -> mu (S n) 1 0 b <= mu n 1 0 (b + b / INR n).
Proof.
  intros Hn Hb. pose proof (lt_0_INR n Hn) as Hn0. pose proof (Rinv_0_lt_compat _ Hn0) as Hinv.
  set (k := 1 + / INR n). assert (Hk : 0 < k) by (unfold k; lra).
  replace (b + b / INR n) with (k * b) by (unfold k; lra).
  assert (Hareas : k * RInt (F (S n) 1) 0 b <= RInt (F n 1) 0 (k * b)).
  { apply (is_RInt_le (fun t => k * F (S n) 1 t) (fun t => k * F n 1 (k * t + 0)) 0 b); [lra | | |].
    - apply (is_RInt_scal (F (S n) 1)), (RInt_correct (F (S n) 1)), F_integrable.
    - apply (is_RInt_comp_lin (F n 1)). rewrite Rmult_0_r, !Rplus_0_r. apply (RInt_correct (F n 1)), F_integrable.
    - intros t Ht. rewrite Rplus_0_r. apply Rmult_le_compat_l, first_tail_stretched; easy || lra. }
  unfold mu, mean. apply Rmult_le_reg_r with (k * b); [nra|]. field_simplify; lra || nra.
Qed.

(** * The induction *)

Section TwoChains.

Variables (n : nat) (alpha : R) (A B : nat -> R).
Hypotheses (Halpha : 0 < alpha <= 5 / 100) (HA : olc_chain alpha n A) (HB : olc_chain alpha (S n) B).

Let usual : 0 < alpha < top.
Proof. unfold top. lra. Qed.

(** What the induction carries. At the scale s, D_m(B_m) <= 0; and on the scale ln(1 - t), A_m is past B_m by at most
    twice the distance -ln s that the scaling moves every point. *)
Record lower_claim (m : nat) (s : R) : Prop := {
  claim_scale : 0 < s < 1;
  claim_crossed : F n m (scale s (B m)) <= F (S n) m (B m);
  claim_distance : 0 < ln (1 - B m) - ln (1 - A m) <= - 2 * ln s }.

(** B_1 < A_1, as F_1 < G_1; and A_1 <= B_1 (1 + 1/n). *)
Lemma first_limits_close : (1 <= n)%nat -> 0 < B 1%nat < 1 / 4 /\ B 1%nat < A 1%nat <= B 1%nat + B 1%nat / INR n.
Proof.
  intros Hn. pose proof (le_INR _ _ Hn) as Hn1. simpl in Hn1.
  destruct (olc_placed n alpha A 1) as [Ha Hmean_a _ _ _]; [lia | easy.. |].
  destruct (olc_placed (S n) alpha B 1) as [Hb Hmean_b _ Hfirst _]; [lia | easy.. |].
  specialize (Hfirst eq_refl). rewrite S_INR in Hfirst. simpl Nat.sub in *.
  rewrite (chain_start HA), (chain_start HB) in *. set (a := A 1%nat) in *. set (b := B 1%nat) in *.
  assert (Hsmall : 0 < b < 1 / 4) by nra. assert (Hextra : 0 < b / INR n) by (apply Rdiv_lt_0_compat; lra).
  assert (Hless : mu n 1 0 b < mu (S n) 1 0 b).
  { apply smaller_mean; [apply F_continuous.. | lra |]. intros t Ht. rewrite !F_first.
    pose proof (pow_lt (1 - t) n ltac:(lra)) as Hpos. simpl. clear -Hpos Ht. nra. }
  pose proof (first_mean_stretched n b Hn ltac:(lra)) as Hmore. split; [easy | split].
  - apply Rnot_le_lt. intros [Hab | Hab]; [|rewrite Hab in *; lra].
    enough (mu n 1 0 a < mu n 1 0 b) by lra. apply mu_rises_with_end; lia || lra.
  - apply Rnot_lt_le. intros Hfar.
    enough (mu n 1 0 (b + b / INR n) < mu n 1 0 a) by lra. apply mu_rises_with_end; lia || lra.
Qed.

(** Lemma 11. The claim holds at m = 1, with s = 1 - B_1/n. Bernoulli's inequality s^n >= 1 - B_1 is D_1(B_1) <= 0.
    And s^2 (1 - B_1) <= 1 - B_1 - B_1/n <= 1 - A_1, because B_1 < 1/4. *)
Lemma lower_start : (1 <= n)%nat -> lower_claim 1 (1 - B 1%nat / INR n).
Proof.
  intros Hn. destruct (first_limits_close Hn) as [Hb Ha]. apply le_INR in Hn. simpl in Hn.
  set (b := B 1%nat) in *. set (y := b / INR n) in *.
  assert (Hny : INR n * y = b) by (unfold y; field; lra). assert (Hy : 0 < y <= b) by nra.
  split; fold b; [lra | | split].
  - destruct (pow_between n y) as [Hpow _]; [lra|]. pose proof (pow_le (1 - b) n ltac:(lra)) as Hpos.
    rewrite !F_first. replace (1 - scale (1 - y) b) with ((1 - y) * (1 - b)) by (unfold scale; ring).
    rewrite Rpow_mult_distr. simpl. rewrite Hny in Hpow. clear -Hpow Hpos. nra.
  - pose proof (ln_increasing (1 - A 1%nat) (1 - b)). lra.
  - assert (Hroom : 1 <= (1 - b) * (2 - y)) by (clear -Hy Hb; nra).
    assert (Hlogs : ln ((1 - y) * (1 - y) * (1 - b)) <= ln (1 - A 1%nat)).
    { apply ln_le; [repeat apply Rmult_lt_0_compat; lra | clear -Hroom Hy Ha; nra]. }
    rewrite !ln_mult in Hlogs; try apply Rmult_lt_0_compat; lra.
Qed.

(** A smaller scale r makes the next gap of B an alpha-gap of F_(m+1). For the mean is below alpha at s, by Lemma 10(b),
    and above alpha at a scale that takes the whole gap past A_(m+1). By Lemma 10(a), D_(m+1)(B_(m+1)) <= 0 at r. *)
Lemma lower_next_scale m s : (1 <= m < n)%nat -> lower_claim m s -> exists r, 0 < r < s /\
  alpha_gap n (S m) alpha (scale r (B m)) (scale r (B (S m))) /\
  F n (S m) (scale r (B (S m))) <= F (S n) (S m) (B (S m)).
Proof.
  intros Hm [Hs Hcrossed _].
  destruct (olc_gap n m alpha A) as [Ha0 [Ha Hmean_a]]; [lia | easy |].
  destruct (olc_gap (S n) m alpha B) as [_ [Hb Hmean_b]]; [lia | easy |].
  assert (Hb0 : 0 < B m) by (destruct (chain_gap _ _ B m HB); lia || lra). rewrite muc_right in Hmean_b by lra.
  assert (Hgap : 0 <= B m < B (S m)) by lra.
  set (far := s * (1 - A (S m))). assert (Hfar : 0 < far < s /\ far < 1 - A (S m)) by (unfold far; nra).
  destruct (scale_exists n (S m) alpha (B m) (B (S m)) far s) as (r & Hr & Hmean); [lra | lra | split |].
  - rewrite <- Hmean_b. apply (proj1 (scaled_mean_compare n (S m) s _ _ Hs Hgap)). intros t Ht.
    apply (crossing_after n m s (B m)); easy || lra.
  - assert (Hpast : A (S m) < scale far (B m) < scale far (B (S m)) /\ scale far (B (S m)) < 1).
    { unfold scale. clearbody far. clear -Hfar Hb Hb0. nra. }
    rewrite <- Hmean_a. apply muc_rises; lia || lra.
  - exists r. split; [lra | split].
    + split; [unfold scale; clear -Hr Hfar Hb; nra | exact Hmean].
    + apply Rnot_lt_le. intros Habove. apply (Rlt_irrefl alpha). rewrite <- Hmean_b at 1. rewrite <- Hmean.
      apply (proj2 (scaled_mean_compare n (S m) r _ _ ltac:(lra) Hgap)). intros t Ht.
      apply crossing_before with (B (S m)); lia || lra.
Qed.

(** The step. On the scale ln(1 - t), that alpha-gap starts less than -ln r from A_m. Both it and A's gap are narrow,
    by Lemma 2, so it ends less than -ln r from A_(m+1). *)
Lemma lower_step m s : (1 <= m)%nat -> (S m < n)%nat -> lower_claim m s -> exists r, lower_claim (S m) r.
Proof.
  intros Hm Hn Hclaim. destruct (lower_next_scale m s) as (r & Hr & Hgap & Hcrossed); [lia | easy |].
  destruct Hclaim as [Hs _ Hdistance]. exists r. split; [lra | easy |].
  destruct (olc_gap (S n) m alpha B) as [_ [Hb _]]; [lia | easy |].
  assert (Hcloser :
    Rabs (ln (1 - scale r (B (S m))) - ln (1 - A (S m))) <= Rabs (ln (1 - scale r (B m)) - ln (1 - A m))).
  { apply (narrow_gaps_closer n (S m) alpha); [lia | easy | easy | apply olc_gap; [lia | easy] | |].
    - apply narrow_scale; [lra.. |]. apply (narrow_inside (S n - m) _ (B m) (B (S m))); [lia | lra.. |].
      apply (olc_narrow (S n) m alpha); easy || lia.
    - now apply (olc_narrow n m alpha). }
  rewrite !ln_of_scaled in Hcloser by lra. pose proof (ln_increasing r s ltac:(lra) ltac:(lra)) as Hsmaller.
  assert (Hend : Rabs (ln r + ln (1 - B (S m)) - ln (1 - A (S m))) < - ln r).
  { apply Rle_lt_trans with (1 := Hcloser), Rabs_def1; lra. }
  apply Rabs_def2 in Hend. lra.
Qed.

(** So the claim holds at the first limit, and at every other but the last. *)
Lemma lower_claim_holds m : (1 <= m <= n)%nat -> (m = 1 \/ m < n)%nat -> exists s, lower_claim m s.
Proof.
  induction m as [|[|m] IH]; intros Hm Hearly; [lia | eexists; apply lower_start; lia |].
  destruct IH as [s Hclaim]; [lia.. |]. apply (lower_step (S m) s); easy || lia.
Qed.

End TwoChains.

(** One more failure lowers the lower limit. At the last limit, Lemma 12 gives F_n(B_n) <= alpha < F_n(A_n). *)
Theorem lower_half n m alpha A B :
  (1 <= m <= n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n A -> olc_chain alpha (S n) B -> B m < A m.
Proof.
  intros Hm Halpha HA HB. pose proof (chain_gap _ _ A m HA Hm) as Ha.
  pose proof (chain_gap _ _ B m HB ltac:(lia)) as Hb.
  assert (Hcases : ((m = 1 \/ m < n) \/ (m = n /\ 2 <= n))%nat) by lia. destruct Hcases as [Hearly | [-> Hn]].
  - destruct (lower_claim_holds n alpha A B Halpha HA HB m Hm Hearly) as [s [_ _ Hdistance]].
    enough (1 - A m < 1 - B m) by lra. apply ln_lt_inv; lra.
  - apply (F_lt_reflects n n); [easy | lra.. |]. rewrite (F_last n (B n)).
    apply Rle_lt_trans with (1 := last_step n alpha B Hn Halpha HB).
    rewrite <- (chain_mean HA n Hm). apply mu_between; easy || lra.
Qed.
