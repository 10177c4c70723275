(** Section 4 of docs/every-n.md: Proposition 4. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Shape Gap GapP Places MidP.
Open Scope R_scope.

(** At a gap's start, the mid-p tail lies half a drop above F_m. *)
Lemma mid_at_start n m t : (1 <= m <= n)%nat -> mid n (m - 1) t = F n m t + P n (m - 1) t / 2.
Proof. intros Hm; rewrite mid_split by lia; replace (S (m - 1)) with m by lia; field. Qed.

(** The order of two mid-p tails gives the order of their places. *)
Lemma mid_le_inv n m a b : (1 <= m <= n)%nat -> a <= 1 -> 0 <= b -> mid n m a <= mid n m b -> a <= b.
Proof.
  intros Hm Ha Hb Hmid; apply Rnot_lt_le; intros Hba.
  pose proof (mid_rises n m b a Hm Hb Hba Ha); lra.
Qed.

(** A gap that ends at M_m has mean alpha, less the excess of theta over 1/2 as a share of the drop. *)
Lemma mu_to_mid n m a b :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b < 1 ->
  mu n m a b = mid n m b - (on_gap theta n m a b - 1 / 2) * P n m b.
Proof.
  intros Hm Ha Hab Hb; generalize (share_at_end n m a b Hm Ha Hab Hb); rewrite mid_split, (F_step n m) by lia; lra.
Qed.

(** The first gap is correct at every level. *)
Lemma first_gap_correct n b : (1 <= n)%nat -> 0 < b < 1 -> mu n 1 0 b <= mid n 1 b.
Proof.
  intros Hn Hb; rewrite mu_to_mid by (lia || lra).
  pose proof (first_share n b Hn Hb); pose proof (P_pos n 1 b Hb); nra.
Qed.

(** For a later gap, which ends at b = M_m, it is enough that the mean be at most alpha from some t >= M_(m-1). *)
Definition late_start (n m : nat) (b t : R) : Prop :=
  0 < t < b /\ mid n m b <= mid n (m - 1) t /\ mu n m t b <= mid n m b.

Lemma late_start_suffices n m a b t :
  (2 <= m <= n)%nat -> 0 <= a <= 1 -> b <= 1 -> mid n (m - 1) a = mid n m b -> late_start n m b t ->
  mu n m a b <= mid n m b.
Proof.
  intros Hm Ha Hb Hlevel (Ht & Hlate & Hmean).
  assert (Hat : a <= t) by (apply (mid_le_inv n (m - 1)); lia || lra).
  destruct Hat as [Hat | ->]; [|exact Hmean].
  apply Rle_trans with (2 := Hmean), Rlt_le, mu_rises_with_start; lia || lra.
Qed.

(** For m >= 2, some gap that ends at M_m has mean alpha: from 0 the mean is less, as theta > 1/2 there. *)
Lemma exact_start n m b : (2 <= m <= n)%nat -> 0 < b < 1 -> exists t, 0 < t < b /\ mu n m t b = mid n m b.
Proof.
  intros Hm Hb; pose proof (P_pos n m b Hb) as Hdrop.
  apply start_exists; try (lia || lra); split.
  - assert (Htwo : 2 <= INR m) by (apply (le_INR 2); lia).
    assert (Htheta : 1 / 2 < on_gap theta n m 0 b).
    { apply Rlt_le_trans with (INR m / (INR m + 1)); [apply -> Rlt_div_r; lra | apply share_from_0; lia || lra]. }
    rewrite mu_to_mid by (lia || lra); nra.
  - rewrite mid_split, (F_step n m) by lia; lra.
Qed.

(** Where (L2) holds, that gap meets H(1.5), and (P) says that it starts after M_(m-1). *)
Lemma late_start_by_P n m b :
  (2 <= m <= n)%nat -> 0 < b < 1 -> mid n m b <= mid n m (edge n m (3 / 2)) -> exists t, late_start n m b t.
Proof.
  intros Hm Hb Hplace; destruct (exact_start n m b Hm Hb) as (t & Ht & Hmean).
  assert (Hedge : b <= edge n m (3 / 2)).
  { apply (mid_le_inv n m); try (lia || lra).
    apply Rlt_le, edge_inside; [lia | lra]. }
  assert (Htheta : on_gap theta n m t b = 1 / 2).
  { rewrite mu_to_mid in Hmean by (lia || lra); pose proof (P_pos n m b Hb); nra. }
  assert (Hlambda : on_gap lambda n m t b < 1 / 2).
  { apply P_inequality; [lia | apply gap_x; lra | apply gap_y; lra | | exact Htheta].
    apply H_of_end; exact Hedge || lia || lra. }
  exists t; repeat split; try lra.
  rewrite mid_at_start, (share_at_start n m t b), Hmean by (lia || lra).
  assert (0 < P n (m - 1) t) by (apply P_pos; lra); nra.
Qed.

(** In the last gap F_n is t^n, so the two mid-p tails are explicit. *)
Lemma mid_last n t : mid n n t = t ^ n / 2.
Proof. unfold mid; rewrite F_last, F_none by lia; field. Qed.

Lemma mid_before_last n t : (1 <= n)%nat -> 0 < t -> mid n (n - 1) t = t ^ n * (1 + INR n * (1 - t) / (2 * t)).
Proof.
  intros Hn Ht; assert (Hnn : (1 <= n <= n)%nat) by lia.
  assert (Hend : P n n t = t ^ n) by (rewrite <- F_last, (F_step n n), F_none by lia; ring).
  pose proof (drop_at_start n n t Hnn) as Hstart; rewrite Nat.sub_diag, Rplus_0_l, Rmult_1_l in Hstart.
  rewrite mid_at_start, F_last, Hstart by assumption.
  replace (f n n t) with (INR n * P n n t / t) by (rewrite drop_at_end by assumption; field; lra).
  rewrite Hend; field; lra.
Qed.

(** So r b is a late start there if two polynomial inequalities hold. *)
Lemma late_start_by_ratio n b r :
  (1 <= n)%nat -> 0 < b -> 0 < r < 1 ->
  r * b <= r ^ n * (2 * r * b + INR n * (1 - r * b)) -> 2 * (1 - r ^ S n) <= (INR n + 1) * (1 - r) ->
  late_start n n b (r * b).
Proof.
  intros Hn Hb Hr Hlate Hmean.
  assert (Ht : 0 < r * b < b) by nra.
  pose proof (pow_lt b n Hb) as Hpower; pose proof (pos_INR n) as Hn0.
  split; [exact Ht | split]; apply Rminus_le_0.
  - rewrite mid_last, mid_before_last, Rpow_mult_distr by easy.
    replace (_ - _) with (b ^ n * (r ^ n * (2 * r * b + INR n * (1 - r * b)) - r * b) / (2 * (r * b))) by (field; lra).
    apply Rdiv_le_0_compat; [apply Rmult_le_pos|]; lra.
  - rewrite mid_last, mu_last, Rpow_mult_distr, S_INR by easy.
    replace (_ - _) with (b ^ n * ((INR n + 1) * (1 - r) - 2 * (1 - r ^ S n)) / (2 * (INR n + 1) * (1 - r)))
      by (simpl; field; lra).
    apply Rdiv_le_0_compat; [apply Rmult_le_pos | apply Rmult_lt_0_compat]; lra.
Qed.

(** The three last gaps that (L2) leaves out end below 0.67, and r = 0.35, 0.52 and 0.6 serve for them. *)
Lemma late_start_small n b : (2 <= n <= 4)%nat -> 0 < b < 1 -> mid n n b <= 1 / 10 -> exists t, late_start n n b t.
Proof.
  intros Hn Hb Hlevel.
  assert (Hcases : (n = 2 \/ n = 3 \/ n = 4)%nat) by lia.
  assert (Hend : b <= 67 / 100).
  { apply (mid_le_inv n n); try (lia || lra).
    rewrite (mid_last n (67 / 100)); destruct Hcases as [-> | [-> | ->]]; lra. }
  destruct Hcases as [-> | [-> | ->]]; [exists (35 / 100 * b) | exists (52 / 100 * b) | exists (6 / 10 * b)];
    apply late_start_by_ratio; simpl; lia || lra.
Qed.

(** So every gap after the first is correct, for alpha up to 0.1. *)
Lemma later_gap_correct n m a b :
  (2 <= m <= n)%nat -> 0 <= a <= 1 -> 0 < b < 1 -> mid n (m - 1) a = mid n m b -> mid n m b <= 1 / 10 ->
  mu n m a b <= mid n m b.
Proof.
  intros Hm Ha Hb Hlevel Halpha.
  assert (Hstart : exists t, late_start n m b t).
  { assert (Hcases : ((m < n \/ 5 <= n) \/ m = n /\ n <= 4)%nat) by lia.
    destruct Hcases as [Husual | [-> Hsmall]].
    - apply late_start_by_P; try assumption; pose proof (L2 n m Hm Husual); lra.
    - apply late_start_small; lia || lra. }
  destruct Hstart as [t Ht]; apply (late_start_suffices n m a b t); assumption || lra.
Qed.

(** The M_m form a locally correct chain. *)
Lemma midp_chain n alpha u : (1 <= n)%nat -> alpha <= 1 / 10 -> midp alpha n u -> correct_chain alpha n (mirror n u).
Proof.
  intros Hn Halpha Hu.
  assert (Hzero : mirror n u 0 = 0) by (unfold mirror; rewrite Nat.sub_0_r, (proj1 Hu); ring).
  split; [exact Hzero | ..].
  - exact (midp_mirror_rises n alpha u Hu).
  - apply (midp_mirror n alpha u n Hu); lia.
  - intros m Hm; destruct (midp_mirror n alpha u m Hu Hm) as [Hb Hend]; rewrite <- Hend.
    destruct (Nat.eq_dec m 1) as [-> | Hlater].
    + simpl Nat.sub; rewrite Hzero; now apply first_gap_correct.
    + destruct (midp_mirror n alpha u (m - 1) Hu) as [Ha Hstart]; [lia|].
      apply later_gap_correct; lia || lra.
Qed.

(** Proposition 4: the mid-p limits exist, and are locally correct in both tails. *)
Theorem midp_is_correct : proposition_4.
Proof.
  intros n alpha Hn Halpha; split.
  - apply midp_exists; [exact Hn | lra].
  - intros u Hu.
    assert (Hlower : lower (correct alpha) n (mirror n u)) by now apply lower_correct, midp_chain.
    split; [apply upper_mirror|]; exact Hlower.
Qed.
