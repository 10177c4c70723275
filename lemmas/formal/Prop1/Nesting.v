(** Section 4 of docs/every-n.md: the OLC limits rise with alpha. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Places Existence Implicit Neighbours.
Open Scope R_scope.

(** The mean over a gap, from the integral that starts at 0. *)
Lemma mu_by_area n m a b : mu n m a b = (RInt (F n m) 0 b - RInt (F n m) 0 a) / (b - a).
Proof.
  rewrite <- (RInt_Chasles (F n m) 0 a b) by apply F_integrable. unfold mu, mean, plus, Rdiv. simpl. ring.
Qed.

(** A gap [a(s), b(s)], over which F_m has mean s, for every s near alpha. *)
Section MovingGap.
  Variables (n m : nat) (a b : R -> R) (alpha da : R).
  Hypotheses (Hm : (1 <= m <= n)%nat) (Hda : is_derive a alpha da).
  Hypothesis Hgaps : locally alpha (fun s => (0 <= a s /\ a s < b s /\ b s < 1) /\ mu n m (a s) (b s) = s).

  (** The excess over s of the mean from a(s) to a fixed end is continuous. *)
  Lemma excess_continuous (t : R) : a alpha < t -> continuous (fun s => mu n m (a s) t - s) alpha.
  Proof.
    intros Ht. pose proof (area_derive n m 0 (a alpha)) as Harea.
    apply (continuous_ext (fun s => (RInt (F n m) 0 t - RInt (F n m) 0 (a s)) / (t - a s) - s)).
    { intros s. now rewrite mu_by_area. }
    apply (ex_derive_continuous (V := R_NormedModule)). set (area := RInt (F n m) 0 : R -> R) in *. clearbody area.
    auto_derive. repeat split; try (eexists; eassumption). lra.
  Qed.

  (** That excess is negative before the gap's end, so the end stays above any point that it is above. *)
  Lemma end_stays_above t : a alpha < t < b alpha -> locally alpha (fun s => t < b s).
  Proof.
    intros Ht. destruct (locally_singleton _ _ Hgaps) as [Hgap Hmean].
    assert (Hsign : mu n m (a alpha) t - alpha < 0).
    { rewrite <- Hmean at 2. apply Rlt_minus, mu_rises_with_end; [exact Hm | lra ..]. }
    pose proof (excess_continuous t (proj1 Ht) _ (open_lt 0 _ Hsign)) as Hnear.
    generalize (filter_and _ _ Hgaps Hnear). apply filter_imp. intros s [[Hgap_s Hmean_s] Hsign_s].
    destruct (Rtotal_order t (b s)) as [Hbefore | [-> | Hafter]]; [exact Hbefore | lra |].
    pose proof (mu_rises_with_end n m (a s) (b s) t Hm). lra.
  Qed.

  (** It is positive after the gap's end, so the end stays below any point that it is below. *)
  Lemma end_stays_below t : b alpha < t <= 1 -> locally alpha (fun s => b s < t).
  Proof.
    intros Ht. destruct (locally_singleton _ _ Hgaps) as [Hgap Hmean].
    assert (Hsign : 0 < mu n m (a alpha) t - alpha).
    { rewrite <- Hmean at 2. apply Rgt_minus, mu_rises_with_end; [exact Hm | lra ..]. }
    pose proof (stays_positive _ _ (excess_continuous t ltac:(lra)) Hsign) as Hnear.
    pose proof (ex_derive_continuous a alpha (ex_intro _ da Hda) _ (open_lt t (a alpha) ltac:(lra))) as Hstart.
    generalize (filter_and _ _ Hgaps (filter_and _ _ Hnear Hstart)). apply filter_imp.
    intros s ([Hgap_s Hmean_s] & Hsign_s & Hstart_s).
    destruct (Rtotal_order (b s) t) as [Hafter | [<- | Hbefore]]; [exact Hafter | lra |].
    pose proof (mu_rises_with_end n m (a s) t (b s) Hm). lra.
  Qed.

  (** So the gap's end is continuous. *)
  Lemma end_continuous : continuous b alpha.
  Proof.
    destruct (locally_singleton _ _ Hgaps) as [Hgap _]. apply filterlim_locally. intros [eps Heps].
    set (w := Rmin eps (Rmin ((b alpha - a alpha) / 2) (1 - b alpha))).
    assert (Hw : 0 < w <= eps /\ w < b alpha - a alpha /\ w <= 1 - b alpha).
    { unfold w, Rmin. repeat destruct (Rle_dec _ _); lra. }
    pose proof (end_stays_above (b alpha - w) ltac:(lra)) as Habove.
    pose proof (end_stays_below (b alpha + w) ltac:(lra)) as Hbelow.
    generalize (filter_and _ _ Habove Hbelow).
    apply filter_imp. intros s Hs. change (Rabs (b s - b alpha) < eps). apply Rabs_def1; lra.
  Qed.

  (** (4.1): the derivative of equation (6). *)
  Lemma end_derive :
    is_derive b alpha ((b alpha - a alpha - (alpha - F n m (a alpha)) * da) / (F n m (b alpha) - alpha)).
  Proof.
    destruct (locally_singleton _ _ Hgaps) as [Hgap Hmean].
    replace (b alpha - a alpha - _) with ((F n m (a alpha) - alpha) * da - a alpha + b alpha) by ring.
    apply (implicit_derive (RInt (F n m) 0) b (fun s => RInt (F n m) 0 (a s) - s * a s)).
    - apply area_derive.
    - pose proof (area_derive n m 0 (a alpha)) as Harea. set (area := RInt (F n m) 0 : R -> R) in *. clearbody area.
      auto_derive; [repeat split; eexists; eassumption |].
      rewrite (is_derive_unique (fun t : R => area t) _ _ Harea), (is_derive_unique (fun s : R => a s) _ _ Hda). ring.
    - exact end_continuous.
    - rewrite <- Hmean at 1. apply mu_between; [exact Hm | lra ..].
    - generalize Hgaps. apply filter_imp. intros s [Hgap_s Hmean_s]. rewrite mu_by_area in Hmean_s.
      apply (Rmult_eq_compat_r (b s - a s)) in Hmean_s. field_simplify in Hmean_s; lra.
  Qed.
End MovingGap.

(** U_m as a function of alpha: the one value that it takes in an OLC chain. *)
Definition limit (n : nat) (alpha : R) (m : nat) : R := iota (fun t : R => exists U, olc_chain alpha n U /\ U m = t).

(** Every OLC chain agrees with it. *)
Lemma limit_eq n alpha U m : olc_chain alpha n U -> (m <= n)%nat -> limit n alpha m = U m.
Proof.
  intros HU Hm. apply (iota_unique (V := R_CompleteNormedModule)); [| now exists U].
  intros t (V & HV & <-). now apply (olc_unique n alpha).
Qed.

(** At the usual levels, it is an OLC chain. *)
Lemma limit_chain n alpha : (1 <= n)%nat -> 0 < alpha < top -> olc_chain alpha n (limit n alpha).
Proof.
  intros Hn Halpha. destruct (olc_exists n alpha Hn Halpha) as [U HU].
  repeat split; [| intros m Hm | | intros m Hm]; rewrite !(limit_eq n alpha U) by (assumption || lia); now apply HU.
Qed.

(** The induction on (4.1). Each U_m has a positive derivative, and by (4.2) it is too small to push U_(m+1) back. *)
Lemma limit_derive n alpha m :
  (1 <= n)%nat -> 0 < alpha < top -> (m <= n)%nat -> let U := limit n alpha in
  exists e : R, is_derive (fun s => limit n s m) alpha e /\ 0 <= e /\ ((1 <= m)%nat -> 0 < e) /\
    ((m < n)%nat -> (alpha - F n (S m) (U m)) * e < U (S m) - U m).
Proof.
  intros Hn Halpha Hm U. assert (HU : olc_chain alpha n U) by now apply limit_chain.
  assert (Hchains : locally alpha (fun s => olc_chain s n (limit n s))).
  { apply (locally_interval _ alpha 0 top); try apply Halpha. intros s Hlow Hhigh. now apply limit_chain. }
  induction m as [| m IH].
  - exists 0. split; [| repeat split; [lra | lia |]].
    + apply (is_derive_ext_loc (fun _ => 0)); [| apply (is_derive_const 0)].
      generalize Hchains. apply filter_imp. intros s Hs. symmetry. apply Hs.
    + intros _. pose proof (chain_rising HU 0%nat Hn). lra.
  - destruct (IH ltac:(lia)) as (e & Hderive & He & _ & Hsmall). specialize (Hsmall Hm). clear IH.
    assert (Hgaps : locally alpha (fun s => let a := limit n s m in let b := limit n s (S m) in
                                            (0 <= a /\ a < b /\ b < 1) /\ mu n (S m) a b = s)).
    { generalize Hchains. apply filter_imp. intros s Hs. replace (limit n s m) with (limit n s (S m - 1)).
      - split; [apply (chain_gap _ n _ (S m) Hs) | apply Hs]; lia.
      - f_equal. lia. }
    destruct (locally_singleton _ _ Hgaps) as [Hgap Hmean]. fold U in Hgap, Hmean.
    destruct (mu_between n (S m) (U m) (U (S m))) as [Hstart Hend]; [lia | lra .. |]. rewrite Hmean in Hstart, Hend.
    set (e' := (U (S m) - U m - (alpha - F n (S m) (U m)) * e) / (F n (S m) (U (S m)) - alpha)).
    assert (Hpos : 0 < e') by (apply Rdiv_lt_0_compat; lra).
    exists e'. split; [| repeat split; try lra].
    + apply (end_derive n (S m) (fun s => limit n s m) (fun s => limit n s (S m))); [lia | assumption ..].
    + intros Hnext. pose proof (neighbours n (S m) alpha U ltac:(lia) Halpha HU) as Hneighbours.
      replace (S m - 1)%nat with m in Hneighbours by lia.
      assert (Hbound : e' * (F n (S m) (U (S m)) - alpha) <= U (S m) - U m).
      { unfold e'. field_simplify; [clear - He Hstart; nra | lra]. }
      pose proof (chain_rising HU (S m) Hnext) as Hwidth.
      apply Rmult_lt_reg_r with (F n (S m) (U (S m)) - alpha); [lra |].
      assert (0 < e' * (F n (S m) (U (S m)) - alpha)) by (apply Rmult_lt_0_compat; lra).
      destruct (Rle_dec 0 (alpha - F n (S (S m)) (U (S m)))); nra.
Qed.

(** Proposition 1's monotonicity. *)
Lemma olc_rises n smaller alpha V U m :
  0 < smaller < alpha -> alpha < top -> olc_chain smaller n V -> olc_chain alpha n U -> (1 <= m <= n)%nat -> V m < U m.
Proof.
  intros Hsmaller Htop HV HU Hm. rewrite <- (limit_eq n smaller V), <- (limit_eq n alpha U) by easy.
  set (u := fun s : R => limit n s m).
  assert (Hslope : forall s, 0 < s -> s < top -> is_derive u s (Derive u s) /\ Derive u s > 0).
  { intros s Hlow Hhigh. destruct (limit_derive n s m) as (e & Hderive & _ & Hpos & _); [lia | lra | lia |].
    rewrite (is_derive_unique u s e Hderive). split; [exact Hderive | now apply Hpos]. }
  apply (incr_function u 0 top (Derive u)); try easy; apply Hslope.
Qed.
