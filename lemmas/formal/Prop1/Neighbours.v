(** Section 4 of docs/every-n.md: the inequality (4.2) between neighbouring gaps. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Shape Gap GapN Places Existence.
Open Scope R_scope.

(** The integral of F_m from a has derivative F_m. *)
Lemma area_derive n m (a t : R) : is_derive (RInt (F n m) a) t (F n m t).
Proof. apply integral_derive, F_continuous. Qed.

(** The powers of 1 + u <= exp u. *)
Lemma pow_le_exp u k : 0 <= 1 + u -> (1 + u) ^ k <= exp (INR k * u).
Proof.
  intros Hu. rewrite <- (ln_exp u) at 2. fold (Rpower (exp u) (INR k)). rewrite Rpower_pow by apply exp_pos.
  apply pow_incr. split; [exact Hu | apply exp_ineq1_le].
Qed.

(** The slope of log f_m at b. *)
Definition log_slope (n m : nat) (b : R) : R := INR (m - 1) / b - INR (n - m) / (1 - b).

(** log f_m lies below its tangent at b. *)
Lemma below_tangent n m b t :
  (1 <= m)%nat -> 0 < b < 1 -> 0 <= t <= 1 -> f n m t <= f n m b * exp (log_slope n m b * (t - b)).
Proof.
  intros Hm Hb Ht. set (u := (t - b) / b). set (v := (b - t) / (1 - b)).
  assert (Hu : 1 + u = t / b) by (unfold u; field; lra).
  assert (Hv : 1 + v = (1 - t) / (1 - b)) by (unfold v; field; lra).
  assert (Hu0 : 0 <= 1 + u) by (rewrite Hu; apply Rdiv_le_0_compat; lra).
  assert (Hv0 : 0 <= 1 + v) by (rewrite Hv; apply Rdiv_le_0_compat; lra).
  replace (f n m t) with (f n m b * ((1 + u) ^ (m - 1) * (1 + v) ^ (n - m))).
  - replace (log_slope n m b * (t - b)) with (INR (m - 1) * u + INR (n - m) * v)
      by (unfold log_slope, u, v; field; lra).
    rewrite exp_plus. apply Rmult_le_compat_l; [now apply Rlt_le, f_pos |].
    apply Rmult_le_compat; auto using pow_le, pow_le_exp.
  - rewrite Hu, Hv. unfold f, Rdiv. rewrite !Rpow_mult_distr, !pow_inv. field. split; apply pow_nonzero; lra.
Qed.

(** A bound on exp whose second integral is rational. *)
Lemma exp_le_cube z : z < 3 -> exp z <= 27 / (3 - z) ^ 3.
Proof.
  intros Hz. apply Rle_div_r; [apply pow_lt; lra |].
  pose proof (pow_le_exp (- z / 3) 3 ltac:(lra)) as Hcube.
  replace (INR 3 * (- z / 3)) with (- z) in Hcube by (simpl; field).
  apply (Rmult_le_compat_l (exp z)) in Hcube; [| apply Rlt_le, exp_pos].
  rewrite <- exp_plus, Rplus_opp_r, exp_0 in Hcube. lra.
Qed.

(** How far F_m starts below its mean over [b, d]. With l the slope of log f_m at b, and w = t - b,
    integrate f_m(t) <= f_m(b) / (1 - l w / 3)^3 twice. *)
Lemma start_bound n m b d :
  (1 <= m <= n)%nat -> 0 < b -> b < d -> d <= 1 ->
  (2 - 2 / 3 * log_slope n m b * (d - b)) * (mu n m b d - F n m b) <= f n m b * (d - b).
Proof.
  intros Hm Hb Hbd Hd. set (l := log_slope n m b).
  assert (Hf : 0 < f n m b) by (apply f_pos; [lia | lra]).
  destruct (Rle_lt_dec 3 (l * (d - b))) as [Hwide | Hnarrow].
  { destruct (mu_between n m b d) as [Hmean _]; try assumption; nra. }
  assert (Hroom : forall t, b <= t <= d -> 0 < 3 - l * (t - b)) by (intros t Ht; destruct (Rle_dec 0 l); nra).
  set (f0 := f n m b) in *. set (F0 := F n m b).
  set (density := fun t => f0 * (27 / (3 - l * (t - b)) ^ 3)).
  set (tail := fun t => F0 + f0 * (3 * (t - b) * (6 - l * (t - b)) / (2 * (3 - l * (t - b)) ^ 2))).
  set (area := fun t => F0 * (t - b) + f0 * (3 * (t - b) ^ 2 / (2 * (3 - l * (t - b))))).
  assert (Hdensity : forall t, b <= t <= d -> f n m t <= density t).
  { intros t Ht. eapply Rle_trans; [apply (below_tangent n m b); [lia | lra ..] |].
    apply Rmult_le_compat_l; [now apply Rlt_le |]. apply exp_le_cube. specialize (Hroom t Ht). fold l. lra. }
  assert (Htail : forall t, b <= t <= d -> F n m t <= tail t).
  { intros t Ht. assert (Hstart : tail b = F n m b) by (unfold tail, F0; field; lra).
    enough (F n m t - F n m b <= tail t - tail b) by lra.
    apply (gains_less _ _ (f n m) density); [lra |]. intros s Hs. specialize (Hroom s ltac:(lra)).
    split; [now apply F_derive | split; [| apply Hdensity; lra]].
    unfold tail, density. auto_derive; [| field; lra].
    repeat apply Rmult_integral_contrapositive_currified; lra. }
  assert (Harea : RInt (F n m) b d - RInt (F n m) b b <= area d - area b).
  { apply (gains_less _ _ (F n m) tail); [lra |]. intros s Hs. specialize (Hroom s Hs).
    split; [apply area_derive | split; [| now apply Htail]].
    unfold area, tail. auto_derive; [| field]; lra. }
  rewrite RInt_point in Harea. change zero with 0 in Harea.
  replace (f0 * (d - b)) with ((2 - 2 / 3 * l * (d - b)) * ((area d - area b) / (d - b) - F0))
    by (unfold area; field; lra).
  apply Rmult_le_compat_l; [lra |]. apply Rplus_le_compat_r, Rmult_le_compat_r; [| lra].
  apply Rlt_le, Rinv_0_lt_compat. lra.
Qed.

(** (N) for a first gap that ends early enough. *)
Lemma first_nests n b : (2 <= n)%nat -> 0 < b < 1 -> b < 1 / (INR n + 1 / 2) -> on_gap nests n 1 0 b.
Proof.
  intros Hn Hb Hearly. pose proof (first_share n b ltac:(lia) Hb) as Hhalf.
  apply Rlt_div_r in Hearly; [| pose proof (pos_INR n); lra].
  pose proof (gap_y 0 b ltac:(lra) ltac:(lra)) as Hy.
  unfold on_gap, nests in *. set (y := (b - 0) / (1 - b)) in *. set (share := theta _ _ _ _) in *.
  assert (Hsmall : 2 * K (n - 1) y + y < 2).
  { unfold K, y. rewrite minus_INR by lia. apply Rmult_lt_reg_r with (1 - b); [| simpl; field_simplify]; lra. }
  replace (h _ _ _ _) with (1 - K (n - 1) y) by (unfold h, c; simpl; field; lra).
  assert (0 <= (2 * share - 1) * (4 - K (n - 1) y + y)) by (apply Rmult_le_pos; lra). lra.
Qed.

Section Neighbours.
  Variables (n m : nat) (alpha : R) (U : nat -> R).
  Hypotheses (Hm : (1 <= m < n)%nat) (Halpha : 0 < alpha < top) (HU : olc_chain alpha n U).

  (** Gap m is [a, b], and gap m + 1 is [b, d]. *)
  Let a := U (m - 1)%nat.
  Let b := U m.
  Let d := U (S m).
  Let share := on_gap theta n m a b.

  (** Gap m lies in [0, 1). *)
  Lemma this_gap : 0 <= a /\ a < b /\ b < 1.
  Proof. apply (chain_gap _ n U m HU). lia. Qed.

  (** So does gap m + 1, and it has mean alpha. *)
  Lemma following_gap : b < d /\ d < 1 /\ mu n (S m) b d = alpha.
  Proof.
    pose proof (chain_gap _ n U (S m) HU ltac:(lia)) as Hgap.
    pose proof (chain_mean HU (S m) ltac:(lia)) as Hmean.
    replace (S m - 1)%nat with m in * by lia. tauto.
  Qed.

  (** The two gaps share the drop at b. *)
  Lemma shared_drop : F n m b - alpha = share * P n m b /\ alpha - F n (S m) b = (1 - share) * P n m b.
  Proof.
    destruct this_gap as (Ha & Hab & Hb).
    pose proof (share_at_end n m a b ltac:(lia) Ha Hab Hb) as Hend. fold share in Hend.
    assert (Hmean : mu n m a b = alpha) by (apply HU; lia).
    pose proof (F_step n m b ltac:(lia)). lra.
  Qed.

  (** The gap satisfies (N). *)
  Lemma olc_nests : on_gap nests n m a b.
  Proof.
    destruct this_gap as (Ha & Hab & Hb), following_gap as (Hbd & Hd & Hmean), shared_drop as [Habove Hbelow].
    destruct (Nat.eq_dec m 1) as [Hfirst | Hlater].
    { replace a with 0 by (unfold a; rewrite Hfirst; symmetry; apply HU).
      rewrite Hfirst. apply first_nests; [lia | lra |].
      unfold b. rewrite Hfirst. apply (olc_first n alpha); [lia | assumption ..]. }
    assert (Hdrop : 0 < P n m b) by (apply P_pos; lra).
    assert (Ha0 : 0 < a) by (replace 0 with (U 0%nat) by apply HU; apply (rising_lt n); [apply HU | lia]).
    apply N_inequality; [lia | lia | now apply gap_x | now apply gap_y | |].
    - change (share <= 1). destruct (mu_between n (S m) b d) as [Hstart _]; [lia | lra .. | nra].
    - destruct (Rle_lt_dec (1 / 2) share) as [Hhigh | Hlow]; [right; split; [| exact Hhigh] | left];
        (apply H_of_end; [lia | lra .. |]).
      + apply (olc_below_edge n alpha); [lia | assumption ..].
      + (* The mid-p tail is below alpha at b, and by (L3) it is above alpha at the edge. *)
        change (b <= edge n m (5 / 2)). apply Rnot_lt_le. intros Hpast.
        assert (Hedge : 0 <= edge n m (5 / 2)) by (apply Rlt_le, edge_inside; [lia | lra]).
        pose proof (mid_rises n m _ b ltac:(lia) Hedge Hpast ltac:(lra)) as Hrises.
        pose proof (L3 n m ltac:(lia)) as HL3. unfold mid at 2 in Hrises. nra.
  Qed.

  (** (4.2), with each share multiplied by the drop. *)
  Lemma neighbours : (alpha - F n (S m) b) * (b - a) < (F n m b - alpha) * (d - b).
  Proof.
    destruct this_gap as (Ha & Hab & Hb), following_gap as (Hbd & Hd & Hmean), shared_drop as [-> Hbelow].
    assert (Hdrop : 0 < P n m b) by (apply P_pos; lra).
    set (kappa := INR (n - m) / (1 - b)). set (l := log_slope n (S m) b).
    assert (Hcount : INR (n - m) = INR (n - S m) + 1) by (rewrite <- S_INR; f_equal; lia).
    assert (Hdensity : f n (S m) b = kappa * P n m b).
    { pose proof (drop_at_start n (S m) b ltac:(lia)) as Hstart. replace (S m - 1)%nat with m in Hstart by lia.
      unfold kappa. rewrite Hcount. apply Rmult_eq_reg_l with (1 - b); [rewrite <- Hstart; field |]; lra. }
    set (rate := kappa + 2 / 3 * (1 - share) * l).
    assert (Hnext : 2 * (1 - share) <= rate * (d - b)).
    { pose proof (start_bound n (S m) b d ltac:(lia) ltac:(lra) Hbd ltac:(lra)) as Hbound.
      rewrite Hmean, Hbelow, Hdensity in Hbound. apply Rmult_le_reg_r with (P n m b); unfold rate, l; lra. }
    assert (Hthis : rate * (b - a) < 2 * share).
    { eapply Rle_lt_trans; [apply Req_le | exact olc_nests]. fold (on_gap theta n m a b) share.
      unfold rate, kappa, l, log_slope, h, c, K. replace (S m - 1)%nat with (S (m - 1)) by lia.
      rewrite Hcount, S_INR. field. lra. }
    assert (Hshares : (1 - share) * (b - a) < share * (d - b)) by (clear - Hnext Hthis Hab Hbd; nra).
    rewrite Hbelow. apply (Rmult_lt_compat_r _ _ _ Hdrop) in Hshares. lra.
  Qed.
End Neighbours.
