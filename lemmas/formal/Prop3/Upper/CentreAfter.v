(** Lemma 7 of docs/proposition-3.md: the weighted centre of the gap that starts at a limit.

    The weight is a multiple of the density f_j. Gap j + 1 lies so far below the mode of f_j that f_j is larger at each
    point of the gap's right half than at its mirror image in the left. One integration by parts does the rest. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Shape Gap Places Existence Widening.
From LCC Require Import Continued Width LastGap.
Open Scope R_scope.

(** * Where gap j + 1 lies *)

(** Below its mode F_m is convex, so its mean is at least its value in the middle. *)
Lemma middle_below_mean n m u v :
  (2 <= m <= n)%nat -> 0 <= u < v -> v <= edge n m 0 -> F n m ((u + v) / 2) <= mu n m u v.
Proof.
  intros Hm Huv Hmode. apply -> Rle_div_r; [| lra]. apply folded_integral; [apply F_continuous | lra |].
  intros r Hr. pose proof (ends_rise n m ((u + v) / 2) 0 r Hm ltac:(lra) ltac:(lra) ltac:(lra)) as Hends.
  rewrite Rplus_0_r, Rminus_0_r in Hends. lra.
Qed.

(** So the middle of gap j + 1, unless that is the last, is at most (j - 1)/n. *)
Lemma olc_middle n j alpha U : (2 <= j)%nat -> (S j < n)%nat -> 0 < alpha < top -> olc_chain alpha n U ->
  (U j + U (S j)) / 2 * INR n <= INR j - 1.
Proof.
  intros Hj Hn Halpha HU. destruct (olc_placed n alpha U (S j)) as [Horder Hmean _ _ Hedge]; [lia | easy .. |].
  replace (S j - 1)%nat with j in * by lia. specialize (Hedge ltac:(lia)).
  assert (Hreal : 1 < INR n) by (apply (lt_INR 1); lia).
  assert (Hmode : U (S j) <= edge n (S j) 0) by (apply Rle_div_r in Hedge; [apply -> Rle_div_r |]; lra).
  pose proof (middle_below_mean n (S j) (U j) (U (S j)) ltac:(lia) ltac:(lra) Hmode) as Hmiddle.
  pose proof (L1_inner n j Hj Hn) as Htop. pose proof (edge_inside n j 1 ltac:(lia) ltac:(lra)) as Hinside.
  assert (Hbefore : (U j + U (S j)) / 2 < edge n j 1) by (apply (F_lt_reflects n (S j)); lia || lra).
  apply Rlt_div_r in Hbefore; lra.
Qed.

(** The middle of [u, v] is below the mode of f_j, by a margin that grows with the width. *)
Definition leans (n j : nat) (u v : R) : Prop :=
  (INR n - INR j) * ((u + v) / 2) <= (INR j - 1) * (1 - (u + v) / 2) * (1 - omega u v ^ 2).

(** Gap j + 1 is such an interval: by Lemma 5(b) if it is the last, and otherwise by Lemma 2. *)
Lemma olc_leans n j alpha U :
  (2 <= j < n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n U -> leans n j (U j) (U (S j)).
Proof.
  intros Hj Hlevel HU. assert (Halpha : 0 < alpha < top) by (unfold top; lra).
  destruct (olc_gap n j alpha U) as [_ Hgap]; [lia | easy |]. pose proof (gap_order _ _ _ _ _ Hgap) as Horder.
  destruct (olc_placed n alpha U j) as [Hbefore Hmean _ _ _]; [lia | easy .. |].
  pose proof (omega_range _ _ Horder) as Homega. assert (Hreal : 2 <= INR j) by (apply (le_INR 2); lia).
  assert (HC : 0 < (U j + U (S j)) / 2 < 1) by lra. unfold leans.
  destruct (Nat.eq_dec n (S j)) as [-> | Hinner].
  - destruct (last_centre (S j) alpha (U j) (U (S j))) as [Hfar Hwidth]; [lia | easy | easy | lra | |].
    { replace (S j - 1)%nat with j by lia. destruct (mu_between (S j) j (U (j - 1)%nat) (U j)); lia || lra. }
    rewrite S_INR in *. set (C := (U j + U (S j)) / 2) in *. set (w := omega _ _) in *.
    assert (Hodds : 29 / 20 * C <= (INR j - 1) * (1 - C)) by (clear - Hfar Hreal HC; nra).
    assert (Hrest : 20 / 29 <= 1 - w ^ 2) by (clear - Hwidth Homega; nra). clear - Hodds Hrest HC. nra.
  - pose proof (olc_middle n j alpha U ltac:(lia) ltac:(lia) Halpha HU) as Hmiddle.
    pose proof (olc_narrow n j alpha U ltac:(lia) ltac:(lia) Halpha HU) as Hwidth.
    assert (Hk : 1 <= INR (n - j)) by (apply (le_INR 1); lia). unfold narrow in Hwidth. rewrite minus_INR in * by lia.
    set (C := (U j + U (S j)) / 2) in *. set (w := omega _ _) in *.
    assert (Hrest : (INR n - INR j + 1) * w ^ 2 <= 1) by (clear - Hwidth Hk; nra).
    apply Rle_trans with ((INR n - INR j + 1) * C * (1 - w ^ 2)); [clear - Hrest HC; nra |].
    apply Rmult_le_compat_r; [clear - Homega; nra | lra].
Qed.

(** * The density on such an interval *)

(** The log of the density is a sum. *)
Lemma ln_density n j t : (1 <= j <= n)%nat -> 0 < t < 1 ->
  ln (f n j t) = ln (INR j * Binomial.C n j) + (INR j - 1) * ln t + (INR n - INR j) * ln (1 - t).
Proof.
  intros Hj Ht. unfold f. set (factor := INR j * _).
  assert (Hfactor : 0 < factor) by (apply Rmult_lt_0_compat; [apply lt_0_INR; lia | apply C_pos]). clearbody factor.
  rewrite !ln_mult by (try apply Rmult_lt_0_compat; try apply pow_lt; lra).
  now rewrite !ln_pow, !minus_INR by (lia || lra).
Qed.

Section Leaning.
  Variables (n j : nat) (u v : R).
  Hypotheses (Hj : (2 <= j <= n)%nat) (Hu : 0 < u) (Huv : u < v < 1) (Hleans : leans n j u v).
  Let C := (u + v) / 2.

  Let exponents_nonneg : 1 <= INR j - 1 /\ 0 <= INR n - INR j.
  Proof. destruct Hj as [Hlow%le_INR Hhigh%le_INR]. simpl in Hlow. lra. Qed.

  (** As omega (1 - C) is the half width, the margin serves for every smaller radius. *)
  Lemma leans_within r : 0 <= r <= (v - u) / 2 -> (INR n - INR j) * C * (1 - C) <= (INR j - 1) * ((1 - C) ^ 2 - r ^ 2).
  Proof.
    intros Hr. apply Rle_trans with ((INR j - 1) * (1 - C) * (1 - omega u v ^ 2) * (1 - C)).
    { apply Rmult_le_compat_r; [unfold C; lra | exact Hleans]. }
    replace (_ * (1 - C)) with ((INR j - 1) * ((1 - C) ^ 2 - ((v - u) / 2) ^ 2)) by (unfold omega, C; field; lra).
    apply Rmult_le_compat_l; [lra | clear - Hr; nra].
  Qed.

  (** Step 1. The density is larger on the right of the middle, since the log of the ratio rises with r. *)
  Lemma density_reflects r : 0 <= r <= (v - u) / 2 -> f n j (C - r) <= f n j (C + r).
  Proof.
    intros Hr. assert (HC : C = (u + v) / 2) by easy. apply Rnot_lt_le. intros Hless.
    apply ln_increasing in Hless; [| apply f_pos; lia || lra]. rewrite !ln_density in Hless by (lia || lra).
    set (g t := (INR j - 1) * ln t + (INR n - INR j) * ln (1 - t)).
    enough (Hrise : g (C + 0) - g (C - 0) <= g (C + r) - g (C - r))
      by (rewrite Rplus_0_r, Rminus_0_r in Hrise; unfold g in Hrise; lra).
    apply (no_fall (fun s => g (C + s) - g (C - s))
      (fun s => 2 * ((INR j - 1) * C * ((1 - C) ^ 2 - s ^ 2) - (INR n - INR j) * (1 - C) * (C ^ 2 - s ^ 2))
                / ((C + s) * (C - s) * (1 - (C + s)) * (1 - (C - s))))); [lra | |]; intros s Hs.
    - unfold g. auto_derive; [lra | field; lra].
    - apply Rdiv_le_0_compat; [| repeat apply Rmult_lt_0_compat; lra].
      pose proof (Rmult_le_compat_l C _ _ ltac:(lra) (leans_within s ltac:(lra))).
      assert (0 <= (INR n - INR j) * (1 - C) * s ^ 2) by (repeat apply Rmult_le_pos; lra). lra.
  Qed.

  (** It rises as far as the middle, so it is least at u. *)
  Lemma density_least_at_start r : 0 <= r <= (v - u) / 2 -> f n j u <= f n j (C - r).
  Proof.
    intros Hr. assert (HC : C = (u + v) / 2) by easy. destruct (Req_dec u (C - r)) as [<- | Hlater]; [lra |].
    apply Rlt_le, f_rises; [exact Hj | lra |].
    apply Rle_trans with C; [lra |]. apply -> Rle_div_r; [| lra].
    apply Rmult_le_reg_r with (1 - C); [lra |]. pose proof (leans_within 0 ltac:(lra)). lra.
  Qed.

  (** The area under the density, and its moment M about the middle. *)
  Let area : R := RInt (f n j) u v.
  Let M : R := RInt (fun t => (t - C) * f n j t) u v.

  (** They give its integral against any line. *)
  Lemma density_against_line a b : is_RInt (fun t => (a + b * (t - C)) * f n j t) u v (a * area + b * M).
  Proof.
    apply (is_RInt_ext (fun t => a * f n j t + b * ((t - C) * f n j t))); [intros t _; simpl; ring |].
    apply (is_RInt_plus (V := R_NormedModule)); apply (is_RInt_scal (V := R_NormedModule));
      apply (RInt_correct (V := R_CompleteNormedModule)), ex_RInt_continuous; intros t _; unfold f; now by_derivative.
  Qed.

  (** By folding, M is not negative. *)
  Lemma leaning_moment : 0 <= M.
  Proof.
    rewrite <- (Rmult_0_l (v - u)). apply folded_integral; [intros t; unfold f; now by_derivative | lra |].
    intros r Hr. pose proof (density_reflects r ltac:(lra)) as Hreflects. fold C. clear - Hr Hreflects. nra.
  Qed.

  (** And the density has a mean of at least its value at u. *)
  Lemma leaning_mass : f n j u * (v - u) <= area.
  Proof.
    apply folded_integral; [intros t; unfold f; now by_derivative | lra |]. intros r Hr. fold C.
    pose proof (density_reflects r ltac:(lra)). pose proof (density_least_at_start r ltac:(lra)). lra.
  Qed.

  (** Step 2. Integrate the derivative of j (t - v) F_j, in which j F_j = j F_(j+1) + t f_j. *)
  Lemma next_gap_by_parts :
    INR j * (v - u) * (F n j u - mu n (S j) u v) = (C - INR j * (v - u) / 2) * area + (INR j + 1) * M.
  Proof.
    rewrite <- (is_RInt_unique _ _ _ _ (density_against_line _ _)). symmetry. apply is_RInt_unique.
    set (primitive t := INR j * ((t - v) * F n j t - RInt (F n (S j)) u t)).
    replace (_ * (F n j u - _)) with (primitive v - primitive u)
      by (unfold primitive, mu, mean; rewrite RInt_point; unfold zero; simpl; field; lra).
    apply (is_RInt_derive primitive); intros t _; [| unfold f; now by_derivative].
    pose proof (F_derive n j t ltac:(lia)) as Hderive. unfold primitive. auto_derive.
    - repeat split; [eexists; exact Hderive | apply F_integrable |].
      apply filter_forall. intros s. apply continuity_pt_filterlim, F_continuous.
    - rewrite (is_derive_unique (fun s : R => F n j s) t _ Hderive), (F_step n j) by lia.
      pose proof (drop_at_end n j t ltac:(lia)). unfold C. lra.
  Qed.

  (** Lemma 7, for any such interval. Under the weight f_j, step 2 shows that j - 1 times the integral is
      2 j M + share u (area - (v - u) f_j(u)). *)
  Lemma leaning_centre share : 0 <= share -> F n j u = mu n (S j) u v + share * P n j u ->
    0 <= RInt (fun t => (t - u * (INR j - share) / (INR j - 1)) * (t ^ (j - 1) * (1 - t) ^ (n - j))) u v.
  Proof.
    intros Hshare Hdrop. set (centre := u * _ / _). pose proof (C_pos n j) as Hbinomial.
    set (factor := / (INR j * Binomial.C n j)).
    rewrite (RInt_ext _ (fun t => (factor * (C - centre) + factor * (t - C)) * f n j t))
      by (intros t _; unfold f, factor; simpl; field; lra).
    rewrite (is_RInt_unique _ _ _ _ (density_against_line _ _)), Rmult_assoc, <- Rmult_plus_distr_l.
    apply Rmult_le_pos; [apply Rlt_le, Rinv_0_lt_compat, Rmult_lt_0_compat; lra |].
    apply Rmult_le_reg_l with (INR j - 1); [lra |].
    replace (_ * (_ + M)) with (2 * INR j * M + share * u * (area - (v - u) * f n j u)).
    - pose proof leaning_moment. pose proof leaning_mass. rewrite Rmult_0_r.
      apply Rplus_le_le_0_compat; repeat (lra || apply Rmult_le_pos).
    - pose proof next_gap_by_parts as Hparts. rewrite Hdrop in Hparts.
      replace (f n j u) with (INR j * P n j u / u) by (rewrite drop_at_end by lia; field; lra).
      apply Rminus_diag_uniq. apply eq_sym, Rminus_diag_eq in Hparts. rewrite <- Hparts. unfold centre, C. field. lra.
  Qed.
End Leaning.

(** Lemma 7. Under the weight t^(j-1) (1 - t)^(n-j), the mean of t over gap j + 1 is at least U_j (j - theta)/(j - 1),
    where theta is the share of gap j. *)
Lemma centre_after n j alpha U : (2 <= j < n)%nat -> 0 < alpha <= 5 / 100 -> olc_chain alpha n U ->
  let share := on_gap theta n j (U (j - 1)%nat) (U j) in
  0 <= RInt (fun t => (t - U j * (INR j - share) / (INR j - 1)) * (t ^ (j - 1) * (1 - t) ^ (n - j))) (U j) (U (S j)).
Proof.
  intros Hj Hlevel HU share. destruct (chain_gap _ n U j HU) as (Ha & Hab & Hb); [lia |].
  pose proof (share_at_end n j _ _ ltac:(lia) Ha Hab Hb) as Hdrop. fold share in Hdrop.
  destruct (olc_gap n j alpha U) as [_ [Horder Hmean]]; [lia | easy |]. rewrite muc_right in Hmean by lra.
  apply leaning_centre; [lia | lra | exact Horder | now apply (olc_leans n j alpha) | |].
  - destruct (mu_between n j _ _ ltac:(lia) Ha Hab) as [_ Hend]; [lra |].
    pose proof (P_pos n j (U j) ltac:(lra)) as Hmass. clear - Hdrop Hend Hmass. nra.
  - rewrite Hmean, <- (chain_mean HU j) by lia. exact Hdrop.
Qed.
