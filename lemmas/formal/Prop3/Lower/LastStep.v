(** Lemma 12 of docs/proposition-3.md: the last step of the lower half. B is the chain for n + 1 trials.

    The claim says that gap n of B has theta <= n/(n + 1). That gap has k = 2, so its phi is (1 - sx)^p (1 + sy), with
    p = n - 1. Put w = x/(1 - x). For n >= 3, lambda < 1 gives (n + 1)wy <= 6, and that gives the bound on theta. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Shape Gap Places Existence Continued Width.
Open Scope R_scope.

(** The chance of at most one failure. *)
Lemma one_failure_mass n t : P (S n) n t = (INR n + 1) * t ^ n * (1 - t).
Proof.
  unfold P, mass, Binomial.C. replace (S n - n)%nat with 1%nat by lia.
  rewrite fact_simpl, mult_INR, S_INR. simpl. field. apply INR_fact_neq_0.
Qed.

Lemma one_failure_tail n t : F (S n) n t = t ^ n * (t + (INR n + 1) * (1 - t)).
Proof. rewrite F_step, F_last, one_failure_mass by lia. simpl. ring. Qed.

(** * The shares of a gap with k = 2 *)

(** If (n + 1)wy <= 6, then theta <= n/(n + 1). With psi = (1 - sx)^p and Q = s^2 (1 - s)^2/12, the [primitive] below
    gains 1/(n + 1) over [0, 1]. Its derivative is x(1 - s)phi + (1 - x - (n + 1)xy/6)psi/(n + 1) + xy Q psi''. *)
Lemma theta_two_left p x y : (2 <= p)%nat -> 0 < x < 1 -> 0 < y -> (INR p + 2) * (x / (1 - x) * y) <= 6 ->
  theta p 1 x y <= (INR p + 1) / (INR p + 2).
Proof.
  intros Hp Hx Hy Hsmall. pose proof (at_least_real 2 p Hp) as Hp2. simpl in Hp2.
  assert (Hspare : 0 <= (1 - x) * (6 - (INR p + 2) * (x / (1 - x) * y)) / (6 * (INR p + 2)))
    by (apply Rdiv_le_0_compat; nra).
  set (spare := _ / (6 * _)) in Hspare.
  pose (g s := (1 - s) * phi p 1 x y s). pose (Q s := (s * (1 - s)) ^ 2 / 12).
  pose (primitive s := - (1 - s) * (1 - s * x) ^ S p / (INR p + 2)
    - x * y * (s * (1 - s) * (1 - 2 * s) / 6 * (1 - s * x) ^ p + Q s * INR p * x * (1 - s * x) ^ pred p)).
  pose (rest s := spare * (1 - s * x) ^ p + x ^ 3 * y * Q s * INR p * (INR p - 1) * (1 - s * x) ^ pred (pred p)).
  assert (Hgain : x * RInt g 0 1 - x * RInt g 0 0 <= primitive 1 - primitive 0).
  { apply (gains_less (fun s => x * RInt g 0 s) primitive (fun s => x * g s) (fun s => x * g s + rest s)); [lra |].
    intros s Hs. split; [| split].
    - apply is_derive_scal, integral_derive. intros z. unfold g, phi. now by_derivative.
    - unfold primitive, g, rest, Q, spare, phi. remember (S p) as n eqn:Hn. auto_derive; [easy |]. subst n.
      destruct p as [| [| j]]; try lia. cbn [pred pow]. rewrite !S_INR in *. unfold Rminus. field. lra.
    - enough (0 <= rest s) by lra. destruct (factors_pos x y s Hx Hy Hs) as [Hfactor _].
      assert (HQ : 0 <= Q s) by (apply Rdiv_le_0_compat; [apply pow2_ge_0 | lra]).
      apply Rplus_le_le_0_compat; repeat first [assumption | apply pow_le; lra | apply Rmult_le_pos]; lra. }
  rewrite RInt_point in Hgain. change (x * zero) with (x * 0) in Hgain.
  replace (primitive 1 - primitive 0) with (/ (INR p + 2)) in Hgain
    by (unfold primitive, Q; rewrite Rmult_0_l, Rminus_0_r, !pow1; field; lra).
  replace (theta p 1 x y) with ((INR p + 1) * (x * RInt g 0 1)) by (unfold theta, h, c, g; ring).
  apply Rmult_le_compat_l; lra.
Qed.

(** The first three terms of the binomial theorem. *)
Lemma binomial_to_square p z : 0 <= z -> 1 + INR p * z + INR p * (INR p - 1) / 2 * z ^ 2 <= (1 + z) ^ p.
Proof.
  intros Hz. induction p as [| p IH]; [simpl; lra |].
  assert (Hpairs : 0 <= INR p * (INR p - 1))
    by (destruct p as [| j]; [simpl | rewrite S_INR; pose proof (pos_INR j)]; nra).
  apply (Rmult_le_compat_r (z ^ 3)) in Hpairs; [| now apply pow_le].
  apply (Rmult_le_compat_l (1 + z)) in IH; [| lra]. rewrite S_INR. simpl pow in *. lra.
Qed.

(** What lambda < 1 says of y, of V = p wy and of V' = (p - 1)wy. *)
Definition lambda_allows (y V V' : R) : Prop :=
  V * y * (2 + y) / 6 + V * V' * (1 / 12 + y / 30) < y * (1 + y + y ^ 2 / 3).

(** To see it, write 1 - sx = (1 - x)(1 + (1 - s)w) in (2.2), and keep three terms of the power. *)
Lemma lambda_two_left p x y : 0 < x < 1 -> 0 < y -> lambda p 1 x y < 1 ->
  let w := x / (1 - x) in lambda_allows y (INR p * (w * y)) ((INR p - 1) * (w * y)).
Proof.
  intros Hx Hy Hlambda w. assert (Hw : 0 < w) by (apply Rdiv_lt_0_compat; lra).
  assert (Hpower : 0 < (1 - x) ^ p) by (apply pow_lt; lra).
  pose (g s := s * phi p 1 x y s). pose (linear := INR p * w). pose (square := INR p * (INR p - 1) / 2 * w ^ 2).
  pose (kept s := (1 - x) ^ p * (s * (1 + s * y)) * (1 + linear * (1 - s) + square * (1 - s) ^ 2)).
  pose (primitive s := (1 - x) ^ p * ((1 + linear + square) * (s ^ 2 / 2 + y * s ^ 3 / 3)
    - (linear + 2 * square) * (s ^ 3 / 3 + y * s ^ 4 / 4) + square * (s ^ 4 / 4 + y * s ^ 5 / 5))).
  assert (Hgain : primitive 1 - primitive 0 <= RInt g 0 1 - RInt g 0 0).
  { apply (gains_less primitive (RInt g 0) kept g); [lra |]. intros s Hs. split; [| split].
    - unfold primitive, kept. auto_derive; [easy | field].
    - apply integral_derive. intros z. unfold g, phi. now by_derivative.
    - unfold kept, g, phi, linear, square.
      replace (1 - s * x) with ((1 - x) * (1 + (1 - s) * w)) by (unfold w; field; lra).
      assert (Hterms := binomial_to_square p ((1 - s) * w) ltac:(apply Rmult_le_pos; lra)). rewrite Rpow_mult_distr.
      apply (Rmult_le_compat_l ((1 - x) ^ p * (s * (1 + s * y)))) in Hterms; [lra |].
      repeat apply Rmult_le_pos; try apply Rlt_le, (factors_pos x y s); lra. }
  rewrite RInt_point in Hgain. change (RInt g 0 1 - zero) with (RInt g 0 1 - 0) in Hgain.
  apply Rlt_div_l in Hlambda; [| apply Rmult_lt_0_compat; [| apply phi_pos]; lra].
  fold g in Hlambda. unfold K, phi in Hlambda. rewrite !Rmult_1_l in Hlambda.
  apply (Rmult_le_compat_l (2 * y)) in Hgain; [| lra]. apply (Rmult_lt_compat_l y) in Hlambda; [| lra].
  apply (Rmult_le_compat_l y) in Hgain; [| lra].
  apply (Rmult_lt_reg_l ((1 - x) ^ p)); [exact Hpower |]. unfold primitive, linear, square in Hgain. lra.
Qed.

(** It allows smaller V and V' too. *)
Lemma lambda_allows_less y V V' W W' :
  0 < y -> 0 <= W <= V -> 0 <= W' <= V' -> lambda_allows y V V' -> lambda_allows y W W'.
Proof.
  intros Hy HV HV'. apply Rle_lt_trans, Rplus_le_compat; repeat apply Rmult_le_compat_r; try lra.
  apply Rmult_le_compat; lra.
Qed.

(** So (n + 1)wy <= 6, if y is not too large. Otherwise V >= 3 and V' >= 3/2 for n = 3, and V >= 18/5 and V' >= 12/5
    for n >= 4, and lambda < 1 allows neither. *)
Lemma two_left_small p x y : (p = 2%nat /\ y <= 4 / 5) \/ ((3 <= p)%nat /\ y <= 6 / 5) ->
  0 < x < 1 -> 0 < y -> lambda p 1 x y < 1 -> (INR p + 2) * (x / (1 - x) * y) <= 6.
Proof.
  intros Hcases Hx Hy Hlambda. pose proof (lambda_two_left p x y Hx Hy Hlambda) as Hallows. cbv zeta in Hallows.
  apply Rnot_lt_le. revert Hallows. generalize (x / (1 - x) * y). clear - Hcases Hy. intros z Hallows Hlarge.
  destruct Hcases as [[-> Hbound] | [Hp%(at_least_real 3) Hbound]]; simpl in *.
  - apply (lambda_allows_less _ _ _ 3 (3 / 2)) in Hallows; try lra. unfold lambda_allows in Hallows.
    assert (0 <= (4 / 5 - y) * (y * y)) by (apply Rmult_le_pos; nra). nra.
  - assert (0 <= (INR p - 3) * z) by (clear Hallows; apply Rmult_le_pos; nra).
    apply (lambda_allows_less _ _ _ (18 / 5) (12 / 5)) in Hallows; try lra. unfold lambda_allows in Hallows.
    assert (0 <= (6 / 5 - y) * (y * y)) by (apply Rmult_le_pos; clear - Hy Hbound; nra). clear Hlarge. nra.
Qed.

(** * The last gap but one of an OLC chain *)

(** Its y is not too large: by its place for n = 3, and by Lemma 2 for n >= 4. *)
Lemma two_left_width p alpha B : (2 <= p)%nat -> 0 < alpha < top -> olc_chain alpha (S (S p)) B ->
  let y := (B (S p) - B p) / (1 - B (S p)) in (p = 2%nat /\ y <= 4 / 5) \/ ((3 <= p)%nat /\ y <= 6 / 5).
Proof.
  intros Hp Halpha HB y. destruct (olc_gap (S (S p)) p alpha B ltac:(lia) HB) as [Hstart [Horder _]].
  destruct (Nat.eq_dec p 2) as [Hthree | Hmore]; [left | right]; (split; [lia | apply Rle_div_l; [lra |]]).
  - pose proof (olc_below_edge (S (S p)) alpha B (S p) ltac:(lia) Halpha HB) as Hedge.
    subst p. apply Rle_div_r in Hedge; simpl INR in *; lra.
  - pose proof (olc_narrow (S (S p)) p alpha B ltac:(lia) ltac:(lia) Halpha HB) as Hnarrow.
    replace (S (S p) - p)%nat with 2%nat in Hnarrow by lia. unfold narrow in Hnarrow. simpl INR in Hnarrow.
    assert (Homega : omega (B p) (B (S p)) <= 3 / 8) by (clear - Hnarrow; nra).
    unfold omega in Homega. apply -> Rle_div_l in Homega; lra.
Qed.

(** Lemma 12 for n >= 3. *)
Lemma last_step_from_3 p alpha B :
  (2 <= p)%nat -> 0 < alpha < top -> olc_chain alpha (S (S p)) B -> B (S p) ^ S p <= alpha.
Proof.
  intros Hp Halpha HB. pose proof (two_left_width p alpha B Hp Halpha HB) as Hwidth.
  destruct (olc_placed (S (S p)) alpha B p) as [Hbefore Hmean_before _ _ _]; [lia | easy .. |].
  destruct (olc_placed (S (S p)) alpha B (S p)) as [Horder Hmean _ _ _]; [lia | easy .. |].
  assert (Hpassed : alpha < F (S (S p)) p (B p)) by (rewrite <- Hmean_before; apply mu_between; lia || lra).
  replace (S p - 1)%nat with p in * by lia. set (a := B p) in *. set (b := B (S p)) in *.
  pose proof (share_at_start (S (S p)) (S p) a b ltac:(lia) ltac:(lra) ltac:(lra) ltac:(lra)) as Hstart.
  pose proof (share_at_end (S (S p)) (S p) a b ltac:(lia) ltac:(lra) ltac:(lra) ltac:(lra)) as Hend.
  unfold on_gap in *. replace (S p - 1)%nat with p in * by lia. replace (S (S p) - S p)%nat with 1%nat in * by lia.
  pose proof (gap_x a b ltac:(lra) ltac:(lra)) as Hx. pose proof (gap_y a b ltac:(lra) ltac:(lra)) as Hy.
  set (x := (b - a) / b) in *. set (y := (b - a) / (1 - b)) in *.
  assert (Hlambda : lambda p 1 x y < 1).
  { rewrite F_step in Hpassed by lia. apply (Rmult_lt_reg_r (P (S (S p)) p a)); [apply P_pos |]; lra. }
  pose proof (theta_two_left p x y Hp Hx Hy (two_left_small p x y Hwidth Hx Hy Hlambda)) as Htheta.
  apply Rle_div_r in Htheta; [| pose proof (pos_INR p); lra].
  apply (Rmult_le_compat_r (b ^ S p * (1 - b))) in Htheta; [| apply Rmult_le_pos; [apply pow_le |]; lra].
  rewrite one_failure_tail, one_failure_mass, S_INR, Hmean in Hend. clear - Hend Htheta. lra.
Qed.

(** With three trials, the means of the first two gaps are polynomials. *)
Lemma means_of_three a b : 0 < a < b ->
  mu 3 1 0 a = 3 / 2 * a - a ^ 2 + a ^ 3 / 4 /\ mu 3 2 a b = b ^ 2 + (a + b) * (a - (a ^ 2 + b ^ 2) / 2).
Proof.
  intros Hab.
  assert (Hmean : forall m (G : R -> R) u v, (forall t : R, is_derive G t (F 3 m t)) ->
    mu 3 m u v = (G v - G u) / (v - u)).
  { intros m G u v HG. unfold mu, mean. f_equal. apply is_RInt_unique, (is_RInt_derive G); auto using F_continuous. }
  rewrite (Hmean 1%nat (fun t => t + (1 - t) ^ 4 / 4)), (Hmean 2%nat (fun t => t ^ 3 - t ^ 4 / 2)).
  - split; field; lra.
  - intros t. rewrite one_failure_tail. auto_derive; [easy | simpl; field].
  - intros t. rewrite F_first. auto_derive; [easy | field].
Qed.

(** Lemma 12 for n = 2. Put a = B_1 < 1/12 and b = B_2 <= 2/7. The first mean gives alpha <= 3a/2, and the second
    6b^2/7 <= alpha. So a^2 + b^2 <= 2a, and the second mean is at least b^2. *)
Lemma last_step_at_2 alpha B : 0 < alpha < top -> olc_chain alpha 3 B -> B 2%nat ^ 2 <= alpha.
Proof.
  intros Halpha HB.
  destruct (olc_placed 3 alpha B 1) as [Hfirst_order Hfirst _ Ha _]; [lia | easy .. |].
  destruct (olc_placed 3 alpha B 2) as [Horder Hsecond _ _ Hb]; [lia | easy .. |].
  specialize (Ha eq_refl). specialize (Hb ltac:(lia)). apply Rle_div_r in Hb; [| simpl; lra].
  simpl Nat.sub in *. simpl INR in *. rewrite (chain_start HB) in *. set (a := B 1%nat) in *. set (b := B 2%nat) in *.
  destruct (means_of_three a b ltac:(lra)) as [Hone Htwo]. rewrite Hfirst in Hone. rewrite Hsecond in Htwo.
  assert (0 <= a * a * (4 - a)) by (repeat apply Rmult_le_pos; lra).
  assert (0 <= b * b * (2 / 7 - b)) by (repeat apply Rmult_le_pos; lra).
  assert (0 <= a * (a * (2 - a - b) + b * (2 - b)))
    by (apply Rmult_le_pos, Rplus_le_le_0_compat; try apply Rmult_le_pos; lra).
  assert (0 <= a * (1 / 4 - a)) by (apply Rmult_le_pos; lra).
  enough (0 <= (a + b) * (a - (a ^ 2 + b ^ 2) / 2)) by lra. apply Rmult_le_pos; lra.
Qed.

(** Lemma 12. At B_n, the last tail for n trials has not passed alpha. *)
Lemma last_step n alpha B : (2 <= n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha (S n) B -> B n ^ n <= alpha.
Proof.
  intros Hn Halpha. assert (Htop : 0 < alpha < top) by (unfold top; lra).
  destruct Hn as [| p Hp]; [now apply last_step_at_2 | now apply last_step_from_3].
Qed.
