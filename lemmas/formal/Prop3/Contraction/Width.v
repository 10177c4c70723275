(** Lemma 2 of docs/proposition-3.md: the width of a gap. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Shape Gap Places Existence Continued.
Open Scope R_scope.

(** Under H(1.5), phi(s)/phi(1) is at least exp(3y(1 - s)/2). These are the first four terms of the integral of s times
    that. *)
Definition width_series (y : R) : R := 1 / 2 + y / 4 + 3 * y ^ 2 / 32 + 9 * y ^ 3 / 320.

(** They bound the integral of s phi below. The proof needs no exp: with z = 3y/2, the polynomial r has r' - z r <= s,
    and log phi falls at a rate of at least z. So (r phi)' <= s phi; and r goes from 0 to the sum of the four terms. *)
Lemma width_series_below p q x y : 0 < x < 1 -> 0 < y -> H p q x y (3 / 2) ->
  width_series y * phi p q x y 1 <= RInt (fun s => s * phi p q x y s) 0 1.
Proof.
  intros Hx Hy Hshape. pose (z := 3 / 2 * y). assert (Hz : 0 <= z) by (unfold z; lra).
  pose (r s := s ^ 2 / 2 + z * s ^ 3 / 6 + z ^ 2 * s ^ 4 / 24 + z ^ 3 * s ^ 5 / 120).
  pose (r' s := s + z * r s - z ^ 4 * s ^ 5 / 120). set (weighted := fun s => s * phi p q x y s).
  enough (Hgain : r 1 * phi p q x y 1 - r 0 * phi p q x y 0 <= RInt weighted 0 1 - RInt weighted 0 0).
  { rewrite RInt_point in Hgain. unfold r, z, zero in Hgain. simpl in Hgain. unfold width_series. lra. }
  apply (gains_less (fun s => r s * phi p q x y s) (RInt weighted 0)
    (fun s => r' s * phi p q x y s + r s * (- decay p q x y s * phi p q x y s)) weighted); [lra |].
  intros s Hs. split; [| split].
  - apply (Derive.is_derive_mult r (phi p q x y)); [| now apply phi_derive].
    unfold r', r. auto_derive; [easy | field].
  - apply integral_derive. intros t. unfold weighted, phi. now by_derivative.
  - pose proof (phi_pos p q x y s Hx Hy Hs) as Hphi%Rlt_le.
    assert (Hrate : 0 <= decay p q x y s - z).
    { pose proof (decay_at_least_c p q x y s Hx Hy Hs) as Hdecay. unfold H, z in *. lra. }
    assert (Hslack : 0 <= ((decay p q x y s - z) * r s + z ^ 4 * s ^ 5 / 120) * phi p q x y s).
    { destruct Hs as [Hs _]. unfold r. positive_terms. }
    unfold weighted, r'. lra.
Qed.

(** y(1 + y)/(2 + y)^2 is at most 0.27 times the series. The square in the certificate vanishes near the tightest y. *)
Lemma width_series_large y : 0 <= y -> y * (1 + y) <= 27 / 100 * (2 + y) ^ 2 * width_series y.
Proof.
  intros Hy. pose proof (pow2_ge_0 (4 * y - 5)) as Hsquare.
  assert (Hcertificate : 0 <= (4 * y - 5) ^ 2 * (15 * y ^ 3 + 148 * y ^ 2 + 740 * y + 620)
                              + (3 * y ^ 5 + 14 * y ^ 4 + 77 * y ^ 3 + 180 * y ^ 2 + 220 * y + 1780)).
  { apply Rplus_le_le_0_compat; [apply Rmult_le_pos; [exact Hsquare |] |]; positive_terms. }
  unfold width_series. lra.
Qed.

(** Lemma 2, for a shape. Here omega is y/(2 + y). By (2.2), lambda < 1 keeps k y times the series below 1 + y. *)
Lemma narrow_shape p q x y : 0 < x < 1 -> 0 < y -> H p q x y (3 / 2) -> lambda p q x y < 1 ->
  INR (S q) * (y / (2 + y)) ^ 2 <= 27 / 100.
Proof.
  intros Hx Hy Hshape Hlambda. pose proof (phi_pos p q x y 1 Hx Hy ltac:(lra)) as Hphi.
  apply Rlt_div_l in Hlambda; [| nra].
  replace (K q y + y) with (INR (S q) * y) in Hlambda by (rewrite S_INR; unfold K; ring).
  assert (Hky : 0 <= INR (S q) * y) by (apply Rmult_le_pos; [apply pos_INR | lra]).
  assert (Hseries : INR (S q) * y * width_series y <= 1 + y).
  { pose proof (Rmult_le_compat_l _ _ _ Hky (width_series_below p q x y Hx Hy Hshape)) as Hbelow.
    apply Rmult_le_reg_r with (phi p q x y 1); lra. }
  pose proof (Rmult_le_compat_l _ _ _ Hky (width_series_large y ltac:(lra))) as Hlarge.
  apply (Rmult_le_compat_l _ _ _ (pow2_ge_0 (2 + y))) in Hseries.
  replace (_ * _ ^ 2) with (INR (S q) * y ^ 2 / (2 + y) ^ 2) by (field; lra).
  apply Rle_div_l; [apply pow_lt; lra |]. apply Rmult_le_reg_r with (1 + y); lra.
Qed.

(** Every gap of an OLC chain but the first starts above 0, and has lambda < 1, because the tail before it ends above
    its own mean. *)
Lemma olc_start_share n m alpha U :
  (1 <= m < n)%nat -> olc_chain alpha n U -> 0 < U m /\ on_gap lambda n (S m) (U m) (U (S m)) < 1.
Proof.
  intros Hm HU. pose proof (chain_gap _ n U m HU ltac:(lia)) as Hbefore.
  destruct (olc_gap n m alpha U ltac:(lia) HU) as [_ [Horder Hmean]]. rewrite muc_right in Hmean by lra.
  assert (Habove : alpha < F n m (U m)) by (rewrite <- (chain_mean HU m) by lia; apply mu_between; lia || lra).
  rewrite F_step, (share_at_start n (S m) (U m) (U (S m))), Hmean in Habove by (lia || lra).
  replace (S m - 1)%nat with m in Habove by lia.
  split; [lra |]. apply Rmult_lt_reg_r with (P n m (U m)); [apply P_pos |]; lra.
Qed.

(** Lemma 2. Every gap of an OLC chain but the first and last is narrow. This is gap m + 1, so k = n - m. *)
Lemma olc_narrow n m alpha U :
  (1 <= m)%nat -> (S m < n)%nat -> 0 < alpha < top -> olc_chain alpha n U -> narrow (n - m) (U m) (U (S m)).
Proof.
  intros Hm Hn Halpha HU. destruct (olc_start_share n m alpha U ltac:(lia) HU) as [Hstart Hlambda].
  destruct (olc_gap n m alpha U ltac:(lia) HU) as [_ [Horder _]].
  pose proof (olc_below_edge n alpha U (S m) ltac:(lia) Halpha HU) as Hedge.
  set (a := U m) in *. set (b := U (S m)) in *. unfold narrow.
  replace (omega a b) with ((b - a) / (1 - b) / (2 + (b - a) / (1 - b))) by (unfold omega; field; lra).
  replace (n - m)%nat with (S (n - S m)) by lia.
  apply (narrow_shape (S m - 1) (n - S m) ((b - a) / b)); [apply gap_x; lra | apply gap_y; lra | | exact Hlambda].
  apply (H_of_end n (S m) a b); try lia; try lra. exact Hedge.
Qed.
