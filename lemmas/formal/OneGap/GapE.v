(** Lemma 1 of docs/every-n.md: the inequality (E).

    No boxes are needed. Let g be the rate at which log phi falls. Integration by parts turns theta = 1 into K >= 1 and
    K >= 2 - x - c/3. Jensen's inequality bounds lambda below by (K + y)/(1 + y) * exp (integral of s^2 g) / 2, and
    for such K this exceeds 1. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Calculus Shape.
Open Scope R_scope.

(** ** Calculus *)

(** If F' <= M f, then F rises by at most M times the integral of f. *)
Local Lemma rise_le_integral (F F' f : R -> R) M :
  (forall s, ex_derive f s) -> (forall s, 0 <= s <= 1 -> is_derive F s (F' s)) ->
  (forall s, 0 <= s <= 1 -> F' s <= M * f s) -> F 1 - F 0 <= M * RInt f 0 1.
Proof.
  intros Hf Hderive Hle.
  assert (Hcont : forall s, continuous f s) by (intros s; apply (ex_derive_continuous f), Hf).
  assert (Hfalls : F 1 - M * RInt f 0 1 <= F 0 - M * RInt f 0 0).
  { apply (no_rise (fun s => F s - M * RInt f 0 s) (fun s => F' s - M * f s)); [lra | |]; intros s Hs.
    - apply (is_derive_minus F (fun s => M * RInt f 0 s)); [now apply Hderive |].
      apply is_derive_scal, (integral_derive f), Hcont.
    - specialize (Hle s Hs). lra. }
  rewrite RInt_point in Hfalls. unfold zero in Hfalls; simpl in Hfalls. lra.
Qed.

(** exp lies above its tangent at a. *)
Local Lemma exp_above_tangent a b : exp a * (1 + b - a) <= exp b.
Proof.
  replace (exp b) with (exp a * exp (b - a)) by (rewrite <- exp_plus; f_equal; ring).
  generalize (exp_pos a) (exp_ineq1_le (b - a)). nra.
Qed.

(** ** The closing inequality *)

(** The first terms in x of the integrals of s^2/(1 - sx) and s^3/(1 - sx). *)
Local Definition moment2 (x : R) : R := 1 / 3 + x / 4 + x ^ 2 / 5 + x ^ 3 / 6.
Local Definition moment3 (x : R) : R := 1 / 4 + x / 5 + x ^ 2 / 6 + x ^ 3 / 7.

(** The bound on the integral of s^2 g that they give. *)
Local Definition log_gain (K c x y : R) : R := c * moment2 x + K * (x + y) / (1 + y) * moment3 x.

(** The tightest case is c = y = 0 and K = 2 - x, where the margin is of order x^2. *)
Local Lemma closing_tightest x : 0 < x < 1 -> 2 < (2 - x) * exp ((2 - x) * x * moment3 x).
Proof.
  intros Hx.
  assert (Hpow : forall n, 0 < x ^ S n < x ^ n) by (intros n; generalize (pow_lt x n (proj1 Hx)); simpl; nra).
  generalize (Hpow 1%nat) (Hpow 2%nat) (Hpow 3%nat) (Hpow 4%nat) (Hpow 5%nat) (Hpow 6%nat). intros.
  set (m := x / 2 + 3 / 20 * x ^ 2 + x ^ 3 / 10).
  assert (Htaylor : 1 + m + m ^ 2 / 2 <= exp m).
  { eapply Rle_trans; [| apply (exp_ge_taylor m 2); unfold m; lra]. simpl. lra. }
  assert (Hm : exp m < exp ((2 - x) * x * moment3 x)) by (apply exp_increasing; unfold m, moment3; lra).
  apply Rlt_trans with ((2 - x) * (1 + m + m ^ 2 / 2)).
  - unfold m. lra.
  - apply Rmult_lt_compat_l; lra.
Qed.

(** For K up to 2 - x, the extra gain over the tightest case makes up for the smaller factor (K + y)/(1 + y). *)
Local Lemma closing_extra_gain K c x y :
  0 < x < 1 -> 0 < y -> 3 / 2 * y <= c -> 1 <= K <= 2 - x -> 2 - x - c / 3 <= K ->
  2 - x <= (K + y) / (1 + y) * (1 + log_gain K c x y - (2 - x) * x * moment3 x).
Proof.
  intros Hx Hy Hc HK HKc.
  set (w := y / (1 + y)). set (k := (K + y) / (1 + y)).
  assert (Hw : 0 < w) by (apply Rdiv_lt_0_compat; lra).
  assert (Hk : 1 <= k) by (apply Rle_div_r; lra).
  assert (Hwy : w <= y) by (apply Rle_div_l; clear - Hy; nra).
  assert (Hky : (k - 1) * y = (K - 1) * w) by (unfold k, w; field; lra).
  assert (HkK : k = K - (K - 1) * w) by (unfold k, w; field; lra).
  assert (HKw : 0 <= K * (1 - x) * w) by (apply Rmult_le_pos; [apply Rmult_le_pos |]; lra).
  assert (Hextra : c / 3 + (x * w + K * (1 - x) * w) / 4 <= log_gain K c x y - (2 - x) * x * moment3 x).
  { replace (log_gain K c x y) with (c * moment2 x + (K * x + K * (1 - x) * w) * moment3 x)
      by (unfold log_gain, w; field; lra).
    assert (Hmoments : 1 / 4 <= moment3 x /\ 1 / 3 + x / 6 <= moment2 x - x * moment3 x / 3).
    { assert (0 < x ^ 2) by (apply pow_lt; lra). assert (0 < x ^ 3) by (apply pow_lt; lra).
      assert (x ^ 3 * x <= x ^ 3 * 1) by (apply Rmult_le_compat_l; lra). unfold moment2, moment3. lra. }
    assert (0 <= c * (moment2 x - x * moment3 x / 3 - (1 / 3 + x / 6))) by (apply Rmult_le_pos; lra).
    assert (0 <= (K - (2 - x - c / 3)) * x * moment3 x) by (apply Rmult_le_pos; [apply Rmult_le_pos |]; lra).
    assert (0 <= K * (1 - x) * w * (moment3 x - 1 / 4)) by (apply Rmult_le_pos; lra).
    assert (0 <= x * (c - 3 / 2 * w)) by (apply Rmult_le_pos; lra).
    lra. }
  assert (Hsquare : 2 * (K - 1) * w <= (x + K * (1 - x)) * w).
  { apply Rmult_le_compat_r; [lra |]. clear - HK Hx. nra. }
  assert (Hxw : 0 <= x * w) by (apply Rmult_le_pos; lra).
  assert ((k - 1) * (y / 2) <= (k - 1) * (log_gain K c x y - (2 - x) * x * moment3 x))
    by (apply Rmult_le_compat_l; lra).
  lra.
Qed.

(** The bound on 2 lambda exceeds 2. It rises with K, so K may be cut down to 2 - x. *)
Local Lemma closing K c x y :
  0 < x < 1 -> 0 < y -> 3 / 2 * y <= c -> 1 <= K -> 2 - x - c / 3 <= K ->
  2 < (K + y) / (1 + y) * exp (log_gain K c x y).
Proof.
  intros Hx Hy Hc HK HKc.
  assert (Hinv : 0 < / (1 + y)) by (apply Rinv_0_lt_compat; lra).
  assert (Hsmall : forall K, 1 <= K <= 2 - x -> 2 - x - c / 3 <= K -> 2 < (K + y) / (1 + y) * exp (log_gain K c x y)).
  { clear K HK HKc. intros K HK HKc.
    generalize (closing_tightest x Hx) (closing_extra_gain K c x y Hx Hy Hc HK HKc).
    set (m := (2 - x) * x * moment3 x). set (k := (K + y) / (1 + y)).
    assert (Hk : 0 < k) by (apply Rdiv_lt_0_compat; lra).
    generalize (exp_above_tangent m (log_gain K c x y)) (exp_pos m). clear - Hk. nra. }
  destruct (Rle_lt_dec K (2 - x)) as [Hle | Hgt]; [apply Hsmall; lra |].
  apply Rlt_trans with (1 := Hsmall (2 - x) ltac:(lra) ltac:(lra)), Rmult_le_0_lt_compat.
  - apply Rmult_le_pos; lra.
  - apply Rlt_le, exp_pos.
  - apply Rmult_lt_compat_r; lra.
  - assert (0 < moment3 x) by (unfold moment3; clear - Hx; nra).
    apply exp_increasing, Rplus_lt_compat_l. repeat apply Rmult_lt_compat_r; lra.
Qed.

(** ** The two shares *)

Section Shares.
  Variables (p q : nat) (x y : R).
  Local Notation K := (K q y).
  Local Notation c := (c p q x y).
  Local Notation phi := (phi p q x y).
  Hypotheses (Hx : 0 < x < 1) (Hy : 0 < y) (Hc : 0 <= c).

  (** The rate at which log phi falls. *)
  Local Notation g := (decay p q x y).

  (** K is not negative. *)
  Let K_nonneg : 0 <= K.
  Proof. apply Rmult_le_pos; [apply pos_INR | lra]. Qed.

  (** The product rule, with phi' = - g phi. *)
  Local Lemma derive_times_phi (r : R -> R) r' s :
    0 <= s <= 1 -> is_derive r s r' -> is_derive (fun s => r s * phi s) s ((r' - r s * g s) * phi s).
  Proof.
    intros Hs Hr. replace (_ * phi s) with (r' * phi s + r s * (- g s * phi s)) by ring.
    apply Derive.is_derive_mult; [exact Hr | now apply phi_derive].
  Qed.

  (** A lower bound on g, with the pole at 1/x kept. *)
  Local Lemma g_lower s : 0 <= s <= 1 -> c <= c + K * (x + y) / (1 + y) * s <= (1 - s * x) * g s.
  Proof.
    intros Hs. destruct (factors_pos x y s Hx Hy Hs) as [Hleft Hright].
    replace ((1 - s * x) * g s) with (c + K * (x + y) / (1 + s * y) * s)
      by (unfold decay, Shape.c, Shape.K; field; lra).
    assert (Hnum : 0 <= K * (x + y)) by (apply Rmult_le_pos; lra).
    split.
    - enough (0 <= K * (x + y) / (1 + y) * s) by lra. apply Rmult_le_pos; [apply Rdiv_le_0_compat |]; lra.
    - apply Rplus_le_compat_l, Rmult_le_compat_r, Rmult_le_compat_l, Rinv_le_contravar; try lra. clear - Hs Hy. nra.
  Qed.

  (** By parts, (r g - r') phi has integral 1 if r goes from 1 to 0. Each such r bounds K + h when theta = 1. *)
  Local Lemma theta_barrier (r r' : R -> R) M :
    theta p q x y = 1 -> (forall s, is_derive r s (r' s)) -> r 0 = 1 -> r 1 = 0 ->
    (forall s, 0 <= s <= 1 -> M * (1 - s) <= r s * g s - r' s) -> M <= K + c + x.
  Proof.
    unfold theta, h. intros Htheta Hr Hr0 Hr1 Hbarrier.
    assert (Hparts : r 1 * phi 1 - r 0 * phi 0 <= - M * RInt (fun s => (1 - s) * phi s) 0 1).
    { apply (rise_le_integral (fun s => r s * phi s) (fun s => (r' s - r s * g s) * phi s)).
      - intros s. unfold Shape.phi. now auto_derive.
      - intros s Hs. now apply derive_times_phi.
      - intros s Hs. generalize (Hbarrier s Hs) (phi_pos p q x y s Hx Hy Hs). clear. nra. }
    rewrite phi_at_0, Hr0, Hr1 in Hparts. assert (Hpos : 0 < K + c + x) by lra. clear - Htheta Hparts Hpos. nra.
  Qed.

  (** theta = 1 gives K >= 1, with r = (1 - s)(1 - sx). *)
  Local Lemma K_ge_1 : theta p q x y = 1 -> 1 <= K.
  Proof.
    intros Htheta. enough (1 + c + x <= K + c + x) by lra.
    apply (theta_barrier (fun s => (1 - s) * (1 - s * x)) (fun s => 2 * s * x - 1 - x) _ Htheta); try ring.
    - intros s. auto_derive; [easy | ring].
    - intros s Hs. generalize (g_lower s Hs). intros Hg.
      assert (0 <= (1 - s) * ((1 - s * x) * g s - c)) by (apply Rmult_le_pos; lra).
      assert (0 <= s * (1 - x)) by (apply Rmult_le_pos; lra). lra.
  Qed.

  (** theta = 1 gives K >= 2 - x - c/3, with r = (1 - s)^2 (1 + cs/3). *)
  Local Lemma K_near_2 : theta p q x y = 1 -> 2 - x - c / 3 <= K.
  Proof.
    intros Htheta. enough (2 + 2 / 3 * c <= K + c + x) by lra.
    apply (theta_barrier (fun s => (1 - s) ^ 2 * (1 + c * s / 3)) (fun s => (1 - s) * (c / 3 - 2 - c * s)) _ Htheta);
      try field.
    - intros s. auto_derive; [easy | field].
    - intros s Hs. generalize (decay_at_least_c p q x y s Hx Hy Hs). intros Hg.
      assert (0 <= (1 - s) * (1 - s) * (g s - c)) by (repeat apply Rmult_le_pos; lra).
      assert (0 <= (1 - s) * (1 - s) * c * s * g s) by (do 4 (apply Rmult_le_pos; try lra)). lra.
  Qed.

  (** G has the slope (c + ds)(1 + sx + (sx)^2 + (sx)^3), which is at most g. *)
  Let d : R := K * (x + y) / (1 + y).
  Let G (s : R) : R := c * s * (1 + s * x / 2 + (s * x) ^ 2 / 3 + (s * x) ^ 3 / 4)
    + d * s ^ 2 * (1 / 2 + s * x / 3 + (s * x) ^ 2 / 4 + (s * x) ^ 3 / 5).

  (** So exp G * phi does not rise. *)
  Local Lemma phi_lower s : 0 <= s <= 1 -> exp (G 1 - G s) * phi 1 <= phi s.
  Proof.
    intros Hs. set (G' t := (c + d * t) * (1 + t * x + (t * x) ^ 2 + (t * x) ^ 3)).
    replace (phi s) with (exp (G s - G s) * phi s) by (rewrite Rminus_eq_0, exp_0; ring).
    generalize (G s) at 1 3. intros G0.
    apply (no_rise (fun t => exp (G t - G0) * phi t)
      (fun t => (exp (G t - G0) * G' t - exp (G t - G0) * g t) * phi t)); [lra | |]; intros t Ht.
    - apply (derive_times_phi (fun t => exp (G t - G0))); [lra |].
      rewrite Rmult_comm. apply (is_derive_comp exp (fun t => G t - G0)); [apply is_derive_exp |].
      unfold G, G'. auto_derive; [easy | field].
    - assert (Ht01 : 0 <= t <= 1) by lra.
      assert (Hslope : G' t <= g t).
      { generalize (g_lower t Ht01) (factors_pos x y t Hx Hy Ht01). fold d. intros Hg [Hleft _].
        assert (0 <= (c + d * t) * (t * x) ^ 4) by (apply Rmult_le_pos; [| apply pow_le, Rmult_le_pos]; lra).
        apply Rmult_le_reg_l with (1 - t * x); unfold G'; lra. }
      generalize (Rmult_lt_0_compat _ _ (exp_pos (G t - G0)) (phi_pos p q x y t Hx Hy Ht01)). clear - Hslope. nra.
  Qed.

  (** Jensen's inequality under the weight 2s, for which G 1 - G s has mean [log_gain]. *)
  Local Lemma start_integral_lower : exp (log_gain K c x y) * phi 1 <= 2 * RInt (fun s => s * phi s) 0 1.
  Proof.
    set (m := log_gain K c x y).
    set (F s := exp m * phi 1 * s ^ 2 * (1 + G 1 - G s - m + s * (c * moment2 (s * x) + d * s * moment3 (s * x)))).
    replace (exp m * phi 1) with (F 1 - F 0) by (unfold F, m, log_gain; fold d; rewrite !Rmult_1_l; ring).
    apply (rise_le_integral F (fun s => 2 * (s * (exp m * (1 + (G 1 - G s) - m) * phi 1)))).
    - intros s. unfold Shape.phi. now auto_derive.
    - intros s _. unfold F. generalize (G 1). intros G1. unfold G, moment2, moment3. auto_derive; [easy | field].
    - intros s Hs. do 2 (apply Rmult_le_compat_l; [lra |]). apply Rle_trans with (2 := phi_lower s Hs).
      apply Rmult_le_compat_r; [apply Rlt_le, phi_pos; lra | apply exp_above_tangent].
  Qed.

  (** The lower bound on lambda that follows. *)
  Local Lemma lambda_lower : (K + y) / (1 + y) * exp (log_gain K c x y) <= 2 * lambda p q x y.
  Proof.
    assert (Hphi : 0 < phi 1) by (apply phi_pos; lra).
    replace (2 * lambda p q x y) with ((K + y) / (1 + y) * (2 * RInt (fun s => s * phi s) 0 1 / phi 1))
      by (unfold lambda; field; lra).
    apply Rmult_le_compat_l; [apply Rdiv_le_0_compat; lra |].
    apply (Rle_div_r _ _ _ Hphi), start_integral_lower.
  Qed.
End Shares.

(** (E): the gap with mean alpha that ends at Q_(m+1) starts before Q_(m-1). *)
Lemma E_inequality p q x y :
  (1 <= p)%nat -> (1 <= q)%nat -> 0 < x < 1 -> 0 < y -> H p q x y (3 / 2) -> theta p q x y = 1 ->
  1 < lambda p q x y.
Proof.
  unfold H. intros _ _ Hx Hy HH Htheta.
  assert (Hc : 0 <= c p q x y) by lra.
  generalize (closing _ _ x y Hx Hy HH (K_ge_1 p q x y Hx Hy Hc Htheta) (K_near_2 p q x y Hx Hy Hc Htheta)).
  generalize (lambda_lower p q x y Hx Hy Hc). lra.
Qed.
