(** Lemma 5 of docs/proposition-3.md: the last gap, where the tail is t^n. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Tails Chains Continued Powers.
Open Scope R_scope.

(** The inequality in n that settles a gap of small width. Cleared of fractions, and with the greatest d,
    it says that (n - 5)^2 (33n + 26) + 34n + 1182 is positive. *)
Lemma last_gap_margin n d : 3 <= n -> 0 <= (n - 1) * d <= 3 / 2 ->
  (n ^ 2 - 4) * d ^ 2 / 5 < n * (n - 1) * d ^ 2 / 8 + / (n + 1) / 2 + 22 / 100 * (n / (n + 1)) - 1 / 100.
Proof.
  intros Hn Hd. apply (Rmult_lt_reg_l ((n + 1) * (n - 1) ^ 2)); [apply Rmult_lt_0_compat; nra|].
  assert (Hsquare : 0 <= (n - 5) ^ 2 * (33 * n + 26)) by (apply Rmult_le_pos; [apply pow2_ge_0 | lra]).
  assert (Hgreatest : 0 <= (n + 1) * (3 * n ^ 2 + 5 * n - 32) * (9 / 4 - ((n - 1) * d) ^ 2)).
  { clear Hsquare; repeat apply Rmult_le_pos; nra. }
  field_simplify; lra.
Qed.

Section LastGap.

Variables (n : nat) (alpha u v : R).
Hypothesis Hn : (2 <= n)%nat.
Hypothesis Halpha : 0 < alpha <= 5 / 100.
Hypothesis Hgap : alpha_gap n n alpha u v.
Hypothesis Hu : 0 < u.
Hypothesis Hpast : alpha <= F n (n - 1) u.

(** The gap is [C (1 - d), C (1 + d)], and x is the odds against its centre C. Its half width and the distance of its
    centre from 1 are U and z, in units of C / (n - 1). The tail is alpha - B at its start, and alpha + A at its end. *)
Let C := (u + v) / 2.
Let d := (v - u) / (u + v).
Let x := (1 - C) / C.
Let U := (INR n - 1) * d.
Let z := (INR n - 1) * x.
Let A := v ^ n - alpha.
Let B := alpha - u ^ n.

Lemma last_gap_ranges : 2 <= INR n /\ u < v < 1 /\ 0 < C < 1 /\ 0 < d < 1 /\ 0 < x.
Proof.
  destruct Hgap as [Horder _]. pose proof (le_INR 2 n Hn) as Htwo; simpl in Htwo.
  unfold x, d, C; repeat split; try apply Rdiv_lt_0_compat; try apply Rlt_div_l; lra.
Qed.

(** The mean of t^n over the gap is alpha. *)
Lemma last_gap_mean : alpha = (v ^ S n - u ^ S n) / ((INR n + 1) * (v - u)).
Proof. destruct Hgap as [Horder <-]. rewrite muc_right, mu_last, S_INR; lra. Qed.

(** So alpha, A + B and A - B are C^n times functions of d. *)
Lemma last_gap_parts :
  alpha = C ^ n * (odd_part (S n) d / ((INR n + 1) * d)) /\
  A + B = 2 * C ^ n * odd_part n d /\ A - B = 2 * C ^ n / d * chord_excess n d.
Proof.
  destruct last_gap_ranges as (Htwo & Horder & HC & Hd & _). unfold A, B. rewrite last_gap_mean.
  replace u with (C * (1 - d)) by (unfold C, d; field; lra).
  replace v with (C * (1 + d)) by (unfold C, d; field; lra).
  unfold chord_excess, even_part, odd_part. rewrite !Rpow_mult_distr. simpl pow.
  clear - Htwo HC Hd; repeat split; field; nra.
Qed.

(** U (A + B) / (A - B) lies between 3 and 3 + (n^2 - 4) d^2 / 5. *)
Lemma last_gap_ends : 3 * (A - B) <= U * (A + B) <= (3 + (INR n ^ 2 - 4) * d ^ 2 / 5) * (A - B).
Proof.
  destruct last_gap_ranges as (_ & _ & HC & Hd & _). destruct last_gap_parts as (_ & -> & ->).
  assert (Hunit : 0 <= 2 * C ^ n / d) by (pose proof (pow_lt C n); apply Rdiv_le_0_compat; lra).
  replace (2 * C ^ n * odd_part n d) with (2 * C ^ n / d * d * odd_part n d) by (field; lra).
  unfold U. replace n with (S (S (n - 2))) in * by lia. set (k := (n - 2)%nat) in *.
  pose proof (Rmult_le_pos _ _ Hunit (chord_excess_upper (S k) d ltac:(lra))) as Hupper.
  pose proof (Rmult_le_pos _ _ Hunit (chord_excess_lower k d ltac:(lra))) as Hlower.
  rewrite !S_INR in *; lra.
Qed.

(** * A wide gap: U >= 3/2 *)

(** The gap starts past Q_(n-1), so B <= n u^(n-1) (1 - u). With v = u (1 + w), B is n u^(n-1) (v - u) times the
    quotient L of [pow_remainder_above]. So z >= U (2L - 1). *)
Lemma last_gap_far_by_width : U ^ 2 * (2 / 3 + U / 3 + 2 * U ^ 2 / 15 + 2 * U ^ 3 / 45) <= z.
Proof.
  destruct last_gap_ranges as (Htwo & Horder & _ & Hd & _). pose proof last_gap_mean as Hmean.
  set (m := (n - 1)%nat) in *. assert (Hm : n = S m) by lia. pose proof (pos_INR m) as Hm0.
  pose (w := (v - u) / u). assert (Hw : 0 < w) by (apply Rdiv_lt_0_compat; lra).
  pose proof (pow_remainder_above m w Hw) as HL. cbv zeta in HL.
  replace (INR m * (w / (2 + w))) with U in HL by (unfold U, d, w; rewrite Hm, S_INR; field; lra).
  set (L := (_ - _) / _) in HL.
  assert (HB : B = INR n * u ^ m * ((v - u) * L)).
  { unfold B, L. rewrite Hmean, Hm, S_INR. replace v with (u * (1 + w)) by (unfold w; field; lra).
    rewrite Rpow_mult_distr; simpl pow; field; clear - Hu Hw Hm0; nra. }
  assert (Hdrop : B <= INR n * u ^ m * (1 - u)).
  { pose proof (drop_at_start n n u ltac:(lia)) as Hmass. unfold f in Hmass; fold m in Hmass.
    rewrite Nat.sub_diag, C_n_n in Hmass; simpl in Hmass.
    rewrite F_step, <- Hm, F_last in Hpast by lia. unfold B; lra. }
  rewrite HB in Hdrop. apply Rmult_le_reg_l in Hdrop; [| apply Rmult_lt_0_compat; [lra | now apply pow_lt]].
  assert (Hz : z - U * (2 * L - 1) = (INR n - 1) * (1 - u - (v - u) * L) / C) by (unfold z, x, U, d, C; field; lra).
  assert (Hsign : 0 <= z - U * (2 * L - 1)).
  { rewrite Hz; apply Rdiv_le_0_compat; [apply Rmult_le_pos | unfold C]; lra. }
  apply (Rmult_le_compat_l U) in HL; [lra | apply Rmult_le_pos; lra].
Qed.

(** So z >= 97 U^2 / 60. And n^2 - 4 <= 4 (n - 1)^2 / 3. *)
Lemma last_gap_wide : 3 / 2 <= U -> 3 + (INR n ^ 2 - 4) * d ^ 2 / 5 < z /\ 29 / 15 * U <= z.
Proof.
  intros Hwide. assert (Hsquare : 9 / 4 <= U ^ 2) by (clear - Hwide; nra).
  assert (Hz : U ^ 2 * (97 / 60) <= z).
  { eapply Rle_trans; [| apply last_gap_far_by_width]. clear - Hwide Hsquare. apply Rmult_le_compat_l; nra. }
  split; [| clear - Hwide Hz; nra]. pose proof (pow2_ge_0 ((INR n - 4) * d)). unfold U in *; lra.
Qed.

(** * A slim gap: U <= 3/2 *)

(** The mean exceeds the value at the centre, by at least the next term of its expansion. *)
Lemma last_gap_above_centre : C ^ n * (1 + INR n * (INR n - 1) * d ^ 2 / 6) <= alpha.
Proof.
  destruct last_gap_ranges as (Htwo & _ & HC & Hd & _). rewrite (proj1 last_gap_parts).
  apply Rmult_le_compat_l; [apply pow_le; lra|]. apply Rle_div_r; [apply Rmult_lt_0_compat; lra|].
  destruct (parts_two_terms (S n) d) as [_ Hodd]; [lra|]. rewrite S_INR in Hodd; lra.
Qed.

(** For n = 2, that puts the centre below 1/4. *)
Lemma last_gap_of_two : n = 2%nat -> 3 < z.
Proof.
  intros Htwo. destruct last_gap_ranges as (_ & _ & HC & _). pose proof last_gap_above_centre as Hcentre.
  unfold z. rewrite Htwo in Hcentre |- *; simpl INR in *. pose proof (pow2_ge_0 (C * d)) as Hsquare.
  enough (3 < x) by lra. apply Rlt_div_r; [lra|]. clear - Hcentre Hsquare Halpha; nra.
Qed.

(** For n >= 3, take logarithms. V = n (n - 1) d^2 is at most 4, so log(1 + V/6) >= V/8. *)
Lemma last_gap_logs : 3 <= INR n -> U <= 3 / 2 ->
  299 / 100 + (1 - 20 * alpha) + INR n * (INR n - 1) * d ^ 2 / 8 <= INR n * ln (1 + x).
Proof.
  intros Hthree Hslim. destruct last_gap_ranges as (_ & _ & HC & Hd & _).
  pose proof last_gap_above_centre as Hcentre. set (V := INR n * (INR n - 1) * d ^ 2) in *.
  assert (HV : 0 <= V <= 4).
  { replace V with (U * (U + d)) by (unfold U, V; ring).
    assert (Htwice : 2 * d <= U) by (unfold U; clear - Hthree Hd; nra). clear - Htwice Hd Hslim; nra. }
  assert (Hln : V / 8 <= ln (1 + V / 6)).
  { eapply Rle_trans; [| apply ln_lower; lra]. apply (Rle_div_r (V / 8)); clear - HV; nra. }
  assert (Hpow : 0 < C ^ n) by now apply pow_lt.
  apply ln_le in Hcentre; [| apply Rmult_lt_0_compat; lra]. rewrite ln_mult, ln_pow in Hcentre by lra.
  replace (1 + x) with (/ C) by (unfold x; field; lra). rewrite ln_Rinv by lra.
  pose proof (ln_tangent_at_20th alpha); lra.
Qed.

(** So z >= 2.9: otherwise n log(1 + x) would be below its value at z = 2.9, which is less than 2.99. *)
Lemma last_gap_slim_far : 3 <= INR n -> U <= 3 / 2 -> 29 / 10 <= z.
Proof.
  intros Hthree Hslim. destruct last_gap_ranges as (_ & _ & _ & _ & Hx). apply Rnot_lt_le; intros Hnear.
  pose (x' := 29 / 10 / (INR n - 1)). assert (Hx' : (INR n - 1) * x' = 29 / 10) by (unfold x'; field; lra).
  assert (Hless : x < x') by (apply (Rlt_div_r x); unfold z in Hnear; lra).
  assert (Hln : INR n * ln (1 + x) <= INR n * ln (1 + x')) by (apply Rmult_le_compat_l, ln_le; lra).
  assert (HV : 0 <= INR n * (INR n - 1) * d ^ 2) by (apply Rmult_le_pos; [clear - Hthree; nra | apply pow2_ge_0]).
  pose proof (last_gap_logs Hthree Hslim). pose proof (ln_falls_short (INR n) x' Hthree).
  pose proof (Rinv_0_lt_compat (INR n + 1)). lra.
Qed.

(** Then [ln_falls_short] applies to z itself. The bound that results is weakest at alpha = 1/20. *)
Lemma last_gap_slim : 3 <= INR n -> U <= 3 / 2 ->
  3 + (INR n ^ 2 - 4) * d ^ 2 / 5 < z + 44 / 10 * (alpha * INR n / (INR n + 1)).
Proof.
  intros Hthree Hslim. destruct last_gap_ranges as (_ & _ & _ & Hd & _).
  assert (HU : 0 <= U) by (apply Rmult_le_pos; lra).
  assert (Hweakest : (1 - 20 * alpha) * (INR n / (INR n + 1)) <= (1 - 20 * alpha) * 1).
  { apply Rmult_le_compat_l, Rle_div_l; lra. }
  pose proof (last_gap_logs Hthree Hslim). pose proof (last_gap_margin (INR n) d Hthree (conj HU Hslim)).
  pose proof (ln_falls_short (INR n) x Hthree (last_gap_slim_far Hthree Hslim)). unfold z; lra.
Qed.

(** * Both cases together *)

(** A wide gap, and any gap for n = 2, is of the first kind. The rest are of the second. *)
Lemma last_gap_kinds :
  (3 + (INR n ^ 2 - 4) * d ^ 2 / 5 < z /\ 29 / 15 * U <= z) \/ (3 <= INR n /\ U <= 3 / 2).
Proof.
  destruct (Rle_or_lt (3 / 2) U) as [Hwide | Hslim]; [left; now apply last_gap_wide|].
  destruct (Nat.eq_dec n 2) as [Htwo | Hmore].
  - left. pose proof (last_gap_of_two Htwo). replace (INR n) with 2 by now rewrite Htwo. lra.
  - right. pose proof (le_INR 3 n ltac:(lia)) as Hthree; simpl in Hthree; lra.
Qed.

(** Lemma 5(a), in these units. It says that U (A + B) < z (A - B) + 2 (z + U) B alpha n / (n + 1). The first kind
    does not need the last term. For the second kind, 2 U B >= (3 - U) (A - B), so 2 (z + U) B >= 4.4 (A - B). *)
Lemma last_slope_in_units : (1 - 2 * alpha * INR n / (INR n + 1)) * ((z + U) * B) < (z - U) * A.
Proof.
  destruct last_gap_ranges as (Htwo & Horder & _ & Hd & Hx). destruct last_gap_ends as [Hlower Hupper].
  assert (HU : 0 < U) by (apply Rmult_lt_0_compat; lra). assert (Hz : 0 < z) by (apply Rmult_lt_0_compat; lra).
  assert (HAB : 0 < A /\ 0 < B).
  { pose proof (mu_between n n u v ltac:(lia)) as Hbetween.
    rewrite <- muc_right, (gap_mean _ _ _ _ _ Hgap), !F_last in Hbetween by lra. unfold A, B; lra. }
  assert (Hspread : 0 <= (INR n ^ 2 - 4) * d ^ 2) by (apply Rmult_le_pos; [clear - Htwo; nra | apply pow2_ge_0]).
  assert (Hconvex : 0 < A - B).
  { apply (Rmult_lt_reg_l (3 + (INR n ^ 2 - 4) * d ^ 2 / 5)); [lra|]. clear - Hupper HU HAB; nra. }
  assert (Hshare : 0 < alpha * INR n / (INR n + 1)) by (apply Rdiv_lt_0_compat; [apply Rmult_lt_0_compat|]; lra).
  destruct last_gap_kinds as [[Hfar _] | [Hthree Hslim]].
  - apply (Rmult_lt_compat_r _ _ _ Hconvex) in Hfar.
    assert (Hlast : 0 < (z + U) * B) by (apply Rmult_lt_0_compat; lra).
    pose proof (Rmult_lt_0_compat _ _ Hshare Hlast). lra.
  - pose proof (Rmult_lt_compat_r _ _ _ Hconvex (last_gap_slim Hthree Hslim)).
    pose proof (last_gap_slim_far Hthree Hslim) as Hfar.
    assert (HUB : 3 / 2 * (A - B) <= 2 * U * B) by (clear - Hlower Hslim Hconvex; nra).
    assert (HB : A - B <= 2 * B) by (clear - HUB Hslim HAB; nra).
    assert (Hlast : 44 / 10 * (A - B) <= 2 * (z + U) * B) by (clear - HUB HB Hfar HAB; nra).
    pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hshare) Hlast). lra.
Qed.

(** Lemma 5(b), in these units. *)
Lemma last_centre_in_units : 29 / 10 <= z /\ 29 / 15 * U <= z.
Proof.
  destruct last_gap_kinds as [Hfar | [Hthree Hslim]]; [| pose proof (last_gap_slim_far Hthree Hslim); lra].
  destruct last_gap_ranges as [Htwo _].
  assert (Hspread : 0 <= (INR n ^ 2 - 4) * d ^ 2) by (apply Rmult_le_pos; [clear - Htwo; nra | apply pow2_ge_0]).
  lra.
Qed.

End LastGap.

(** Lemma 5(a). An alpha-gap of t^n that starts past Q_(n-1) has a slope only just above 1, at most. *)
Lemma last_slope n alpha u v :
  (2 <= n)%nat -> 0 < alpha <= 5 / 100 -> alpha_gap n n alpha u v -> 0 < u -> alpha <= F n (n - 1) u ->
  (1 - 2 * alpha * INR n / (INR n + 1)) * ((1 - u) * (alpha - F n n u)) < (1 - v) * (F n n v - alpha).
Proof.
  intros Hn Halpha Hgap Hu Hpast. pose proof (gap_order _ _ _ _ _ Hgap) as Horder. pose proof (lt_1_INR n Hn) as Hone.
  apply (Rmult_lt_reg_l ((INR n - 1) / ((u + v) / 2))); [apply Rdiv_lt_0_compat; lra|]. rewrite !F_last.
  eapply Rle_lt_trans; [| eapply Rlt_le_trans; [now apply (last_slope_in_units n alpha u v) |]].
  all: apply Req_le; field; lra.
Qed.

(** Lemma 5(b). Its centre is far enough from 1, and it is not too wide. *)
Lemma last_centre n alpha u v :
  (2 <= n)%nat -> 0 < alpha <= 5 / 100 -> alpha_gap n n alpha u v -> 0 < u -> alpha <= F n (n - 1) u ->
  29 / 10 * ((u + v) / 2) <= (INR n - 1) * (1 - (u + v) / 2) /\ omega u v <= 15 / 29.
Proof.
  intros Hn Halpha Hgap Hu Hpast. pose proof (gap_order _ _ _ _ _ Hgap) as Horder. pose proof (lt_1_INR n Hn) as Hone.
  destruct (last_centre_in_units n alpha u v Hn Halpha Hgap Hu Hpast) as [Hfar Hwidth]. split.
  - apply Rle_div_r; lra.
  - set (z := (INR n - 1) * (_ / ((u + v) / 2))) in *.
    replace (omega u v) with ((INR n - 1) * ((v - u) / (u + v)) / z) by (unfold omega, z; field; lra).
    apply Rle_div_l; lra.
Qed.
