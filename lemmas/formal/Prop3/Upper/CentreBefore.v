(** Lemma 6 of docs/proposition-3.md: the weighted centre of the gap that ends at a limit.

    On the gap [a, b] put t = b - s (b - a). The weight becomes a multiple of chi = (1 - s x)^(j-2) (1 + s y)^k, and the
    claim is that the mean of s under chi is at least I0, the integral of (1 - s) phi. We compare chi with one of two
    other weights, according to the sign at I0 of the line L(s) = 1 - K + (K + y) s. Either has its mean at or above I0,
    and its ratio to chi passes downwards through its value at I0. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Shape Gap GapN Places Existence Neighbours.
Open Scope R_scope.

(** * Moments *)

(** The moment of a weight on [0, 1] about m. It is not negative just when the mean of s is at least m. *)
Definition moment_about (m : R) (w : R -> R) : R := RInt (fun s => (s - m) * w s) 0 1.

(** A differentiable weight has one. *)
Lemma moment_exists m (w : R -> R) :
  (forall s, ex_derive w s) -> is_RInt (fun s => (s - m) * w s) 0 1 (moment_about m w).
Proof.
  intros Hw. apply (RInt_correct (V := R_CompleteNormedModule)), ex_RInt_continuous. intros s _.
  by_derivative. apply Hw.
Qed.

(** A positive weight has its mean inside the interval, by the mean value theorem. *)
Lemma balance_inside m (w : R -> R) :
  (forall s, ex_derive w s) -> (forall s, 0 <= s <= 1 -> 0 < w s) -> moment_about m w = 0 -> 0 < m < 1.
Proof.
  intros Hw Hpos Hzero. set (g s := (s - m) * w s).
  destruct (slope_between (RInt g 0) g 0 1 Rlt_0_1) as (s & Hvalue & Hs).
  { intros t _. apply integral_derive. intros s. unfold g. by_derivative. apply Hw. }
  rewrite RInt_point in Hvalue. change (moment_about m w - 0 = (s - m) * w s * (1 - 0)) in Hvalue.
  specialize (Hpos s ltac:(lra)). nra.
Qed.

(** One crossing. If v/w passes downwards through a positive value at m, and v has its mean at or above m, so has w. *)
Lemma moment_by_crossing (v w ratio : R -> R) m :
  (forall s, ex_derive v s) -> (forall s, ex_derive w s) -> 0 < ratio m ->
  (forall s, 0 <= s <= 1 -> 0 < w s /\ v s = ratio s * w s /\ 0 <= (s - m) * (ratio m - ratio s)) ->
  0 <= moment_about m v -> 0 <= moment_about m w.
Proof.
  intros Hv Hw Hratio Hcross Hmoment. enough (moment_about m v <= ratio m * moment_about m w) by nra.
  apply (is_RInt_le _ _ 0 1 _ _ Rle_0_1 (moment_exists m v Hv) (is_RInt_scal _ 0 1 (ratio m) _ (moment_exists m w Hw))).
  intros s Hs. destruct (Hcross s) as (Hpos & -> & Hsign); [lra |].
  change (scal ?u ?z) with (u * z). clear - Hpos Hsign. nra.
Qed.

(** * The shape of the gap *)

Section Centre.
  (** Here p = j - 2 and q = k - 2. *)
  Variables (p q : nat) (x y : R).
  Hypotheses (Hx : 0 < x < 1) (Hy : 0 < y) (Hc : 0 <= c (S p) (S q) x y).

  Local Notation K := (K (S q) y).
  Local Notation c := (c (S p) (S q) x y).
  Local Notation chi := (phi p (S (S q)) x y).
  Let I0 : R := RInt (fun s => (1 - s) * phi (S p) (S q) x y s) 0 1.
  Let L (s : R) : R := 1 - K + (K + y) * s.

  (** The first weight is phi - (1 - s) phi'. *)
  Let bracket (s : R) : R := (1 - s * x) * (1 + s * y) + (1 - s) * (c * (1 + s * y) + s * K * (x + y)).
  Let tilted (s : R) : R := bracket s * phi p q x y s.

  Let K_pos : 0 < K.
  Proof. apply Rmult_lt_0_compat; [apply lt_0_INR; lia | exact Hy]. Qed.

  Let tilted_smooth s : ex_derive tilted s.
  Proof. unfold tilted, bracket, phi. now auto_derive. Qed.

  Let chi_smooth s : ex_derive chi s.
  Proof. unfold phi. now auto_derive. Qed.

  (** It is positive, as c >= 0. *)
  Lemma tilted_bracket_pos s : 0 <= s <= 1 -> 0 < bracket s.
  Proof.
    intros Hs. destruct (factors_pos x y s Hx Hy Hs) as [Hfirst Hsecond].
    apply Rplus_lt_le_0_compat; [now apply Rmult_lt_0_compat |].
    apply Rmult_le_pos; [lra |]. apply Rplus_le_le_0_compat; repeat (lra || apply Rmult_le_pos).
  Qed.

  (** Its mean is I0, from the derivative of (s - I0) (1 - s) phi. *)
  Lemma tilted_balance : moment_about I0 tilted = 0.
  Proof.
    set (g s := (1 - s) * phi (S p) (S q) x y s).
    assert (Hg : forall s, continuous g s) by (intros s; unfold g, phi; now by_derivative).
    set (primitive s := RInt g 0 s - (s - I0) * g s).
    transitivity (primitive 1 - primitive 0).
    - apply is_RInt_unique, (is_RInt_derive primitive); intros s _; [| by_derivative; apply tilted_smooth].
      evar_last; [apply (is_derive_minus (RInt g 0)); [now apply integral_derive |] |].
      + unfold g, phi. simpl pow. auto_derive; [easy | reflexivity].
      + unfold g, tilted, bracket, phi, Shape.c, Shape.K, minus, plus, opp, Rminus. rewrite !S_INR.
        destruct p, q; simpl pred; simpl pow; change (INR 0) with 0; cbn -[INR]; ring.
    - unfold primitive. rewrite RInt_point. change (RInt g 0 1) with I0. unfold g, zero. rewrite phi_at_0. simpl. ring.
  Qed.

  (** So I0 lies inside the interval. *)
  Lemma tilted_centre_inside : 0 < I0 < 1.
  Proof.
    apply (balance_inside I0 tilted tilted_smooth); [| exact tilted_balance].
    intros s Hs. apply Rmult_lt_0_compat; [now apply tilted_bracket_pos | now apply phi_pos].
  Qed.

  (** The weight's ratio to chi is a quadratic in s/(1 + s y), and crosses its value at I0 just once if L(I0) >= 0. *)
  Lemma centre_if_line_above : 0 <= L I0 -> 0 <= moment_about I0 chi.
  Proof.
    intros Hline. pose proof tilted_centre_inside as HI0. assert (HI0y : 0 < 1 + I0 * y) by nra.
    apply (moment_by_crossing tilted chi (fun s => bracket s / (1 + s * y) ^ 2) I0 tilted_smooth chi_smooth).
    - apply Rdiv_lt_0_compat; [apply tilted_bracket_pos; lra | now apply pow_lt].
    - intros s Hs. destruct (factors_pos x y s Hx Hy Hs) as [_ Hsy].
      repeat split; [now apply phi_pos | unfold tilted, phi; simpl; field; lra |].
      replace (_ * _) with ((s - I0) ^ 2 / (1 + s * y) / (1 + I0 * y)
                            * (c * (1 + y) + (x + y) * (L I0 / (1 + I0 * y) + K * (1 + y) * s / (1 + s * y))))
        by (unfold bracket, L; field; lra).
      repeat first [apply pow2_ge_0 | lra | apply Rdiv_le_0_compat | apply Rmult_le_pos | apply Rplus_le_le_0_compat].
    - rewrite tilted_balance. lra.
  Qed.

  (** The second weight is that of (2.3), against which L has the integral 1 - theta. *)
  Let second := gap_weight (S p) q x y.

  Let second_smooth s : ex_derive second s.
  Proof. unfold second, gap_weight. now auto_derive. Qed.

  (** If L(I0) <= 0 then L(s) <= (K + y) (s - I0), so theta <= 1 puts its mean at or above I0. *)
  Lemma gap_weight_moment : theta (S p) (S q) x y <= 1 -> L I0 <= 0 -> 0 <= moment_about I0 second.
  Proof.
    intros Htheta Hline. enough (1 - theta (S p) (S q) x y <= (K + y) * moment_about I0 second) by nra.
    pose proof (gap_weight_decays (S p) q x y Hx Hy) as Hdecays. rewrite theta_against.
    apply (is_RInt_le _ _ 0 1 _ _ Rle_0_1 (RInt_correct _ _ _ (against_exists _ _ _ Hdecays _ _ 0 1))
             (is_RInt_scal _ 0 1 (K + y) _ (moment_exists I0 second second_smooth))).
    intros s Hs. assert (Hpos : 0 < second s) by (apply Hdecays; lra).
    change (scal ?u ?z) with (u * z). fold second. unfold L in Hline. clear - Hpos Hline. nra.
  Qed.

  (** Its ratio to chi is the square of (1 - s x)/(1 + s y), which falls. *)
  Lemma centre_if_line_below : theta (S p) (S q) x y <= 1 -> L I0 <= 0 -> 0 <= moment_about I0 chi.
  Proof.
    intros Htheta Hline. pose proof tilted_centre_inside as HI0.
    destruct (factors_pos x y I0 Hx Hy) as [HI0x HI0y]; [lra |]. set (root s := (1 - s * x) / (1 + s * y)).
    apply (moment_by_crossing second chi (fun s => root s ^ 2) I0 second_smooth chi_smooth).
    - now apply pow_lt, Rdiv_lt_0_compat.
    - intros s Hs. destruct (factors_pos x y s Hx Hy Hs) as [Hsx Hsy].
      repeat split; [now apply phi_pos | unfold second, gap_weight, root, phi; simpl; field; lra |].
      replace (_ * _) with ((s - I0) ^ 2 / (1 + s * y) / (1 + I0 * y) * (x + y) * (root s + root I0))
        by (unfold root; field; lra).
      repeat first [apply pow2_ge_0 | lra | apply Rdiv_le_0_compat | apply Rmult_le_pos | apply Rplus_le_le_0_compat].
    - now apply gap_weight_moment.
  Qed.

  (** Lemma 6, in the variable s. *)
  Lemma centre_of_shape : theta (S p) (S q) x y <= 1 -> 0 <= moment_about I0 chi.
  Proof.
    intros Htheta. destruct (Rle_lt_dec 0 (L I0)); [now apply centre_if_line_above | apply centre_if_line_below; lra].
  Qed.
End Centre.

(** * Back to t *)

(** The substitution t = b - s (b - a), in a moment. *)
Lemma moment_on_gap p q a b m : 0 < b < 1 -> a < b ->
  RInt (fun t => (b - m * (b - a) - t) * (t ^ p * (1 - t) ^ q)) a b
  = (b - a) ^ 2 * b ^ p * (1 - b) ^ q * moment_about m (phi p q ((b - a) / b) ((b - a) / (1 - b))).
Proof.
  intros Hb Hab. set (w := phi p q _ _). set (factor := _ * (1 - b) ^ q).
  assert (Hmoment := moment_exists m w ltac:(intros s; unfold w, phi; now auto_derive)).
  replace 0 with (/ (a - b) * b + b / (b - a)) in Hmoment by (field; lra).
  replace 1 with (/ (a - b) * a + b / (b - a)) in Hmoment by (field; lra).
  apply (is_RInt_comp_lin (V := R_NormedModule)), is_RInt_swap, (is_RInt_scal _ _ _ (- factor)) in Hmoment.
  replace (factor * _) with (- factor * - moment_about m w) by ring.
  apply is_RInt_unique. revert Hmoment. apply is_RInt_ext. intros t _. unfold w, phi, factor.
  replace (1 - _ * ((b - a) / b)) with (t * / b) by (field; lra).
  replace (1 + _ * ((b - a) / (1 - b))) with ((1 - t) * / (1 - b)) by (field; lra).
  rewrite !Rpow_mult_distr, !pow_inv. unfold scal; simpl; unfold mult; simpl.
  field. repeat split; try apply pow_nonzero; lra.
Qed.

(** Lemma 6. Under the weight t^(j-2) (1 - t)^(n+1-j), the mean of t over gap j is at most U_j (j - theta)/j. *)
Lemma centre_before n j alpha U : (2 <= j < n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n U ->
  let share := on_gap theta n j (U (j - 1)%nat) (U j) in
  0 <= RInt (fun t => (U j * (INR j - share) / INR j - t) * (t ^ (j - 2) * (1 - t) ^ (S n - j))) (U (j - 1)%nat) (U j).
Proof.
  intros Hj Hlevel HU. assert (Halpha : 0 < alpha < top) by (unfold top; lra).
  destruct (olc_placed n alpha U j) as [Horder _ Hnext _ Hedge]; [lia | easy .. |].
  destruct (shared_drop n j alpha U) as [_ Hdrop]; [lia | easy .. |].
  assert (Ha : 0 < U (j - 1)%nat) by (rewrite <- (chain_start HU); apply (rising_lt n); [apply HU | lia]).
  set (a := U (j - 1)%nat) in *. set (b := U j) in *.
  assert (Htheta : on_gap theta n j a b <= 1) by (pose proof (P_pos n j b ltac:(lra)); nra).
  assert (Hfar : on_gap H n j a b (3 / 2)) by (apply H_of_end; auto; lia || lra).
  assert (Hx := gap_x a b Ha ltac:(lra)). assert (Hy := gap_y a b ltac:(lra) ltac:(lra)).
  revert Htheta Hfar. unfold on_gap, H. cbv zeta. set (p := (j - 2)%nat). set (q := (n - S j)%nat).
  replace (j - 1)%nat with (S p) by lia. replace (n - j)%nat with (S q) by lia.
  replace (S n - j)%nat with (S (S q)) by lia. replace j with (S (S p)) by lia. intros Htheta Hfar.
  pose proof (centre_of_shape p q _ _ Hx Hy ltac:(lra) Htheta) as Hcentre.
  unfold theta. set (I0 := RInt _ 0 1) in *.
  replace (b * _ / _) with (b - I0 * (b - a)) by (pose proof (pos_INR p); unfold h, c; rewrite !S_INR; field; lra).
  rewrite moment_on_gap by lra. repeat (apply Rmult_le_pos; [| assumption || apply pow_le; lra]). apply pow2_ge_0.
Qed.
