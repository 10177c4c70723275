(** The upper half of docs/proposition-3.md. A is the chain for n trials, and B that for n + 1. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Places Existence Continued Width Contraction Level UpperStart.
Open Scope R_scope.

(** * The levels *)

(** Scaling gap m + 1 of B by s makes it an alpha-gap of F_m. Then ln s is the level r_m. *)
Definition at_level (n m : nat) (alpha : R) (B : nat -> R) (s : R) : Prop :=
  1 <= s /\ alpha_gap n m alpha (scale s (B m)) (scale s (B (S m))).

(** A large scale takes the gap below 0, where the mean is 0. So a scale with a mean of at least alpha can be raised to
    the level. *)
Lemma level_above n m alpha B s : (1 <= m <= n)%nat -> 0 < alpha -> olc_chain alpha (S n) B -> 1 <= s ->
  alpha <= muc n m (scale s (B m)) (scale s (B (S m))) -> exists r, s <= r /\ at_level n m alpha B r.
Proof.
  intros Hm Halpha HB Hs Hmean. destruct (olc_gap (S n) m alpha B) as [_ [Horder _]]; [lia | easy |].
  assert (Hscaled : forall r, s <= r -> scale r (B m) < scale r (B (S m)) < 1) by (unfold scale; split; nra).
  enough (exists r, s <= r /\ muc n m (scale r (B m)) (scale r (B (S m))) = alpha) as (r & Hr & Hlevel).
  { exists r. split; [easy | split; [lra | split; auto]]. }
  destruct Hmean as [Hmean | Hmean]; [| exists s; lra].
  assert (Hfar : 0 < / (1 - B (S m))) by (apply Rinv_0_lt_compat; lra).
  destruct (scale_exists n m alpha (B m) (B (S m)) s (s + / (1 - B (S m)))) as (r & Hr); [lra.. | | exists r; lra].
  rewrite muc_left; [lra | lia |]. split; [apply Hscaled; lra |].
  unfold scale. rewrite Rmult_plus_distr_r, Rinv_l by lra. nra.
Qed.

(** Every level exists, since F_m for n trials is at least F_(m+1) for n + 1. *)
Lemma level_exists n m alpha B :
  (1 <= m <= n)%nat -> 0 < alpha -> olc_chain alpha (S n) B -> exists s, at_level n m alpha B s.
Proof.
  intros Hm Halpha HB. destruct (olc_gap (S n) m alpha B) as [Hstart [Horder Hmean]]; [lia | easy |].
  destruct (level_above n m alpha B 1) as (s & _ & Hs); [easy.. | lra | | now exists s].
  assert (Hsame : forall t, scale 1 t = t) by (intros; unfold scale; ring).
  rewrite !Hsame, <- Hmean, !muc_right by lra. apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat; lra |].
  apply RInt_le; [lra | apply F_integrable.. |]. intros t Ht. rewrite one_more_trial by lia.
  pose proof (P_nonneg n m t ltac:(lra)). nra.
Qed.

(** Past the scale (n + 1)/n, the scaled t^n is below t^(n+1). For the scaled t is below t (1 - q), where
    q = (1 - t)/(nt); and (1 - q)^n <= 1/(1 + nq) = t. *)
Lemma scaled_last_tail n s t : (1 <= n)%nat -> 1 < INR n * (s - 1) -> 0 < t < 1 -> Fc n n (scale s t) < t ^ S n.
Proof.
  intros Hn Hs Ht. pose proof (lt_0_INR n Hn) as Hn0.
  destruct (Rle_lt_dec (scale s t) 0) as [Hleft | Hright]; [rewrite Fc_left by easy; apply pow_lt; lra |].
  set (q := (1 - t) / (INR n * t)). assert (Hq : INR n * q * t = 1 - t) by (unfold q; field; lra).
  assert (Hq0 : 0 < q) by (apply Rdiv_lt_0_compat; nra).
  assert (Hbelow : scale s t < t * (1 - q)) by (apply (Rmult_lt_reg_l (INR n)); unfold scale; nra).
  destruct (pow_between n q) as [_ Hpow]; [nra |]. rewrite Fc_right by lra.
  apply Rlt_le_trans with (F n n (t * (1 - q))); [apply F_rises; [lia | nra..] |].
  rewrite F_last, Rpow_mult_distr, <- tech_pow_Rmult, (Rmult_comm t). apply Rmult_le_compat_l; [apply pow_le; lra |].
  apply (Rmult_le_compat_r t) in Hpow; [| lra]. apply (Rmult_eq_compat_l ((1 - q) ^ n)) in Hq. lra.
Qed.

(** So the last level is at most 1/n. *)
Lemma last_level_small n alpha B s :
  (1 <= n)%nat -> olc_chain alpha (S n) B -> at_level n n alpha B s -> INR n * ln s <= 1.
Proof.
  intros Hn HB [Hs [_ Hlevel]]. destruct (olc_gap (S n) n alpha B) as [Hstart [Horder Hmean]]; [lia | easy |].
  apply Rle_trans with (INR n * (s - 1)); [apply Rmult_le_compat_l; [apply pos_INR | apply ln_below_tangent; lra] |].
  apply Rnot_lt_le. intros Hlarge. apply (Rlt_irrefl alpha). rewrite <- Hlevel at 1. rewrite <- Hmean.
  unfold muc at 1. rewrite mean_scale, muc_right by (try apply Fc_continuous; lra).
  apply Rmult_lt_compat_r; [apply Rinv_0_lt_compat; lra |]. apply RInt_lt; [lra | intros t Ht..].
  - apply F_continuous.
  - apply (continuous_comp (scale s)); [unfold scale; now by_derivative | apply Fc_continuous].
  - rewrite F_last. apply scaled_last_tail; auto; lra.
Qed.

(** * The induction

    Compare gap m + 1 of A with gap m + 2 of B at its level r. Both are alpha-gaps of F_(m+1). On the scale ln(1 - t),
    their left ends differ by d_m - r, and their right ends by d_(m+1) - r. *)

(** Before the last gap both are narrow, so the right ends are no further apart than the left. *)
Lemma lead_contracts n m alpha A B s :
  (1 <= m)%nat -> (S m < n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n A -> olc_chain alpha (S n) B ->
  at_level n (S m) alpha B s -> Rabs (lead A B (S m) - ln s) <= Rabs (lead A B m - ln s).
Proof.
  intros Hm Hn Halpha HA HB [Hs HgapB]. assert (Htop : 0 < alpha < top) by (unfold top; lra).
  destruct (olc_gap n m alpha A) as [_ HgapA]; [lia | easy |].
  destruct (olc_gap (S n) (S m) alpha B) as [_ [Horder _]]; [lia | easy |].
  pose proof (olc_narrow n m alpha A Hm Hn Htop HA) as HnarrowA.
  pose proof (olc_narrow (S n) (S m) alpha B ltac:(lia) ltac:(lia) Htop HB) as HnarrowB.
  apply (narrow_scale _ s) in HnarrowB; [| lra..].
  pose proof (narrow_gaps_closer n (S m) alpha _ _ _ _ ltac:(lia) Halpha HgapA HgapB HnarrowA HnarrowB) as Hcloser.
  rewrite !ln_of_scaled, !(Rplus_comm (ln s)) in Hcloser by lra.
  unfold lead, Rminus in *. now rewrite !Ropp_plus_distr, <- !Rplus_assoc in Hcloser.
Qed.

(** The claim: d_0 <= d_m <= 2 r_m - d_0 before the last gap. By Lemma 8, it holds for r_(m+1) in place of r_m too. *)
Lemma lead_within_level n m alpha A B :
  (1 <= m < n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n A -> olc_chain alpha (S n) B ->
  2 * alpha / (INR n + 1) <= lead A B 0 /\
  exists r, at_level n (S m) alpha B r /\ lead A B 0 <= lead A B m <= 2 * ln r - lead A B 0.
Proof.
  intros [Hm Hn] Halpha HA HB.
  assert (Hnext : forall i s, (1 <= i < n)%nat -> at_level n i alpha B s ->
    exists r, ln s <= ln r /\ at_level n (S i) alpha B r).
  { intros i s Hi [Hs [_ Hmean]]. destruct (level_above n (S i) alpha B s) as (r & Hr & Hlevel); try easy; [lia | |].
    - apply level_rises; auto; lra.
    - exists r. split; [apply ln_le; lra | easy]. }
  induction Hm as [|m Hm IH].
  - destruct (level_exists n 1 alpha B) as [s Hlevel]; [lia | easy.. |].
    destruct (upper_start n alpha A B s) as [Hfirst Hclaim]; try easy; try apply Hlevel.
    destruct (Hnext 1%nat s) as (r & Hr & Hlevel'); [lia | easy |]. split; [easy | exists r; split; [easy | lra]].
  - destruct IH as (Hfirst & s & Hlevel & Hclaim); [lia |].
    pose proof (lead_contracts n m alpha A B s Hm Hn Halpha HA HB Hlevel) as Hcloser.
    assert (Hclaim' : Rabs (lead A B (S m) - ln s) <= ln s - lead A B 0).
    { apply Rle_trans with (1 := Hcloser), Rabs_le_between'. lra. }
    apply Rabs_le_between' in Hclaim'.
    destruct (Hnext (S m) s) as (r & Hr & Hlevel'); [lia | easy |]. split; [easy | exists r; split; [easy | lra]].
Qed.

(** In the last gap, only an outer gap of A needs an argument. With e = 2 alpha n/(n + 1), the bound on the last level
    gives d_0 >= e r. So (1 - e)(r - d_n) < d_(n-1) - r <= r - d_0 <= (1 - e) r, and d_n > 0. *)
Lemma last_limit_below n alpha A B :
  (2 <= n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n A -> olc_chain alpha (S n) B -> A n < B (S n).
Proof.
  intros Hn Halpha HA HB. pose proof (pos_INR n) as Hn0.
  destruct (lead_within_level n (n - 1) alpha A B) as (Hfirst & s & Hlevel & Hclaim); [lia | easy.. |].
  destruct (olc_gap n (n - 1) alpha A) as [_ HgapA]; [lia | easy |].
  destruct (olc_gap (S n) n alpha B) as [_ [Horder _]]; [lia | easy |].
  unfold lead at 2 3 in Hclaim. replace (S (n - 1)) with n in * by lia.
  pose proof (last_level_small n alpha B s ltac:(lia) HB Hlevel) as Hsmall. destruct Hlevel as [Hs HgapB].
  assert (Hd0 : 0 < 2 * alpha / (INR n + 1)) by (apply Rdiv_lt_0_compat; lra).
  pose proof (gap_order _ _ _ _ _ HgapA) as HorderA.
  assert (Hscaled : scale s (B (S n)) < B (S n)).
  { destruct Hs as [Hs | <-]; [unfold scale; clear - Hs Horder; nra | rewrite ln_1 in Hclaim; lra]. }
  destruct (gaps_nest n n alpha _ _ _ _ ltac:(lia) (proj1 Halpha) HgapA HgapB) as [Hsame | [[Hu _] | Hinside]]; try lra.
  assert (Hstart : 0 < A (n - 1)%nat /\ alpha <= F n (n - 1) (A (n - 1)%nat)).
  { destruct (chain_gap _ _ _ (n - 1) HA) as (Hpos & Hrise & Hend); [lia |]. split; [lra |].
    rewrite <- (chain_mean HA (n - 1)%nat) by lia. apply Rlt_le, mu_between; [lia | lra..]. }
  pose proof (last_contraction n alpha _ _ _ _ Hn Halpha HgapA HgapB ltac:(lra) (proj2 Hstart)) as Hcloser.
  rewrite !ln_of_scaled in Hcloser by lra. set (e := 2 * alpha * INR n / (INR n + 1)) in *.
  assert (He : e < 1) by (apply Rlt_div_l; clear - Halpha Hn0; nra).
  assert (Her : e * ln s <= lead A B 0).
  { apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hd0)) in Hsmall. unfold e. lra. }
  enough (1 - B (S n) < 1 - A n) by lra. apply ln_lt_inv, (Rmult_lt_reg_l (1 - e)); lra.
Qed.

(** For one trial, A_1 = 2 alpha, whose square is below alpha, and alpha is below the square of B_2. *)
Lemma upper_half_one_trial alpha A B :
  0 < alpha <= 5 / 100 -> olc_chain alpha 1 A -> olc_chain alpha 2 B -> A 1%nat < B 2%nat.
Proof.
  intros Halpha HA HB. destruct (first_limit_between 1 alpha A (le_n 1) Halpha HA) as [Hlow Hhigh].
  destruct (olc_gap 2 1 alpha B) as [Hstart [Horder Hmean]]; [lia | easy |].
  destruct (muc_between 2 2 (B 1%nat) (B 2%nat)) as [_ Htail]; [lia | lra.. |].
  rewrite Hmean, Fc_right, F_last in Htail by lra. simpl in Hlow, Hhigh. clear Hmean. nra.
Qed.

(** One more success raises the lower limit. *)
Theorem upper_half n m alpha A B :
  (1 <= m <= n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n A -> olc_chain alpha (S n) B -> A m < B (S m).
Proof.
  intros Hm Halpha HA HB. destruct (Nat.eq_dec m n) as [-> | Hbefore].
  - destruct (Nat.eq_dec n 1) as [-> | Hn]; [now apply (upper_half_one_trial alpha) |].
    apply (last_limit_below n alpha); auto; lia.
  - destruct (lead_within_level n m alpha A B) as (Hfirst & _ & _ & Hclaim & _); [lia | easy.. |].
    assert (Hd0 : 0 < 2 * alpha / (INR n + 1)) by (pose proof (pos_INR n); apply Rdiv_lt_0_compat; lra).
    destruct (chain_gap _ _ _ m HA) as (_ & _ & HA1); [lia |].
    destruct (chain_gap _ _ _ (S m) HB) as (_ & _ & HB1); [lia |].
    enough (1 - B (S m) < 1 - A m) by lra. unfold lead at 2 in Hclaim. apply ln_lt_inv; lra.
Qed.
