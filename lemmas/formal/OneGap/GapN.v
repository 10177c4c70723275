(** Lemma 1 of docs/every-n.md: the inequality (N).

    Put u = h + y and w(s) = (1 - s x) phi(s) / (1 + s y). Then (N) says (1 - theta) (2 + 2 u / 3) < 2 - K, and (2.3)
    says 1 - theta = (1 - K / 2) A + (K / 2) B, where A and B are the integrals of w against 1 + s y and against
    s (2 + y) - 1. So it is enough that (1 + u / 3) A < 1 and B < 0. The weight w decays at a rate of at least u + d s,
    with d = y (K - y) / (1 + y), and from this alone two polynomial barriers bound A and B. Under H(1.5), B may be
    slightly positive, but then theta >= 1/2 leaves enough to spare in A. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Calculus Shape.
Open Scope R_scope.

(** Shows that a sum of products of nonnegative terms is nonnegative. *)
Local Ltac nonneg := repeat first [lra | apply pow_le | apply Rmult_le_pos | apply Rplus_le_le_0_compat].

(** * Integrals against a decaying weight *)

(** The integral of w against the line a + b s. *)
Definition against (w : R -> R) (a b : R) : R := RInt (fun s => (a + b * s) * w s) 0 1.

(** w is smooth and starts at 1; on [0, 1] it is positive, and decays at a rate of at least u + d s. *)
Record decays (w : R -> R) (u d : R) : Prop := {
  decays_smooth : forall s, ex_derive w s;
  decays_start : w 0 = 1;
  decays_pos : forall s, 0 <= s <= 1 -> 0 < w s;
  decays_rate : forall s, 0 <= s <= 1 -> Derive w s <= - (u + d * s) * w s }.

Section Barriers.
  Variables (w : R -> R) (u d : R).
  Hypothesis w_decays : decays w u d.

  (** The integrand is continuous, so the integral exists. *)
  Lemma against_continuous a b s : continuous (fun s => (a + b * s) * w s) s.
  Proof. apply (ex_derive_continuous (fun s => (a + b * s) * w s)). auto_derive. apply w_decays. Qed.

  Lemma against_exists a b s t : ex_RInt (fun s => (a + b * s) * w s) s t.
  Proof. apply (ex_RInt_continuous (fun s => (a + b * s) * w s)). intros. apply against_continuous. Qed.

  (** The integral is linear in the line. *)
  Lemma against_linear a b : against w a b = a * against w 1 0 + b * against w 0 1.
  Proof.
    apply is_RInt_unique, (is_RInt_ext (fun s => a * ((1 + 0 * s) * w s) + b * ((0 + 1 * s) * w s))).
    - intros s _. simpl. ring.
    - apply (is_RInt_plus (V := R_NormedModule)); apply (is_RInt_scal (V := R_NormedModule));
        apply (RInt_correct (V := R_CompleteNormedModule)), against_exists.
  Qed.

  (** A nonnegative line has a nonnegative integral. *)
  Lemma against_nonneg a b : 0 <= a -> 0 <= b -> 0 <= against w a b.
  Proof.
    intros a_nonneg b_nonneg. apply RInt_ge_0; [lra | apply against_exists |].
    intros s s_range. assert (0 < w s) by (apply w_decays; lra). nonneg.
  Qed.

  (** A barrier is an r >= 0 for which r w falls faster than the integral accumulates. Then r(0) bounds the integral. *)
  Lemma barrier (r : R -> R) a b :
    (forall s, ex_derive r s) -> (forall s, 0 <= s <= 1 -> 0 <= r s) ->
    (forall s, 0 < s < 1 -> a + b * s < (u + d * s) * r s - Derive r s) -> against w a b < r 0.
  Proof.
    intros r_smooth r_nonneg r_falls. destruct w_decays as [w_smooth w_start w_pos w_rate].
    set (f := fun s => (a + b * s) * w s).
    destruct (MVT_cor2 (fun t => RInt f 0 t + r t * w t) (fun t => f t + (Derive r t * w t + r t * Derive w t)) 0 1)
      as (s & mean_value & s_range); [lra | |].
    - intros t _. apply is_derive_Reals, (is_derive_plus (fun t => RInt f 0 t) (fun t => r t * w t)).
      + apply (integral_derive f), against_continuous.
      + apply Derive.is_derive_mult; apply Derive_correct; auto.
    - rewrite RInt_point, w_start in mean_value. change (RInt f 0 1) with (against w a b) in mean_value.
      unfold f, zero in mean_value; simpl in mean_value.
      assert (s_closed : 0 <= s <= 1) by lra.
      assert (at_end : 0 <= r 1 * w 1) by (apply Rmult_le_pos; [apply r_nonneg | left; apply w_pos]; lra).
      pose proof (Rmult_lt_compat_r _ _ _ (w_pos s s_closed) (r_falls s s_range)).
      pose proof (Rmult_le_compat_l _ _ _ (r_nonneg s s_closed) (w_rate s s_closed)).
      lra.
  Qed.

  (** Now let y exceed u / 3 by less than e. That costs each barrier e / 2 at s = 1, against a multiple of [gain]. *)
  Variables y e : R.
  Hypotheses (d_nonneg : 0 <= d) (e_range : 0 <= e <= u / 15) (y_below : y < u / 3 + e).

  Definition gain : R := d / 12 + u * (u - 6 * e) / 36.

  (** The bound on B. The barrier is s (1 - s), corrected by two rounds of Picard's iteration. *)
  Lemma B_bound eps : 0 <= eps -> e / 2 <= gain + eps * (1 + u) -> against w (-1) (2 + y) < eps.
  Proof.
    unfold gain. intros eps_nonneg is_covered.
    set (first := fun s => eps + s ^ 2 * (u * (1 - s) / 3 - e / 2)).
    set (second := fun s => eps * u * s + s ^ 3 * (gain + (1 - s) * (d / 4 + u * u / 12))).
    assert (second_nonneg : forall s, 0 <= s <= 1 -> 0 <= second s) by (intros; unfold second, gain; nonneg).
    assert (sum_nonneg : forall s, 0 <= s <= 1 -> 0 <= first s + second s).
    { intros s s_range.
      replace (first s + second s) with
        (s ^ 3 * (gain + eps * (1 + u) - e / 2)
         + (1 - s) * (eps * (1 + s + s ^ 2 + u * s * (1 + s)) + s ^ 2 * (u / 3 - e / 2 + s * (d / 4 + u * u / 12))))
        by (unfold first, second; field).
      unfold gain. nonneg. }
    replace eps with (0 * (1 - 0) + (first 0 + second 0)) by (unfold first, second; field).
    apply (barrier (fun s => s * (1 - s) + (first s + second s))).
    - intros s. unfold first, second. auto_derive. exact I.
    - intros s s_range. specialize (sum_nonneg s s_range). nonneg.
    - intros s s_range.
      assert (0 <= u * second s) by (apply Rmult_le_pos; [| apply second_nonneg]; lra).
      assert (0 <= d * s * (first s + second s)) by (apply Rmult_le_pos; [nonneg | apply sum_nonneg; lra]).
      assert (y * s < (u / 3 + e) * s) by (apply Rmult_lt_compat_r; lra).
      erewrite is_derive_unique by (unfold first, second; auto_derive; [exact I | reflexivity]).
      unfold first, second, gain in *. lra.
  Qed.

  (** The bound on A, with eta to spare. The barrier is 1 - s, corrected in the same way. *)
  Lemma A_bound eta :
    0 <= eta <= u / 21 -> e / 2 + eta * (1 + 7 / 10 * u) <= 2 * gain -> (1 + u / 3 + eta) * against w 1 y < 1.
  Proof.
    unfold gain. intros eta_range is_covered.
    set (m := 1 + u / 3 + eta). set (v := 4 / 3 * u + e). set (spare := 2 * gain - eta * v / 2).
    set (first := fun s => s * (2 / 3 * u - eta - v * s / 2)).
    set (second := fun s => s ^ 2 * (spare + (1 - s) * (d / 3 + u * v / 6))).
    assert (spare_bounds : 0 <= spare /\ e / 2 + eta <= spare).
    { assert (0 <= eta * (u / 15 - e)) by nonneg. assert (0 <= u * (u / 15 - e)) by nonneg.
      assert (0 <= u * (u / 21 - eta)) by nonneg. unfold spare, gain, v. lra. }
    assert (second_nonneg : forall s, 0 <= s <= 1 -> 0 <= second s) by (intros; unfold second, v; nonneg).
    assert (sum_nonneg : forall s, 0 <= s <= 1 -> 0 <= first s + second s).
    { intros s s_range.
      replace (first s + second s) with
        (s ^ 2 * (spare - e / 2 - eta) + s * (1 - s) * (2 / 3 * u - eta + s * (d / 3 + u * v / 6)))
        by (unfold first, second, v; field).
      unfold v. nonneg. }
    replace (m * against w 1 y) with (against w m (m * y)) by (rewrite (against_linear m), (against_linear 1 y); ring).
    replace 1 with (1 - 0 + (first 0 + second 0)) by (unfold first, second; field).
    apply (barrier (fun s => 1 - s + (first s + second s))).
    - intros s. unfold first, second. auto_derive. exact I.
    - intros s s_range. specialize (sum_nonneg s s_range). lra.
    - intros s s_range.
      assert (0 <= u * second s) by (apply Rmult_le_pos; [| apply second_nonneg]; lra).
      assert (0 <= d * s * (first s + second s)) by (apply Rmult_le_pos; [nonneg | apply sum_nonneg; lra]).
      assert (0 < m * s * (u / 3 + e - y)) by (unfold m; repeat apply Rmult_lt_0_compat; lra).
      erewrite is_derive_unique by (unfold first, second; auto_derive; [exact I | reflexivity]).
      unfold first, second, spare, gain, v, m in *. lra.
  Qed.
End Barriers.

(** * From the bounds on A and B to (N) *)

(** Under H(1.5), the gain covers at least this fraction of the cost. *)
Definition covered (k y u : R) : R := (k - y) / (1 + y) + u / 2.

(** Where it does not cover it all, A has more to spare than B lacks, provided that K >= 1 - u / 3. *)
Lemma spare_exceeds_lack k y u (g := covered k y u) :
  0 < y <= k -> y <= 2 / 5 * u -> 1 - u / 3 <= k -> g < 1 ->
  1 / 2 <= g /\ k < 2 /\
  k * ((1 + u / 3) * (1 + 11 / 30 * u)) * ((1 - g) / (1 + u)) <= (2 - k) * ((2 * g - 1) / (1 + 7 / 10 * u)).
Proof.
  intros y_range y_small k_large g_small.
  assert (u_small : u <= 2 * g).
  { assert (0 <= (k - y) / (1 + y)) by (apply Rdiv_le_0_compat; lra). unfold g, covered. lra. }
  assert (k_small : k <= (g - u / 2) * (1 + 2 / 5 * u) + 2 / 5 * u).
  { replace k with ((g - u / 2) * (1 + y) + y) at 1 by (unfold g, covered; field; lra). nra. }
  clearbody g. assert (u_pos : 0 < u) by lra.
  assert (g_large : 17 / 25 <= g) by (clear - k_large k_small u_pos; pose proof (pow2_ge_0 (u - 19 / 15)); nra).
  assert (k_linear : k <= (10 * g - 1) / 8).
  { clear - k_small g_large g_small. pose proof (pow2_ge_0 (u - g + 1 / 4)). nra. }
  repeat split; [lra | lra |].
  set (ratio := (1 + u / 3) * (1 + 11 / 30 * u) * (1 + 7 / 10 * u) / (1 + u)).
  assert (ratio_small : ratio <= 1 + 4 / 3 * g).
  { apply Rle_trans with (1 + 2 / 3 * u); [apply Rle_div_l |]; try lra.
    assert (0 <= u * (2 - u) * (1 / 8 + 77 / 900 * u)) by nonneg. nra. }
  assert (in_g : k * (1 - g) * (1 + 4 / 3 * g) <= (2 - k) * (2 * g - 1)).
  { assert (0 <= ((10 * g - 1) / 8 - k) * ((1 - g) * (1 + 4 / 3 * g) + (2 * g - 1))) by nonneg.
    assert (0 <= (g - 17 / 25) ^ 3) by nonneg. assert (0 <= (g - 17 / 25) ^ 2) by nonneg. lra. }
  assert (0 <= k * (1 - g) * (1 + 4 / 3 * g - ratio)) by nonneg.
  apply Rmult_le_reg_r with (1 + 7 / 10 * u); [lra |].
  apply Rle_trans with (k * (1 - g) * ratio); [right; unfold ratio; field; lra |].
  apply Rle_trans with ((2 - k) * (2 * g - 1)); [lra | right; field; lra].
Qed.

Section Margin.
  Variables (w : R -> R) (k y u : R).
  Let d := y * ((k - y) / (1 + y)).
  Let A := against w 1 y.
  Let B := against w (-1) (2 + y).
  Let tau := against w (1 - k) (k + y).
  Hypotheses (w_decays : decays w u d) (y_range : 0 < y <= k) (tau_nonneg : 0 <= tau).

  Let d_nonneg : 0 <= d.
  Proof. apply Rmult_le_pos; [| apply Rdiv_le_0_compat]; lra. Qed.

  (** Here k stands for K, and tau for 1 - theta, which is linear in it. *)
  Let tau_split : tau = (1 - k / 2) * A + k / 2 * B.
  Proof.
    pose proof (against_linear w u d w_decays) as linear.
    unfold tau, A, B. rewrite (linear (1 - k)), (linear 1 y), (linear (-1)). field.
  Qed.

  (** (N) holds if the gain covers the cost: then B < 0, which also forces K < 2. *)
  Lemma margin_if_covered e :
    0 <= e <= u / 15 -> y < u / 3 + e -> e / 2 <= gain u d e -> tau * (2 + 2 / 3 * u) < 2 - k.
  Proof.
    intros e_range y_below is_covered.
    assert (B_neg : B < 0) by (apply (B_bound w u d w_decays y e); lra).
    assert (A_small : (1 + u / 3 + 0) * A < 1) by (apply (A_bound w u d w_decays y e); lra).
    assert (A_nonneg : 0 <= A) by (apply (against_nonneg w u d w_decays); lra).
    assert (tau_small : tau < (1 - k / 2) * A) by (clear - tau_split B_neg y_range; nra).
    assert (k_small : k < 2) by (clear - tau_small tau_nonneg A_nonneg; nra).
    clear - tau_small k_small A_small e_range. nra.
  Qed.

  (** (N) under H(2.5), or indeed H(2): there is no cost. *)
  Lemma margin_far : 3 * y < u -> tau * (2 + 2 / 3 * u) < 2 - k.
  Proof. intros y_small. apply (margin_if_covered 0); try lra. unfold gain. nra. Qed.

  (** (N) under H(1.5), for theta >= 1/2. *)
  Lemma margin_near : 5 / 2 * y < u -> tau <= 1 / 2 -> tau * (2 + 2 / 3 * u) < 2 - k.
  Proof.
    intros y_small tau_small.
    destruct (Rlt_or_le k (1 - u / 3)) as [k_small | k_large]; [clear - k_small tau_small y_small y_range; nra |].
    set (g := covered k y u).
    assert (gain_large : y / 12 * g <= gain u d (y / 6)).
    { assert (0 <= u * (u - 5 / 2 * y)) by nonneg. unfold gain, g, covered, d. lra. }
    destruct (Rle_or_lt 1 g) as [g_large | g_small].
    { apply (margin_if_covered (y / 6)); try lra. clear - gain_large g_large y_range. nra. }
    destruct (spare_exceeds_lack k y u) as (g_large & k_small & exceeds); try (assumption || lra).
    fold g in g_large, exceeds.
    set (lack := (1 - g) / (1 + u)) in *. set (spare := (2 * g - 1) / (1 + 7 / 10 * u)) in *.
    assert (lack_nonneg : 0 <= lack) by (apply Rdiv_le_0_compat; lra).
    assert (spare_range : 0 <= spare <= 1) by (split; [apply Rdiv_le_0_compat | apply Rle_div_l]; lra).
    assert (eta_range : 0 <= y / 12 * spare <= u / 30) by (clear - spare_range y_range y_small; nra).
    assert (B_small : B < y / 12 * lack).
    { apply (B_bound w u d w_decays y (y / 6)); try lra; [nonneg |].
      replace (y / 12 * lack * (1 + u)) with (y / 12 * (1 - g)) by (unfold lack; field; lra). lra. }
    set (m := 1 + u / 3 + y / 12 * spare).
    assert (A_small : m * A < 1).
    { apply (A_bound w u d w_decays y (y / 6)); try lra.
      replace (y / 12 * spare * (1 + 7 / 10 * u)) with (y / 12 * (2 * g - 1)) by (unfold spare; field; lra). lra. }
    (* Multiplied by m, the margin is the sum of these four terms. *)
    assert (0 < (2 - k) * (1 + u / 3) * (1 - m * A)) by (repeat apply Rmult_lt_0_compat; lra).
    assert (0 <= k * (1 + u / 3) * m * (y / 12 * lack - B)) by (unfold m; nonneg).
    assert (0 <= k * (1 + u / 3) * y * lack * (u / 30 - y / 12 * spare)) by nonneg.
    assert (0 <= y * ((2 - k) * spare - k * ((1 + u / 3) * (1 + 11 / 30 * u)) * lack)) by nonneg.
    apply Rmult_lt_reg_l with m; [| rewrite tau_split]; unfold m in *; lra.
  Qed.
End Margin.

(** * The weight of a gap *)

(** The w of a gap with exponents p and q + 1. *)
Definition gap_weight (p q : nat) (x y s : R) : R := (1 - s * x) ^ S p * (1 + s * y) ^ q.

(** The weight decays at the rate (K + h) / (1 - s x) - (K - y) / (1 + s y), which is at least u + d s. *)
Lemma gap_weight_decays p q x y :
  0 < x < 1 -> 0 < y -> decays (gap_weight p q x y) (h p (S q) x y + y) (y * ((K (S q) y - y) / (1 + y))).
Proof.
  intros x_range y_pos.
  pose proof (fun s => factors_pos x y s x_range y_pos) as bases.
  assert (positive : forall s, 0 <= s <= 1 -> 0 < gap_weight p q x y s).
  { intros s s_range. apply Rmult_lt_0_compat; apply pow_lt; apply bases, s_range. }
  split; [intros s; unfold gap_weight; auto_derive; exact I | | exact positive |].
  - unfold gap_weight. rewrite !Rmult_0_l, Rminus_0_r, Rplus_0_r, !pow1. ring.
  - intros s s_range. destruct (bases s s_range) as [left_pos right_pos].
    replace (Derive _ s) with (- (INR (S p) * x / (1 - s * x) - INR q * y / (1 + s * y)) * gap_weight p q x y s).
    + apply Rmult_le_compat_r; [left; apply positive, s_range | apply Ropp_le_contravar, Rminus_le_0].
      replace (_ - _) with (INR (S p) * x * x * s / (1 - s * x) + INR q * y ^ 3 * s * (1 - s) / ((1 + s * y) * (1 + y)))
        by (unfold h, c, K; rewrite !S_INR; field; lra).
      pose proof (pos_INR (S p)). pose proof (pos_INR q).
      apply Rplus_le_le_0_compat; apply Rdiv_le_0_compat; nonneg. apply Rmult_lt_0_compat; lra.
    + symmetry. apply is_derive_unique. unfold gap_weight. generalize (S p). intros n. auto_derive; [exact I |].
      unfold Rminus. destruct n, q; simpl pow; simpl pred; change (INR 0) with 0; field; lra.
Qed.

(** (2.3), from the derivative of (1 - s) (1 - s x) phi(s). *)
Lemma theta_against p q x y :
  1 - theta p (S q) x y = against (gap_weight p q x y) (1 - K (S q) y) (K (S q) y + y).
Proof.
  set (f := fun s => (1 - s) * phi p (S q) x y s).
  set (g := fun s => (1 - K (S q) y + (K (S q) y + y) * s) * gap_weight p q x y s).
  set (total := fun s => (K (S q) y + h p (S q) x y) * f s + g s).
  assert (by_parts : is_RInt total 0 1 1).
  { set (primitive := fun s => (s - 1) * (1 - s * x) ^ S p * (1 + s * y) ^ S q).
    replace 1 with (primitive 1 - primitive 0) at 2
      by (unfold primitive; rewrite !Rmult_0_l, (Rminus_0_r 1), Rplus_0_r, !pow1; ring).
    apply (is_RInt_derive primitive); intros s _.
    - unfold primitive, total, f, g, phi, gap_weight, h, c, K. auto_derive; [exact I |].
      change (match p with O => 1 | S _ => INR p + 1 end) with (INR (S p)).
      change (match q with O => 1 | S _ => INR q + 1 end) with (INR (S q)).
      rewrite !S_INR. unfold Rminus. simpl. ring.
    - apply (ex_derive_continuous total). unfold total, f, g, phi, gap_weight. auto_derive. exact I. }
  assert (by_terms : is_RInt total 0 1 (theta p (S q) x y + RInt g 0 1)).
  { apply (is_RInt_plus (V := R_NormedModule)); [apply (is_RInt_scal (V := R_NormedModule)) |];
      apply (RInt_correct (V := R_CompleteNormedModule)), ex_RInt_continuous; intros s _;
      apply (ex_derive_continuous (V := R_NormedModule)); unfold f, g, phi, gap_weight; auto_derive; exact I. }
  apply (is_RInt_unique total) in by_parts, by_terms. unfold against. fold g. lra.
Qed.

(** (N): if U_m rises with alpha, so does U_(m+1). *)
Lemma N_inequality p q x y :
  (1 <= p)%nat -> (1 <= q)%nat -> 0 < x < 1 -> 0 < y -> theta p q x y <= 1 ->
  H p q x y (5 / 2) \/ H p q x y (3 / 2) /\ 1 / 2 <= theta p q x y -> nests p q x y.
Proof.
  intros _ q_pos x_range y_pos theta_small cases. destruct q as [| q]; [lia |].
  assert (y_range : 0 < y <= K (S q) y) by (unfold K; rewrite S_INR; pose proof (pos_INR q); nra).
  pose proof (gap_weight_decays p q x y x_range y_pos) as w_decays.
  enough ((1 - theta p (S q) x y) * (2 + 2 / 3 * (h p (S q) x y + y)) < 2 - K (S q) y) by (unfold nests; lra).
  pose proof (theta_against p q x y) as tau_is. rewrite tau_is. unfold H in cases.
  destruct cases as [far | [near theta_large]].
  - apply margin_far; try assumption; unfold h; lra.
  - apply margin_near; try assumption; unfold h; lra.
Qed.
