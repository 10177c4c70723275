(** Bounds on powers and logarithms, for Lemma 5 of docs/proposition-3.md. *)

From Coq Require Import Arith Reals Lra.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Calculus.
Open Scope R_scope.

(** A function that starts at 0, and has no negative slope, is not negative. *)
Lemma nonneg_by_slope (g g' : R -> R) x :
  0 <= x -> g 0 = 0 -> (forall t : R, 0 <= t -> is_derive g t (g' t)) -> (forall t : R, 0 <= t -> 0 <= g' t) ->
  0 <= g x.
Proof.
  intros Hx Hstart Hg Hslope. rewrite <- Hstart at 1.
  apply (no_fall g g' 0 x Hx); intros t [Ht _]; auto.
Qed.

(** * Logarithms *)

(** Two rational bounds on log(1 + x), one from each side. *)
Lemma ln_lower x : 0 <= x -> 2 * x / (2 + x) <= ln (1 + x).
Proof.
  intros Hx. apply Rminus_le_0.
  apply (nonneg_by_slope (fun t => ln (1 + t) - 2 * t / (2 + t)) (fun t => t ^ 2 / ((1 + t) * (2 + t) ^ 2)) x Hx).
  - rewrite !Rplus_0_r, ln_1; lra.
  - intros t Ht; auto_derive; [lra | field; lra].
  - intros t Ht; apply Rdiv_le_0_compat; [nra | apply Rmult_lt_0_compat; nra].
Qed.

Lemma ln_upper x : 0 <= x -> ln (1 + x) <= x * (6 + x) / (6 + 4 * x).
Proof.
  intros Hx. apply Rminus_le_0.
  apply (nonneg_by_slope (fun t => t * (6 + t) / (6 + 4 * t) - ln (1 + t))
    (fun t => t ^ 3 / ((1 + t) * (3 + 2 * t) ^ 2)) x Hx).
  - rewrite !Rplus_0_r, ln_1; lra.
  - intros t Ht; auto_derive; [lra | field; lra].
  - intros t Ht; apply Rdiv_le_0_compat; [now apply pow_le | apply Rmult_lt_0_compat; nra].
Qed.

(** -log alpha lies above its tangent at 1/20; and log 20 > 2.99, because 1.105^30 < 20. *)
Lemma ln_tangent_at_20th alpha : 0 < alpha -> 299 / 100 + (1 - 20 * alpha) <= - ln alpha.
Proof.
  intros Halpha. pose proof (ln_lower (21 / 200) ltac:(lra)) as Hroot.
  assert (Hpow : ln ((1 + 21 / 200) ^ 30) <= ln 20) by (apply ln_le; [apply pow_lt|]; lra).
  rewrite ln_pow in Hpow by lra. simpl INR in Hpow.
  pose proof (exp_ineq1_le (ln (20 * alpha))) as Htangent. rewrite exp_ln, ln_mult in Htangent; lra.
Qed.

(** If n >= 3 and z = (n - 1) x is at least 2.9, then n log(1 + x) falls short of z by 1/(2n + 2) or more.
    By [ln_upper] it falls short by x (3z - 6 - x) / (6 + 4x), and there 3z - 6 - x >= 5/4. *)
Lemma ln_falls_short n x : 3 <= n -> 29 / 10 <= (n - 1) * x -> n * ln (1 + x) <= (n - 1) * x - / (n + 1) / 2.
Proof.
  intros Hn Hz. assert (Hx : 0 <= x) by nra. pose proof (ln_upper x Hx) as Hln.
  set (short := x * (3 * ((n - 1) * x) - 6 - x) / (6 + 4 * x)).
  assert (Hshort : n * (x * (6 + x) / (6 + 4 * x)) = (n - 1) * x - short) by (unfold short; field; lra).
  enough (/ (n + 1) / 2 <= short) by nra.
  assert (Hfactor : 5 / 4 <= 3 * ((n - 1) * x) - 6 - x) by (clear - Hn Hx Hz; nra).
  apply (Rle_div_r (/ (n + 1) / 2)); [lra|].
  apply Rle_trans with (x * (5 / 4)); [| now apply Rmult_le_compat_l].
  apply (Rmult_le_reg_l (n + 1)); [lra|]. field_simplify; lra.
Qed.

(** As log(1 + s w) >= 2 s w / (2 + w), the power (1 + s w)^m is at least exp y, and so five terms of its series. *)
Lemma pow_above_series m w s : 0 <= w -> 0 <= s <= 1 ->
  let y := 2 * INR m * (w / (2 + w)) * s in 1 + y + y ^ 2 / 2 + y ^ 3 / 6 + y ^ 4 / 24 <= (1 + s * w) ^ m.
Proof.
  intros Hw Hs y. pose proof (pos_INR m) as Hm. assert (Hsw : 0 <= s * w <= w) by nra.
  assert (Hy : y = INR m * (2 * (s * w) / (2 + w))) by (unfold y; field; lra).
  apply Rle_trans with (exp y).
  - eapply Rle_trans; [| apply (exp_ge_taylor y 4)]; [simpl; lra|].
    rewrite Hy; apply Rmult_le_pos, Rdiv_le_0_compat; lra.
  - apply Rnot_lt_le; intros Hless%ln_increasing; [| apply pow_lt; lra].
    rewrite ln_exp, ln_pow, Hy in Hless by lra. apply (Rlt_not_le _ _ Hless), Rmult_le_compat_l; [exact Hm|].
    eapply Rle_trans; [| apply ln_lower; lra]. apply Rmult_le_compat_l, Rinv_le_contravar; lra.
Qed.

(** Multiply that by 1 - s, and integrate over 0 <= s <= 1. *)
Lemma pow_remainder_above m w : 0 < w ->
  let U := INR m * (w / (2 + w)) in
  1 / 2 + U / 3 + U ^ 2 / 6 + U ^ 3 / 15 + U ^ 4 / 45
  <= ((1 + w) ^ S (S m) - 1 - (INR m + 2) * w) / ((INR m + 1) * (INR m + 2) * w ^ 2).
Proof.
  intros Hw U. pose proof (pos_INR m) as Hm.
  pose (series s := let y := 2 * U * s in 1 + y + y ^ 2 / 2 + y ^ 3 / 6 + y ^ 4 / 24).
  (* The primitives of (1 - s) series s and of (1 - s) (1 + s w)^m, by parts. *)
  pose (low s := let y := 2 * U * s in
    (1 - s) * s * (1 + y / 2 + y ^ 2 / 6 + y ^ 3 / 24 + y ^ 4 / 120)
    + s ^ 2 * (1 / 2 + y / 6 + y ^ 2 / 24 + y ^ 3 / 120 + y ^ 4 / 720)).
  pose (high s := (1 + s * w) ^ S m * (1 - s + (1 + s * w) / ((INR m + 2) * w)) / ((INR m + 1) * w)).
  assert (Hgain : low 1 - low 0 <= high 1 - high 0).
  { apply (gains_less low high (fun s => (1 - s) * series s) (fun s => (1 - s) * (1 + s * w) ^ m)); [lra|].
    intros s Hs; split; [|split].
    - unfold low, series; auto_derive; [easy | field].
    - unfold high; auto_derive; [easy|]. change (match m with 0%nat => 1 | S _ => INR m + 1 end) with (INR (S m)).
      rewrite S_INR; field; lra.
    - apply Rmult_le_compat_l; [lra|]. unfold series, U. rewrite <- (Rmult_assoc 2). apply pow_above_series; lra. }
  apply Rle_trans with (low 1 - low 0); [unfold low; lra|]. apply (Rle_trans _ _ _ Hgain), Req_le.
  unfold high; rewrite Rmult_0_l, Rplus_0_r, Rmult_1_l, pow1; simpl; field; lra.
Qed.

(** * The even and odd parts of (1 + d)^j *)

Definition even_part (j : nat) (d : R) : R := ((1 + d) ^ j + (1 - d) ^ j) / 2.
Definition odd_part (j : nat) (d : R) : R := ((1 + d) ^ j - (1 - d) ^ j) / 2.

(** Each is at least the first two terms of its binomial expansion. *)
Lemma parts_two_terms j d : 0 <= d ->
  1 + INR j * (INR j - 1) * d ^ 2 / 2 <= even_part j d /\
  INR j * d + INR j * (INR j - 1) * (INR j - 2) * d ^ 3 / 6 <= odd_part j d.
Proof.
  intros Hd; induction j as [|j [Heven Hodd]]; [unfold even_part, odd_part; simpl; lra|].
  replace (even_part (S j) d) with (even_part j d + d * odd_part j d) by (unfold even_part, odd_part; simpl; field).
  replace (odd_part (S j) d) with (odd_part j d + d * even_part j d) by (unfold even_part, odd_part; simpl; field).
  assert (Hdropped : 0 <= INR j * (INR j - 1) * (INR j - 2) * d ^ 4).
  { apply Rmult_le_pos; [| now apply pow_le]. clear; destruct j as [|[|j]]; [simpl; lra.. |].
    rewrite !S_INR; pose proof (pos_INR j); repeat apply Rmult_le_pos; lra. }
  pose proof (Rmult_le_compat_l d _ _ Hd Heven). pose proof (Rmult_le_compat_l d _ _ Hd Hodd).
  rewrite S_INR; lra.
Qed.

Lemma odd_part_nonneg j d : 0 <= d -> 0 <= odd_part j d.
Proof.
  intros Hd. enough ((1 - d) ^ j <= (1 + d) ^ j) by (unfold odd_part; lra).
  apply pow_maj_Rabs, Rabs_le; lra.
Qed.

(** The trapezium rule overestimates the integral of t^j over [1 - d, 1 + d] by twice this. *)
Definition chord_excess (j : nat) (d : R) : R := d * even_part j d - odd_part (S j) d / (INR j + 1).

(** Each of the next four functions of d is 0 at d = 0, and its derivative is a multiple of one before it.
    This tactic checks the value and the derivative, and leaves the derivative's sign. *)
Local Ltac with_slope k d slope :=
  pose proof (pos_INR k);
  pattern d; match goal with |- (fun x => 0 <= @?g x) _ => apply (nonneg_by_slope g slope) end;
  [ assumption
  | unfold chord_excess, even_part, odd_part; rewrite Rplus_0_r, Rminus_0_r, !pow1; unfold Rdiv; ring
  | intros ? _; unfold chord_excess, even_part, odd_part; rewrite !S_INR; auto_derive; [easy|];
    change (match k with 0%nat => 1 | S _ => INR k + 1 end) with (INR (S k));
    rewrite ?S_INR; simpl pow; unfold Rminus; field; lra
  | ].

Lemma chord_excess_nonneg j d : 0 <= d -> 0 <= chord_excess j d.
Proof.
  intros Hd; destruct j as [|k]; [unfold chord_excess, even_part, odd_part; simpl; lra|].
  with_slope k d (fun t => (INR k + 1) * t * odd_part k t).
  intros t Ht; apply Rmult_le_pos; [nra | now apply odd_part_nonneg].
Qed.

(** An upper bound on the excess, for the power k + 1. *)
Lemma chord_excess_upper k d : 0 <= d -> 0 <= INR k * d ^ 2 * odd_part (S k) d - 3 * chord_excess (S k) d.
Proof.
  intros Hd. with_slope k d (fun t => (INR k + 1) * (INR k + 3) * t * chord_excess k t).
  intros t Ht; apply Rmult_le_pos; [apply Rmult_le_pos; nra | now apply chord_excess_nonneg].
Qed.

(** A step towards the lower bound. *)
Lemma chord_excess_next k d : 0 <= d ->
  0 <= INR k * (2 * chord_excess (S (S k)) d + (INR k + 2) * d ^ 2 * odd_part (S k) d)
       - 5 * (INR k + 2) * chord_excess (S k) d.
Proof.
  intros Hd. with_slope k d (fun t => (INR k + 1) * (INR k + 2) * (INR k + 5) * t * chord_excess k t).
  intros t Ht; apply Rmult_le_pos; [repeat apply Rmult_le_pos; lra | now apply chord_excess_nonneg].
Qed.

(** A lower bound on the excess, for the power k + 2. *)
Lemma chord_excess_lower k d : 0 <= d ->
  0 <= (15 + INR k * (INR k + 4) * d ^ 2) * chord_excess (S (S k)) d - 5 * (INR k + 1) * d ^ 2 * odd_part (S (S k)) d.
Proof.
  intros Hd. with_slope k d (fun t => (INR k + 4) * t *
    (INR k * (2 * chord_excess (S (S k)) t + (INR k + 2) * t ^ 2 * odd_part (S k) t)
     - 5 * (INR k + 2) * chord_excess (S k) t)).
  intros t Ht; apply Rmult_le_pos; [nra | now apply chord_excess_next].
Qed.
