(** Section 3 of docs/every-n.md: where the limits lie, at the usual levels.

    Put a = m - 1 and b = n - m. At the edge the odds are a/(b + gamma), so the conditions of [share] are rational
    inequalities in a and b. Those hold for every n above 8, and the rest is computed exactly. *)

From Coq Require Import Arith QArith Qreals List Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Mills Exact.
Open Scope R_scope.

(** A little above 0.05, so that the limits can be differentiated in alpha there too. *)
Definition topQ : Q := 505 # 10000.
Definition top : R := Eval cbv [Q2R topQ Qnum Qden] in Q2R topQ.

(** The end of a gap that just meets H(gamma). H(0) is the mode of f_m. *)
Definition edge (n m : nat) (gamma : R) : R := (INR m - 1) / (INR n - 1 + gamma).

(** The edge lies in (0, 1), and has odds a/(b + gamma). *)
Lemma edge_inside n m gamma : (2 <= m <= n)%nat -> 0 < gamma -> 0 < edge n m gamma < 1.
Proof.
  intros [Hm%le_INR Hn%le_INR] Hgamma. simpl in Hm. split; [apply Rdiv_lt_0_compat | apply Rlt_div_l]; lra.
Qed.

Lemma edge_odds a b gamma :
  0 < gamma -> let t := edge (S a + b) (S a) gamma in t / (1 - t) = INR a / (INR b + gamma).
Proof.
  intros Hgamma. pose proof (pos_INR a). pose proof (pos_INR b).
  unfold edge. rewrite plus_INR, S_INR. cbv zeta. field. lra.
Qed.

(** * Rational inequalities *)

(** Writes x >= c as x = c + y, with y >= 0. *)
Ltac shift x c :=
  let y := fresh "y" in
  assert (exists y, 0 <= y /\ x = c + y) as (y & ? & ->) by (exists (x - c); lra).

(** Proves p <= q when q - p is a quotient of polynomials with positive coefficients, in variables that are >= 0. *)
Ltac positive_terms :=
  lazymatch goal with
  | |- 0 <= _ + _ => apply Rplus_le_le_0_compat; positive_terms
  | |- 0 < _ + _ => apply Rplus_le_lt_0_compat; positive_terms
  | |- 0 <= _ * _ => apply Rmult_le_pos; positive_terms
  | |- 0 <= _ / _ => apply Rdiv_le_0_compat; positive_terms
  | |- 0 <= _ ^ _ => apply pow_le; positive_terms
  | |- 0 <= IZR _ => now apply IZR_le
  | |- 0 < IZR _ => now apply IZR_lt
  | H : 0 <= ?x |- 0 <= ?x => exact H
  end.
Ltac by_coefficients := apply Rminus_le_0; field_simplify; [positive_terms | lra ..].

(** The hypothesis of [below_above] at the edge, for j and l that lie evenly about a. *)
Definition loss_ratio (gamma K : R) : Prop :=
  forall a b j l, 0 <= j -> j + l = a + a -> a + 2 <= l <= a + 1 + b ->
  1 - step_up (a + 1 + b) (a / (b + gamma)) l <= K * (1 - step_down (a + 1 + b) (a / (b + gamma)) j).

Lemma loss_ratios : loss_ratio (3 / 2) 2 /\ loss_ratio (5 / 2) (10 / 3).
Proof.
  split; intros a b j l Hj Hsum Hl; unfold step_up, step_down.
  all: assert (exists i r, 0 <= i /\ 0 <= r /\ a = j + i + 2 /\ b = i + r + 1 /\ l = j + 2 * i + 4)
         as (i & r & Hi & Hr & -> & -> & ->) by (exists (l - a - 2), (a + 1 + b - l); lra).
  all: by_coefficients.
Qed.

(** The conditions of [share], for T_1, T_2 and T_3. *)
Lemma conditions_1 a b :
  (1 <= a /\ 7 <= b) \/ (2 <= a /\ 2 <= b) \/ (5 <= a /\ 1 <= b) ->
  share_conditions 2 0 top (a + 1 + b) (a / (b + 3 / 2)) a.
Proof.
  unfold share_conditions, step_up, step_down, top.
  intros [H|[H|H]]; [shift a 1; shift b 7 | shift a 2; shift b 2 | shift a 5; shift b 1].
  all: split; [|right]; by_coefficients.
Qed.

Lemma conditions_2 a b : 1 <= a -> 1 <= b -> share_conditions 2 (1 / 2) (1 / 10) (a + 1 + b) (a / (b + 3 / 2)) a.
Proof.
  unfold share_conditions, step_up, step_down. intros Ha Hb. shift a 1. shift b 1. split; [|right]; by_coefficients.
Qed.

Lemma conditions_3 a b :
  a = 1 \/ 2 <= a -> b = 1 \/ 2 <= b -> share_conditions (10 / 3) (1 / 2) top (a + 1 + b) (a / (b + 5 / 2)) a.
Proof.
  unfold share_conditions, step_up, step_down, top. intros Ha [->|Hb].
  - shift a 1. split; [by_coefficients | lra].
  - shift b 2. destruct Ha as [->|Ha]; [|shift a 2]; (split; [|right]); by_coefficients.
Qed.

(** * Large n *)

(** [share], at the edge. *)
Lemma share_at_edge gamma K w alpha a b :
  0 < gamma -> 1 <= K -> 0 <= alpha -> (1 <= a)%nat -> (1 <= b)%nat -> loss_ratio gamma K ->
  share_conditions K w alpha (INR a + 1 + INR b) (INR a / (INR b + gamma)) (INR a) ->
  let t := edge (S a + b) (S a) gamma in alpha <= F (S a + b) (S (S a)) t + w * P (S a + b) (S a) t.
Proof.
  intros Hgamma HK Halpha Ha Hb Hratio Hconditions.
  apply share with K; [apply edge_inside | ..]; try assumption; try lia; rewrite edge_odds, plus_INR, S_INR by lra.
  - intros j l Hsum%(f_equal INR) [Hlow%le_INR Hhigh%le_INR]. rewrite !plus_INR, ?S_INR in *. simpl in Hlow.
    apply Hratio; [apply pos_INR | lra ..].
  - exact Hconditions.
Qed.

(** From n and m to a and b, and from whole numbers to reals. *)
Lemma gap_split n m : (2 <= m < n)%nat -> exists a b, (1 <= a /\ 1 <= b /\ m = S a /\ n = S a + b)%nat.
Proof. exists (m - 1)%nat, (n - m)%nat. lia. Qed.

Lemma at_least_real c x : (c <= x)%nat -> IZR (Z.of_nat c) <= INR x.
Proof. rewrite <- INR_IZR_INZ. apply le_INR. Qed.

Lemma one_or_more x : (1 <= x)%nat -> INR x = 1 \/ 2 <= INR x.
Proof. intros [|y Hy]; [now left | right; apply (at_least_real 2); lia]. Qed.

(** Above n = 8, (L1) has no exceptions. *)
Lemma L1_large n m : (2 <= m < n)%nat -> (8 < n)%nat -> top <= F n (S m) (edge n m (3 / 2)).
Proof.
  intros (a & b & Ha & Hb & -> & ->)%gap_split Hn.
  eapply Rle_trans; [apply (share_at_edge (3 / 2) 2 0 top a b) | lra]; try assumption; try (unfold top; lra).
  - apply loss_ratios.
  - apply conditions_1. assert (Hcases : ((1 <= a /\ 7 <= b) \/ (2 <= a /\ 2 <= b) \/ (5 <= a /\ 1 <= b))%nat) by lia.
    destruct Hcases as [H|[H|H]]; destruct H as [Hx%at_least_real Hy%at_least_real]; simpl in Hx, Hy; lra.
Qed.

(** The last gap has no tail above it. *)
Lemma L2_last n : (8 < n)%nat -> 1 / 10 <= mid n n (edge n n (3 / 2)).
Proof.
  intros Hn. pose proof (edge_inside n n (3 / 2) ltac:(lia) ltac:(lra)) as Hinside.
  rewrite mid_split, F_none by lia. destruct n as [|[|j]]; try lia.
  pose proof (edge_odds (S j) 0 (3 / 2) ltac:(lra)) as Hodds. rewrite Nat.add_0_r in Hodds.
  pose proof (last_share (S (S j)) _ Hinside j eq_refl) as Hshare. pose proof (P_pos (S (S j)) (S (S j)) _ Hinside).
  rewrite Hodds, !S_INR in Hshare. unfold step_down in Hshare. simpl INR in Hshare.
  assert (Hj : 7 <= INR j) by (apply (at_least_real 7); lia). revert Hshare Hj. generalize (INR j). intros x Hshare Hx.
  replace (x / _ / _) with (x / (x + 1) / 2) in Hshare by (field; lra).
  assert (Hdown : x / (x + 1) < 1) by (apply Rlt_div_l; lra).
  replace (1 + _ * _) with (13 / 4 + 3 / 2 * ((x + 2) / (x + 1))) in Hshare by (field; lra).
  assert (Hsmall : (x + 2) / (x + 1) <= 8 / 7) by (apply Rle_div_l; lra).
  specialize (Hshare ltac:(lra)). nra.
Qed.

(** * Small n *)

(** The edge, as a fraction. *)
Definition edgeQ (n m : nat) (gamma : Q) : Q := (natQ m - 1) / (natQ n - 1 + gamma).

Lemma Q2R_edge n m gamma : Q2R (edgeQ n m gamma) = edge n m (Q2R gamma).
Proof. unfold edgeQ. now rewrite Q2R_quotient, Q2R_plus, !Q2R_minus, !Q2R_nat, RMicromega.Q2R_1. Qed.

(** A test of a pair (n, m) that is run on all of them up to 8. *)
Lemma small_pairs (test : nat -> nat -> bool) n m :
  (2 <= m < n)%nat -> (n <= 8)%nat ->
  forallb (fun n => forallb (test n) (seq 2 (n - 2))) (seq 0 9) = true -> test n m = true.
Proof.
  intros Hm Hn Hall. rewrite forallb_forall in Hall. specialize (Hall n ltac:(apply in_seq; lia)).
  rewrite forallb_forall in Hall. apply Hall, in_seq. lia.
Qed.

Lemma by_fractions x y : Qle_bool x y = true -> Q2R x <= Q2R y.
Proof. intros H. apply Qle_Rle, Qle_bool_iff, H. Qed.

(** * The inequalities *)

(** T_0 is at least T_1, since the tail rises with t. *)
Lemma L0 n m : (2 <= m < n)%nat -> top <= F n (S m) (edge n m 0).
Proof.
  intros Hm. destruct (le_lt_dec n 8) as [Hn|Hn].
  - rewrite <- RMicromega.Q2R_0, <- Q2R_edge, <- Q2R_F by lia. apply (by_fractions topQ).
    now apply (small_pairs (fun n m => Qle_bool topQ (FQ n (S m) (edgeQ n m 0)))).
  - apply Rle_trans with (1 := L1_large n m Hm Hn).
    pose proof (edge_inside n m (3 / 2) ltac:(lia) ltac:(lra)) as Hinside.
    apply Rlt_le, F_rises; [lia | lra | ..]; destruct Hm as [Hlow%le_INR Hhigh%lt_INR]; simpl in Hlow.
    + apply Rmult_lt_compat_l; [|apply Rinv_lt_contravar; [apply Rmult_lt_0_compat|]]; lra.
    + apply Rle_div_l; lra.
Qed.

(** (L1) fails at five pairs with n <= 5, where the mean from 0 serves instead. *)
Lemma L1 n m :
  (2 <= m < n)%nat -> top <= F n (S m) (edge n m (3 / 2)) \/ top <= mu n m 0 (edge n m (3 / 2)).
Proof.
  intros Hm. destruct (le_lt_dec n 8) as [Hn|Hn]; [|left; now apply L1_large].
  pose proof (edge_inside n m (3 / 2) ltac:(lia) ltac:(lra)) as Hinside.
  change (3 / 2) with (Q2R (3 # 2)) in *. rewrite <- Q2R_edge in *. rewrite <- Q2R_F, <- Q2R_mu by (lia || lra).
  set (test n m := let t := edgeQ n m (3 # 2) in
                   (Qle_bool topQ (FQ n (S m) t) || Qle_bool topQ (muQ n m t))%bool).
  assert (Htest : test n m = true) by now apply small_pairs.
  apply Bool.orb_prop in Htest. destruct Htest as [H%by_fractions|H%by_fractions]; [left | right]; exact H.
Qed.

(** (L2) fails only for the last gap of n <= 4. *)
Lemma L2 n m : (2 <= m <= n)%nat -> (m < n \/ 5 <= n)%nat -> 1 / 10 <= mid n m (edge n m (3 / 2)).
Proof.
  intros Hm Hn. destruct (Nat.eq_dec m n) as [->|Hne].
  - destruct (le_lt_dec n 8) as [Hsmall|Hlarge]; [|now apply L2_last].
    change (3 / 2) with (Q2R (3 # 2)). rewrite <- Q2R_edge, <- Q2R_mid by lia. apply (by_fractions (1 # 10)).
    assert (n = 5 \/ n = 6 \/ n = 7 \/ n = 8)%nat as [->|[->|[->| ->]]] by lia; now vm_compute.
  - rewrite mid_split by lia. destruct (gap_split n m ltac:(lia)) as (a & b & Ha & Hb & -> & ->).
    apply share_at_edge with 2; try assumption; try lra; [apply loss_ratios|].
    apply conditions_2; now apply (at_least_real 1).
Qed.

(** (L3) has no exceptions. *)
Lemma L3 n m : (2 <= m < n)%nat -> top <= mid n m (edge n m (5 / 2)).
Proof.
  intros (a & b & Ha & Hb & -> & ->)%gap_split. rewrite mid_split by lia.
  apply share_at_edge with (10 / 3); try assumption; try (unfold top; lra); [apply loss_ratios|].
  apply conditions_3; now apply one_or_more.
Qed.

(** Like (L1), at (m - 1)/n. This has no exceptions before the last two gaps. *)
Lemma L1_inner n m : (2 <= m)%nat -> (S m < n)%nat -> top <= F n (S m) (edge n m 1).
Proof.
  intros Hm Hinner. destruct (le_lt_dec n 8) as [Hn | Hn].
  - rewrite <- RMicromega.Q2R_1, <- Q2R_edge, <- Q2R_F by lia. apply (by_fractions topQ).
    set (test n m := ((n =? S m)%nat || Qle_bool topQ (FQ n (S m) (edgeQ n m 1)))%bool).
    assert (Htest : test n m = true) by (apply small_pairs; [lia | lia | now vm_compute]).
    apply Bool.orb_prop in Htest. destruct Htest as [Hlast%Nat.eqb_eq | Hpassed]; [lia | exact Hpassed].
  - apply Rle_trans with (1 := L1_large n m ltac:(lia) Hn).
    pose proof (edge_inside n m (3 / 2) ltac:(lia) ltac:(lra)). pose proof (edge_inside n m 1 ltac:(lia) ltac:(lra)).
    apply Rlt_le, F_rises; [lia | lra | | lra]. apply le_INR in Hm. apply lt_INR in Hn. simpl in Hm, Hn.
    apply Rmult_lt_compat_l; [| apply Rinv_lt_contravar; [apply Rmult_lt_0_compat |]]; lra.
Qed.
