(** Lemma 8 of docs/proposition-3.md: the level rises with m. B is the chain for n + 1 trials, and G_m its tails.

    Scale a gap of B by s. The mean of G_(m+1) on it falls short of alpha, while F_m exceeds G_(m+1) by a multiple of
    t^m (1 - t)^(n+1-m). Let E(s) be the integral of that weight over the scaled gap. The shortfall is an integral of
    E from 1 to s, so it is enough that E grows faster, in proportion, on the later of two neighbouring gaps. Lemmas 6
    and 7 put one rate of growth between the two. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Shape Gap Places Existence.
From LCC Require Import Continued CentreBefore CentreAfter Growth.
Open Scope R_scope.

(** * The shortfall *)

(** T(s): alpha less the mean of G_(m+1) over the scaled gap, times (b - a)/C(n, m). *)
Definition level_shortfall (n m : nat) (alpha a b s : R) : R :=
  (alpha * (b - a) - RInt (Fc (S n) (S m)) (scale s a) (scale s b) / s) / Binomial.C n m.

(** It is 0 on a gap of B. *)
Lemma level_shortfall_unscaled n m alpha B : (m <= n)%nat -> olc_chain alpha (S n) B ->
  level_shortfall n m alpha (B m) (B (S m)) 1 = 0.
Proof.
  intros Hm HB. destruct (olc_gap (S n) m alpha B) as (_ & [Horder <-]); [lia | easy |].
  assert (Hsame : forall t, scale 1 t = t) by (intros; unfold scale; ring).
  unfold level_shortfall, muc, mean. rewrite !Hsame. pose proof (C_pos n m). field. lra.
Qed.

(** The derivative of (1 - t) G_(m+1), plus G_(m+1), is a multiple of the weight. *)
Lemma next_size_by_parts n m u v : (m <= n)%nat ->
  RInt (F (S n) (S m)) u v + - (INR (S n) * Binomial.C n m) * RInt (level_weight m (S (n - m))) u v
  = (v - 1) * F (S n) (S m) v - (u - 1) * F (S n) (S m) u.
Proof.
  intros Hm. apply (integral_by_primitive (fun t => (t - 1) * F (S n) (S m) t));
    [apply F_continuous | apply level_weight_continuous |].
  intros t. pose proof (F_derive (S n) (S m) t ltac:(lia)) as Hslope. auto_derive; [eexists; exact Hslope |].
  erewrite is_derive_unique by exact Hslope. unfold f, level_weight, Binomial.C.
  rewrite !Nat.sub_succ, Nat.sub_0_r, !fact_simpl, !mult_INR. cbn [pow]. field.
  repeat split; try apply INR_fact_neq_0. now apply not_0_INR.
Qed.

(** So T' = (n + 1) E/s^2. *)
Lemma level_shortfall_derive n m alpha a b (s : R) : (1 <= m <= n)%nat -> a < b -> 1 <= s -> 0 < scale s b ->
  is_derive (level_shortfall n m alpha a b) s (INR (S n) / s ^ 2 * level_area m (S (n - m)) a b s).
Proof.
  intros Hm Hab Hs Hend. assert (Horder : scale s a <= scale s b) by (unfold scale; nra).
  pose (area s := RInt (Fc (S n) (S m)) (scale s a) (scale s b)).
  pose proof (scaled_integral_derive _ a b s (Fc_continuous (S n) (S m)) : is_derive area s _) as Hslope.
  change (level_shortfall n m alpha a b) with (fun s => (alpha * (b - a) - area s / s) / Binomial.C n m).
  assert (Harea : area s = RInt (F (S n) (S m)) (Rmax (scale s a) 0) (scale s b)).
  { apply is_RInt_unique, clip_integral; [apply F_continuous | apply F_at_0; lia | lra ..]. }
  clearbody area. auto_derive; [repeat split; [eexists; exact Hslope | lra] |].
  erewrite is_derive_unique by exact Hslope.
  rewrite Harea, level_area_clipped, (Fc_right _ _ (scale s b)) by (lia || lra).
  pose proof (next_size_by_parts n m (Rmax (scale s a) 0) (scale s b) ltac:(lia)) as Hparts.
  assert (Hclip : (Rmax (scale s a) 0 - 1) * Fc (S n) (S m) (scale s a) = (scale s a - 1) * Fc (S n) (S m) (scale s a)).
  { destruct (Rle_lt_dec (scale s a) 0); [rewrite Fc_left by (lia || lra); ring | now rewrite Rmax_left by lra]. }
  pose proof (C_pos n m). field_simplify_eq; [| lra]. unfold Fc, clip, scale in *. lra.
Qed.

(** F_m has mean at least alpha on the scaled gap just when the weight makes up the shortfall. *)
Lemma mean_by_shortfall n m alpha a b s : (m <= n)%nat -> a < b -> 1 <= s ->
  alpha <= muc n m (scale s a) (scale s b) <-> s * level_shortfall n m alpha a b s <= level_area m (S (n - m)) a b s.
Proof.
  intros Hm Hab Hs. pose proof (C_pos n m) as Hchoose.
  assert (Hsum : RInt (Fc n m) (scale s a) (scale s b)
                 = RInt (Fc (S n) (S m)) (scale s a) (scale s b) + Binomial.C n m * level_area m (S (n - m)) a b s).
  { rewrite (RInt_ext _ (fun t => Fc (S n) (S m) t + Binomial.C n m * clip (level_weight m (S (n - m))) t)).
    - apply is_RInt_unique, (@is_RInt_plus R_NormedModule); [| apply (@is_RInt_scal R_NormedModule)];
        apply (@RInt_correct R_CompleteNormedModule), ex_RInt_continuous; intros t _;
        auto using Fc_continuous, clip_continuous, level_weight_continuous.
    - intros t _. unfold Fc, clip. rewrite one_more_trial by easy. unfold P, mass, level_weight. simpl. ring. }
  assert (Hunit : 0 < Binomial.C n m / (s * (b - a))) by (apply Rdiv_lt_0_compat; nra).
  assert (Hexcess : muc n m (scale s a) (scale s b) - alpha = Binomial.C n m / (s * (b - a))
                    * (level_area m (S (n - m)) a b s - s * level_shortfall n m alpha a b s)).
  { unfold muc, mean, level_shortfall. rewrite Hsum. unfold scale. field. nra. }
  clear - Hunit Hexcess. split; nra.
Qed.

(** * Lemma 8 *)

(** If E2 grows faster than E1, in proportion, then T2/E2 <= T1/E1, where T is a weighted integral of E. *)
Lemma integrals_by_growth (T1 T2 E1 E2 D1 D2 w : R -> R) (a b : R) : a <= b -> T1 a = 0 -> T2 a = 0 ->
  (forall s : R, a <= s <= b -> 0 < E1 s /\ is_derive E1 s (D1 s) /\ is_derive T1 s (w s * E1 s)) ->
  (forall s : R, a <= s <= b -> 0 < E2 s /\ is_derive E2 s (D2 s) /\ is_derive T2 s (w s * E2 s)) ->
  (forall s : R, a <= s <= b -> 0 <= w s /\ D1 s * E2 s <= D2 s * E1 s) ->
  T2 b <= E2 b / E1 b * T1 b.
Proof.
  intros Hab Hstart1 Hstart2 Hone Htwo Hfaster. set (ratio := E2 b / E1 b).
  assert (Hratio : forall s, a <= s <= b -> E2 s / E1 s <= ratio).
  { intros s Hs. apply (no_fall (fun s => E2 s / E1 s) (fun s => (D2 s * E1 s - E2 s * D1 s) / E1 s ^ 2)); [lra | ..];
      intros t Ht; (assert (Hin : a <= t <= b) by lra); destruct (Hone t Hin) as (Hpos & Hslope & _).
    - apply is_derive_div; [easy || now apply Htwo .. | lra].
    - apply Rdiv_le_0_compat; [destruct (Hfaster t Hin); lra | now apply pow_lt]. }
  enough (Hgain : T2 b - T2 a <= ratio * T1 b - ratio * T1 a) by (rewrite Hstart1, Hstart2 in Hgain; lra).
  apply (gains_less T2 (fun s => ratio * T1 s) (fun s => w s * E2 s) (fun s => ratio * (w s * E1 s)) a b Hab).
  intros s Hs. split; [now apply Htwo | split; [now apply is_derive_scal, Hone |]].
  assert (Hbelow : E2 s <= ratio * E1 s) by (apply Rle_div_l; [now apply Hone | now apply Hratio]).
  apply (Rmult_le_compat_l (w s)) in Hbelow; [lra | now apply Hfaster].
Qed.

(** Lemmas 6 and 7 for the two gaps of B that meet at B_(m+1), with eta = m (m + 1)/(m + 1 - theta). *)
Lemma centres_share_eta n m alpha B : (1 <= m < n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha (S n) B ->
  exists eta, 0 < eta <= INR (S m) /\
    0 <= RInt (fun t => (INR m * B (S m) / eta - t) * level_weight (m - 1) (S (n - m)) t) (B m) (B (S m)) /\
    0 <= RInt (fun t => (t - INR (S m) * B (S m) / eta) * level_weight m (n - m) t) (B (S m)) (B (S (S m))).
Proof.
  intros Hm Halpha HB. assert (Hm1 : 1 <= INR m) by (apply (le_INR 1); lia).
  pose proof (centre_before (S n) (S m) alpha B ltac:(lia) Halpha HB) as Hbefore.
  pose proof (centre_after (S n) (S m) alpha B ltac:(lia) Halpha HB) as Hafter.
  destruct (olc_placed (S n) alpha B (S m)) as [Horder Hmean Hnext _ _]; [lia | unfold top; lra | easy |].
  replace (S m - 1)%nat with m in * by lia. cbv zeta in Hbefore, Hafter.
  replace (S (S n) - S m)%nat with (S (n - m)) in Hbefore by lia.
  pose proof (share_at_end (S n) (S m) (B m) (B (S m)) ltac:(lia) ltac:(lra) ltac:(lra) ltac:(lra)) as Hend.
  set (share := on_gap theta (S n) (S m) (B m) (B (S m))) in *.
  assert (Hshare : share < 1).
  { rewrite F_step in Hend by lia. pose proof (P_pos (S n) (S m) (B (S m)) ltac:(lra)). nra. }
  exists (INR m * INR (S m) / (INR (S m) - share)). rewrite S_INR in *. repeat split.
  - apply Rdiv_lt_0_compat; nra.
  - apply Rle_div_l; nra.
  - erewrite RInt_ext; [exact Hbefore |]. intros t _. unfold level_weight. simpl. field. lra.
  - erewrite RInt_ext; [exact Hafter |]. intros t _. unfold level_weight. simpl. field. lra.
Qed.

(** So E grows faster, in proportion, on the later of the two. *)
Lemma level_areas_compare n m alpha B s : (1 <= m < n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha (S n) B ->
  1 <= s -> 0 < scale s (B (S m)) ->
  level_slope m (S (n - m)) (B m) (B (S m)) s * level_area (S m) (n - m) (B (S m)) (B (S (S m))) s
  <= level_slope (S m) (n - m) (B (S m)) (B (S (S m))) s * level_area m (S (n - m)) (B m) (B (S m)) s.
Proof.
  intros Hm Halpha HB Hs Hshared. destruct (centres_share_eta n m alpha B Hm Halpha HB) as (eta & Heta & Hone & Htwo).
  destruct (olc_gap (S n) m alpha B) as (_ & [Hearlier _]); [lia | easy |].
  destruct (olc_gap (S n) (S m) alpha B) as (_ & [Hlater _]); [lia | easy |].
  apply (earlier_gap_grows_slower _ _ _ _ _ s) in Hone; try easy.
  apply (later_gap_grows_faster _ _ _ _ _ s) in Htwo; try easy.
  apply (Rmult_le_compat_r (level_area (S m) (n - m) (B (S m)) (B (S (S m))) s)) in Hone.
  2: { apply Rlt_le, level_area_pos; [lia | easy | easy | unfold scale in *; nra]. }
  apply (Rmult_le_compat_r (level_area m (S (n - m)) (B m) (B (S m)) s)) in Htwo; [| now apply Rlt_le, level_area_pos].
  apply (Rmult_le_reg_l (s * scale s (B (S m)))); [apply Rmult_lt_0_compat |]; lra.
Qed.

(** Lemma 8. If F_m has mean at least alpha on a scaled gap of B, then so has F_(m+1) on the next, at that scale. *)
Lemma level_rises n m alpha B s : (1 <= m < n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha (S n) B -> 1 <= s ->
  alpha <= muc n m (scale s (B m)) (scale s (B (S m))) ->
  alpha <= muc n (S m) (scale s (B (S m))) (scale s (B (S (S m)))).
Proof.
  intros Hm Halpha HB Hs Hmean.
  assert (Hgap : forall i, (i <= n)%nat -> B i < B (S i) < 1).
  { intros i Hi. apply (olc_gap (S n) i alpha); lia || easy. }
  pose proof (Hgap m ltac:(lia)) as Hearlier. pose proof (Hgap (S m) ltac:(lia)) as Hlater.
  assert (Hshared : 0 < scale s (B (S m))).
  { apply Rnot_le_lt. intros Hleft. rewrite muc_left in Hmean; [lra | lia | unfold scale in *; nra]. }
  assert (Hpast : forall r, 1 <= r <= s -> 0 < scale r (B (S m)) < scale r (B (S (S m)))).
  { intros r Hr. unfold scale in *. nra. }
  pose (area i := level_area i (S (n - i)) (B i) (B (S i))).
  pose (slope i := level_slope i (S (n - i)) (B i) (B (S i))).
  pose (shortfall i := level_shortfall n i alpha (B i) (B (S i))).
  assert (Heach : forall i, i = m \/ i = S m -> forall r : R, 1 <= r <= s ->
    0 < area i r /\ is_derive (area i) r (slope i r) /\ is_derive (shortfall i) r (INR (S n) / r ^ 2 * area i r)).
  { intros i Hi r Hr. specialize (Hgap i ltac:(lia)). specialize (Hpast r Hr).
    assert (Hend : 0 < scale r (B (S i))) by (destruct Hi as [-> | ->]; lra). split; [| split].
    - apply level_area_pos; lia || lra.
    - apply scaled_integral_derive. intros t. apply clip_continuous, level_weight_continuous.
    - apply level_shortfall_derive; lia || lra. }
  assert (Hlag : shortfall (S m) s <= area (S m) s / area m s * shortfall m s).
  { apply (integrals_by_growth _ _ _ _ (slope m) (slope (S m)) (fun r => INR (S n) / r ^ 2) 1 s Hs); auto.
    1, 2: apply level_shortfall_unscaled; lia || easy.
    intros r Hr. split; [apply Rdiv_le_0_compat; [apply pos_INR | apply pow_lt; lra] |].
    unfold area, slope. replace (S (n - S m)) with (n - m)%nat by lia.
    apply (level_areas_compare n m alpha); try easy. now apply Hpast. }
  apply mean_by_shortfall in Hmean; [| lia | lra ..]. apply mean_by_shortfall; [lia | lra .. |].
  change (s * shortfall m s <= area m s) in Hmean. change (s * shortfall (S m) s <= area (S m) s).
  assert (Hpos : 0 < area m s /\ 0 < area (S m) s) by (split; apply Heach; auto; lra).
  apply (Rmult_le_compat_l (area (S m) s / area m s)) in Hmean; [| apply Rdiv_le_0_compat; lra].
  replace (area (S m) s / area m s * area m s) with (area (S m) s) in Hmean by (field; lra).
  clear - Hs Hlag Hmean. nra.
Qed.
