(** For Lemma 8 of docs/proposition-3.md. Scale a gap by s about t = 1, and let E(s) be the integral over it of the
    weight t^m (1 - t)^k, continued by 0 below t = 0. A bound on the gap's weighted centre, as in Lemmas 6 and 7, gives
    a bound on the rate at which E grows, at every s >= 1. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Calculus Continued.
Open Scope R_scope.

(** * Two facts about integrals *)

(** If g + r w is a derivative, the integral of w gives that of g. *)
Lemma integral_by_primitive (primitive g w : R -> R) (r a b : R) :
  (forall t, continuous g t) -> (forall t, continuous w t) -> (forall t : R, is_derive primitive t (g t + r * w t)) ->
  RInt g a b + r * RInt w a b = primitive b - primitive a.
Proof.
  intros Hg Hw Hslope. transitivity (RInt (fun t => g t + r * w t) a b).
  - symmetry. apply is_RInt_unique, (is_RInt_plus g (fun t => r * w t)); [| apply (is_RInt_scal w)];
      now apply (@RInt_correct R_CompleteNormedModule), ex_RInt_continuous.
  - apply is_RInt_unique, (is_RInt_derive primitive); intros t _; [apply Hslope |].
    apply (continuous_plus g (fun t => r * w t)), (continuous_scal_r r w); auto.
Qed.

(** A lower bound for g at the scaled points gives one for its integral over the scaled interval. *)
Lemma scaled_integral_ge (g w : R -> R) (r s a b : R) :
  (forall t, continuous g t) -> (forall t, continuous w t) -> a <= b ->
  (forall t, a < t < b -> r * w t <= s * g (scale s t)) -> r * RInt w a b <= RInt g (scale s a) (scale s b).
Proof.
  intros Hg Hw Hab Hbound. assert (Hline : forall t, scale s t = s * t + (1 - s)) by (intros; unfold scale; ring).
  apply (is_RInt_le (fun t => r * w t) (fun t => s * g (s * t + (1 - s))) a b _ _ Hab).
  - now apply (is_RInt_scal w), (RInt_correct w), ex_RInt_continuous.
  - rewrite !Hline. now apply (is_RInt_comp_lin g), (RInt_correct g), ex_RInt_continuous.
  - intros t Ht. rewrite <- Hline. now apply Hbound.
Qed.

(** * The weight, and its integral over a scaled gap *)

Definition level_weight (m k : nat) (t : R) : R := t ^ m * (1 - t) ^ k.

(** E(s) for the gap [a, b], and its derivative. *)
Definition level_area (m k : nat) (a b s : R) : R := RInt (clip (level_weight m k)) (scale s a) (scale s b).
Definition level_slope (m k : nat) (a b s : R) : R :=
  (1 - a) * clip (level_weight m k) (scale s a) - (1 - b) * clip (level_weight m k) (scale s b).

(** The weight's derivative is a linear multiple of a lower weight. *)
Lemma level_weight_derive m k (t : R) :
  is_derive (level_weight (S m) (S k)) t ((INR (S m) * (1 - t) - INR (S k) * t) * level_weight m k t).
Proof.
  unfold level_weight. remember (S m) as m' eqn:Hm. remember (S k) as k' eqn:Hk. auto_derive; [easy |].
  rewrite Hm, Hk. cbn [pow Nat.pred]. unfold Rminus. ring.
Qed.

Lemma level_weight_smooth m k (t : R) : ex_derive (level_weight m k) t.
Proof. unfold level_weight. now auto_derive. Qed.

Lemma level_weight_continuous m k t : continuous (level_weight m k) t.
Proof. apply (ex_derive_continuous (level_weight m k)), level_weight_smooth. Qed.

(** A polynomial multiple of the weight is continuous. *)
Local Ltac weight_continuous := intros; by_derivative; auto using level_weight_smooth.

(** Only the part of the scaled gap above 0 counts. *)
Lemma level_area_clipped m k a b s : (1 <= m)%nat -> scale s a <= scale s b -> 0 <= scale s b ->
  level_area m k a b s = RInt (level_weight m k) (Rmax (scale s a) 0) (scale s b).
Proof.
  intros Hm Horder Hend. apply is_RInt_unique, clip_integral; auto using level_weight_continuous.
  unfold level_weight. rewrite pow_i by lia. ring.
Qed.

(** E is positive, while the scaled gap reaches past 0. *)
Lemma level_area_pos m k a b s : (1 <= m)%nat -> a < b < 1 -> 1 <= s -> 0 < scale s b -> 0 < level_area m k a b s.
Proof.
  intros Hm Hab Hs Hend. assert (Horder : scale s a < scale s b < 1) by (unfold scale; nra).
  rewrite level_area_clipped by (easy || lra).
  apply RInt_gt_0; [now apply Rmax_lub_lt | | intros; apply level_weight_continuous].
  intros t Ht. pose proof (Rmax_r (scale s a) 0). apply Rmult_lt_0_compat; apply pow_lt; lra.
Qed.

(** * The rate at which E grows

    Both bounds compare s E'/E with m + k + 2 - eta/v. Here v is the scaled end that two neighbouring gaps share.
    The earlier has the weight t^m (1 - t)^(k+1), and the later has t^(m+1) (1 - t)^k. *)

(** On a scaled earlier gap [u, v], the margin in the bound is the integral of this, less (v - u) times the weight at
    u. Unlike the integrand of Lemma 6, it is nowhere negative. *)
Definition level_margin (m k : nat) (eta v t : R) : R :=
  ((INR (S m) - eta) * (1 - t) + INR (S k) * (v - t)) * level_weight m k t.

Lemma level_margin_nonneg m k eta v t : eta <= INR (S m) -> 0 <= t <= v -> v <= 1 -> 0 <= level_margin m k eta v t.
Proof.
  intros Heta Ht Hv. pose proof (pos_INR (S k)).
  apply Rmult_le_pos; [nra | apply Rmult_le_pos; apply pow_le; lra].
Qed.

Lemma level_margin_continuous m k eta v t : continuous (level_margin m k eta v) t.
Proof. unfold level_margin. weight_continuous. Qed.

(** Before scaling, the margin is eta times the integral in Lemma 6: differentiate (b - t) t^m (1 - t)^(k+1). *)
Lemma level_margin_unscaled m k eta a b : (1 <= m)%nat -> 0 < eta ->
  0 <= RInt (fun t => (INR m * b / eta - t) * level_weight (m - 1) (S k) t) a b ->
  (b - a) * level_weight m (S k) a <= RInt (level_margin m k eta b) a b.
Proof.
  intros Hm Heta Hcentre. destruct m as [| m]; [lia |]. replace (S m - 1)%nat with m in Hcentre by lia.
  apply (Rmult_le_pos eta) in Hcentre; [| lra].
  enough (RInt (level_margin (S m) k eta b) a b
          + - eta * RInt (fun t => (INR (S m) * b / eta - t) * level_weight m (S k) t) a b
          = (b - b) * level_weight (S m) (S k) b - (a - b) * level_weight (S m) (S k) a) by lra.
  apply (integral_by_primitive (fun t => (t - b) * level_weight (S m) (S k) t));
    [apply level_margin_continuous | weight_continuous |].
  intros t. auto_derive; [apply level_weight_smooth |]. erewrite is_derive_unique by apply level_weight_derive.
  unfold level_margin, level_weight. rewrite !S_INR. cbn [pow]. field. lra.
Qed.

(** Scaling keeps the margin's sign. It multiplies 1 - t, b - t and dt by s, and t by at least what it multiplies a. *)
Lemma level_margin_scaled m k eta a b s : eta <= INR (S m) -> a < b < 1 -> 1 <= s -> 0 < scale s a ->
  (b - a) * level_weight m (S k) a <= RInt (level_margin m k eta b) a b ->
  (scale s b - scale s a) * level_weight m (S k) (scale s a)
  <= RInt (level_margin m k eta (scale s b)) (scale s a) (scale s b).
Proof.
  intros Heta Hab Hs Hstart Hunscaled. assert (Ha : 0 < scale s a <= a) by (unfold scale in *; nra).
  set (r := scale s a / a). assert (Hr : 0 < r) by (apply Rdiv_lt_0_compat; lra).
  assert (Hra : scale s a = r * a) by (unfold r; field; lra). clearbody r.
  assert (Hrest : forall t, 1 - scale s t = s * (1 - t)) by (intros; unfold scale; ring).
  apply Rle_trans with (s ^ S (S k) * r ^ m * RInt (level_margin m k eta b) a b).
  - eapply Rle_trans, Rmult_le_compat_l, Hunscaled; [| apply Rmult_le_pos; apply pow_le; lra].
    unfold level_weight. rewrite Hrest. rewrite Hra at 2. rewrite !Rpow_mult_distr. unfold scale. cbn [pow]. lra.
  - apply scaled_integral_ge; [apply level_margin_continuous .. | lra |]. intros t Ht.
    assert (Hpower : (r * t) ^ m <= scale s t ^ m).
    { assert (r <= 1) by nra. apply pow_incr. unfold scale in *. nra. }
    apply (Rmult_le_compat_l (s ^ S (S k) * ((INR (S m) - eta) * (1 - t) + INR (S k) * (b - t)) * (1 - t) ^ k))
      in Hpower.
    + unfold level_margin, level_weight. rewrite Hrest, Rpow_mult_distr in *. unfold scale in *. cbn [pow] in *. lra.
    + pose proof (pos_INR (S k)). apply Rmult_le_pos; [apply Rmult_le_pos; [| nra] |]; apply pow_le; lra.
Qed.

(** The earlier gap grows at most at the rate. To find the margin, differentiate (1 - v) t^(m+1) (1 - t)^(k+1). *)
Lemma earlier_gap_grows_slower m k eta a b s :
  (1 <= m)%nat -> 0 < eta <= INR (S m) -> a < b < 1 -> 1 <= s -> 0 < scale s b ->
  0 <= RInt (fun t => (INR m * b / eta - t) * level_weight (m - 1) (S k) t) a b ->
  s * scale s b * level_slope m (S k) a b s <= ((INR (S m) + INR (S k)) * scale s b - eta) * level_area m (S k) a b s.
Proof.
  intros Hm Heta Hab Hs Hend Hcentre. assert (Horder : scale s a < scale s b < 1) by (unfold scale; nra).
  rewrite level_area_clipped by (easy || lra). unfold level_slope, clip. rewrite (Rmax_left (scale s b)) by lra.
  set (v := scale s b) in *. set (u := Rmax (scale s a) 0). set (rate := (INR (S m) + INR (S k)) * v - eta).
  assert (Hparts : RInt (level_margin m k eta v) u v + - rate * RInt (level_weight m (S k)) u v
                   = (1 - v) * level_weight (S m) (S k) v - (1 - v) * level_weight (S m) (S k) u).
  { apply (integral_by_primitive (fun t => (1 - v) * level_weight (S m) (S k) t));
      [apply level_margin_continuous | apply level_weight_continuous |].
    intros t. auto_derive; [apply level_weight_smooth |]. erewrite is_derive_unique by apply level_weight_derive.
    unfold level_margin, level_weight, rate. cbn [pow]. ring. }
  assert (Hmargin : (v - scale s a) * level_weight m (S k) u <= RInt (level_margin m k eta v) u v
                    /\ u * level_weight m (S k) u = scale s a * level_weight m (S k) u).
  { unfold u. destruct (Rle_lt_dec (scale s a) 0) as [Hleft | Hright].
    - rewrite Rmax_right by lra. unfold level_weight. rewrite pow_i, Rmult_0_l, !Rmult_0_r by lia. split; [| easy].
      apply RInt_ge_0; [lra | | intros; apply level_margin_nonneg; lra].
      apply (ex_RInt_continuous (level_margin m k eta v)). intros. apply level_margin_continuous.
    - rewrite Rmax_left by lra. split; [| easy]. now apply level_margin_scaled, level_margin_unscaled. }
  destruct Hmargin as [Hmargin Hclip]. apply (f_equal (Rmult (1 - v))) in Hclip.
  clear - Hparts Hmargin Hclip. unfold level_weight in *. cbn [pow] in *. unfold v, scale in *. lra.
Qed.

(** Lemma 7 survives scaling. With centre = (m + 1) b/eta, the linear factor becomes at least s eta (t - centre). And
    the weight is multiplied by a rising function of t, so it is enough to use that function's value at the centre. *)
Lemma later_centre_scaled m k eta b z s : 0 < eta <= INR (S m) -> b < z < 1 -> 1 <= s -> 0 < scale s b ->
  0 <= RInt (fun t => (t - INR (S m) * b / eta) * level_weight m k t) b z ->
  0 <= RInt (fun t => (eta * t - INR (S m) * scale s b) * level_weight m k t) (scale s b) (scale s z).
Proof.
  intros Heta Hbz Hs Hstart Hcentre. set (j := INR (S m)) in *. set (centre := j * b / eta) in *.
  assert (Hjb : j * b = eta * centre) by (unfold centre; field; lra). clearbody centre j.
  assert (Hb : 0 < b) by (unfold scale in Hstart; nra). assert (Hpast : b <= centre) by nra.
  assert (Hfactor : exists r, scale s centre = r * centre) by (exists (scale s centre / centre); field; lra).
  destruct Hfactor as [r Hr]. assert (Hrange : 0 <= r <= s) by (unfold scale in *; nra).
  apply (Rmult_le_pos (s * s ^ k * (s * eta * r ^ m))) in Hcentre; [| repeat apply Rmult_le_pos; try apply pow_le; lra].
  apply (Rle_trans _ _ _ Hcentre), scaled_integral_ge; [weight_continuous .. | lra |].
  intros t Ht. assert (Hscaled : 0 <= scale s t) by (unfold scale in *; nra).
  assert (Hcross : (t - centre) * (r * t) ^ m <= (t - centre) * scale s t ^ m).
  { destruct (Rle_lt_dec centre t); [apply Rmult_le_compat_l | apply Rmult_le_compat_neg_l]; try lra;
      apply pow_incr; unfold scale in *; nra. }
  assert (Hline : s * eta * (t - centre) <= eta * scale s t - j * scale s b) by (unfold scale; nra).
  apply (Rmult_le_compat_l (s * eta)) in Hcross; [| nra].
  apply (Rmult_le_compat_r (scale s t ^ m)) in Hline; [| now apply pow_le].
  assert (Hboth : s * eta * (t - centre) * (r * t) ^ m <= (eta * scale s t - j * scale s b) * scale s t ^ m) by lra.
  apply (Rmult_le_compat_l (s * (s * (1 - t)) ^ k)) in Hboth; [| apply Rmult_le_pos; [| apply pow_le]; nra].
  unfold level_weight. replace (1 - scale s t) with (s * (1 - t)) by (unfold scale; ring).
  rewrite !Rpow_mult_distr in *. clear - Hboth. lra.
Qed.

(** So the later gap grows at least at the rate: differentiate v t^(m+1) (1 - t)^(k+1). *)
Lemma later_gap_grows_faster m k eta b z s : 0 < eta <= INR (S m) -> b < z < 1 -> 1 <= s -> 0 < scale s b ->
  0 <= RInt (fun t => (t - INR (S m) * b / eta) * level_weight m k t) b z ->
  ((INR (S m) + INR (S k)) * scale s b - eta) * level_area (S m) k b z s <= s * scale s b * level_slope (S m) k b z s.
Proof.
  intros Heta Hbz Hs Hstart Hcentre%(later_centre_scaled _ _ _ _ _ s); try easy.
  assert (Horder : scale s b < scale s z) by (unfold scale; nra).
  rewrite level_area_clipped by (lia || lra). unfold level_slope, clip. rewrite !Rmax_left by lra.
  set (v := scale s b) in *. set (rate := (INR (S m) + INR (S k)) * v - eta). set (j := INR (S m)) in Hcentre.
  assert (Hparts : RInt (fun t => (eta * t - j * v) * level_weight m k t) v (scale s z)
                   + rate * RInt (level_weight (S m) k) v (scale s z)
                   = - v * level_weight (S m) (S k) (scale s z) - - v * level_weight (S m) (S k) v).
  { apply (integral_by_primitive (fun t => - v * level_weight (S m) (S k) t)); [weight_continuous .. |].
    intros t. auto_derive; [apply level_weight_smooth |]. erewrite is_derive_unique by apply level_weight_derive.
    unfold level_weight, rate, j. cbn [pow]. ring. }
  clear - Hparts Hcentre. unfold level_weight in *. cbn [pow] in *. unfold v, scale in *. lra.
Qed.
