(** The Mills ratios of the binomial: each tail of Y, measured by its first term. One ratio bounds the other,
    so a tail that starts near the mode holds a fixed share of the whole, however large n is. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails.
Open Scope R_scope.

(** P_{j+1}/P_j and P_{j-1}/P_j, where the odds are t/(1 - t). *)
Definition step_up (n odds j : R) : R := (n - j) / (j + 1) * odds.
Definition step_down (n odds j : R) : R := j / (n + 1 - j) / odds.

(** The two conditions under which [share] puts F_{a+2} + w P_{a+1} at or above alpha. In units of P_a, the margin is
    at least a linear function of the Mills ratio at a + 2. It must not be negative at 1; and it must not fall, unless
    the tail has a single term, so that the ratio is 1. *)
Definition share_conditions (K w alpha n odds a : R) : Prop :=
  let up := step_up n odds in
  let down := step_down n odds in
  let slope := (1 - alpha) * up a * up (a + 1) - alpha * K * down a * down (a - 1) in
  0 <= slope + (w - alpha) * up a - alpha * (1 + down a) /\ (n = a + 2 \/ 0 <= slope).

Section Ratios.

Variables (n : nat) (t : R).
Hypothesis inside : 0 < t < 1.

Let odds := t / (1 - t).
Let up (j : nat) := step_up (INR n) odds (INR j).
Let down (j : nat) := step_down (INR n) odds (INR j).

(** Pr(Y <= j) and Pr(Y >= j), over Pr(Y = j). *)
Definition below (j : nat) : R := (1 - F n (S j) t) / P n j t.
Definition above (j : nat) : R := F n j t / P n j t.

Let mass_pos j : 0 < P n j t := P_pos n j t inside.

(** The odds are positive, so neither step is negative. *)
Lemma odds_pos : 0 < odds.
Proof. apply Rdiv_lt_0_compat; lra. Qed.

Lemma up_nonneg j : (j <= n)%nat -> 0 <= up j.
Proof.
  intros Hj%le_INR. pose proof (pos_INR j). pose proof odds_pos.
  apply Rmult_le_pos; [apply Rdiv_le_0_compat|]; lra.
Qed.

Lemma down_nonneg j : (j <= n)%nat -> 0 <= down j.
Proof.
  intros Hj%le_INR. pose proof (pos_INR j).
  apply Rdiv_le_0_compat; [apply Rdiv_le_0_compat; lra | apply odds_pos].
Qed.

(** The masses are log-concave. *)
Lemma down_rises j : (j < n)%nat -> down j <= down (S j).
Proof.
  intros Hj%lt_INR. pose proof (pos_INR j). unfold down, step_down. rewrite S_INR.
  apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat, odds_pos|].
  apply Rmult_le_compat; [lra | apply Rlt_le, Rinv_0_lt_compat | | apply Rinv_le_contravar]; lra.
Qed.

(** Each mass, from its neighbour. *)
Lemma P_up j : (j < n)%nat -> P n (S j) t = up j * P n j t.
Proof.
  intros Hj. pose proof (pos_INR j).
  pose proof (drop_at_end n (S j) t ltac:(lia)) as Hend.
  pose proof (drop_at_start n (S j) t ltac:(lia)) as Hstart.
  replace (S j - 1)%nat with j in Hstart by lia. rewrite minus_INR in Hstart by lia. rewrite S_INR in *.
  apply Rmult_eq_reg_l with ((INR j + 1) * (1 - t)); [|nra].
  transitivity (t * ((1 - t) * f n (S j) t)); [nra|].
  rewrite <- Hstart. unfold up, step_up, odds. field. lra.
Qed.

Lemma P_down j : (j < n)%nat -> P n j t = down (S j) * P n (S j) t.
Proof.
  intros Hj. rewrite P_up by exact Hj. apply lt_INR in Hj. pose proof (pos_INR j). pose proof odds_pos.
  unfold up, down, step_up, step_down. rewrite S_INR. field. lra.
Qed.

(** Each Mills ratio, from the next one out. *)
Lemma below_0 : below 0 = 1.
Proof.
  unfold below. rewrite <- (F_all n t) at 1. rewrite (F_step n 0) by lia. field. apply Rgt_not_eq, mass_pos.
Qed.

Lemma above_last : above n = 1.
Proof. unfold above. rewrite F_step, F_none by lia. field. apply Rgt_not_eq, mass_pos. Qed.

Lemma below_step j : (j < n)%nat -> below (S j) = 1 + down (S j) * below j.
Proof.
  intros Hj. pose proof (mass_pos j) as Hpos. pose proof (mass_pos (S j)).
  unfold below. rewrite (F_step n (S j)) by lia. rewrite (P_down j Hj) in *. field. split; nra.
Qed.

Lemma above_step j : (j < n)%nat -> above j = 1 + up j * above (S j).
Proof.
  intros Hj. pose proof (mass_pos j). pose proof (mass_pos (S j)) as Hpos.
  unfold above. rewrite (F_step n j) by lia. rewrite (P_up j Hj) in *. field. split; nra.
Qed.

(** Their least values. *)
Lemma below_nonneg j : 0 <= below j.
Proof. pose proof (F_range n (S j) t). apply Rdiv_le_0_compat; [lra | apply mass_pos]. Qed.

Lemma above_ge_1 j : (j <= n)%nat -> 1 <= above j.
Proof.
  intros Hj. pose proof (F_range n (S j) t). unfold above. rewrite F_step by exact Hj.
  apply Rle_div_r; [apply mass_pos | lra].
Qed.

(** The lower tail is at most a geometric series. *)
Lemma below_geometric j : (j <= n)%nat -> (1 - down j) * below j <= 1.
Proof.
  induction j as [|j IH]; intros Hj.
  - rewrite below_0. pose proof (down_nonneg 0 Hj). lra.
  - assert (Hnext : (1 - down (S j)) * below j <= 1).
    { specialize (IH ltac:(lia)). pose proof (down_rises j Hj). pose proof (below_nonneg j). nra. }
    rewrite below_step by exact Hj. pose proof (down_nonneg (S j) Hj). nra.
Qed.

(** Walk down from j and up from l together. If at each step the masses going up lose at most K times the fraction
    that those going down lose, then the lower Mills ratio is at most K times the upper. *)
Lemma below_above K j l :
  1 <= K -> (j <= l <= n)%nat ->
  (forall j' l', (j' + l' = j + l)%nat -> (l <= l' <= n)%nat -> 1 - up l' <= K * (1 - down j')) ->
  below j <= K * above l.
Proof.
  intros HK. revert l. induction j as [|j IH]; intros l Hl Hloss.
  - rewrite below_0. pose proof (above_ge_1 l ltac:(lia)). nra.
  - assert (Hrest : K + up l * below j <= K * above l).
    { destruct (Nat.eq_dec l n) as [->|Hne].
      - rewrite above_last. unfold up, step_up. lra.
      - assert (Hnext : below j <= K * above (S l)) by (apply IH; [|intros; apply Hloss]; lia).
        rewrite above_step by lia. pose proof (up_nonneg l ltac:(lia)). nra. }
    assert (Hseries : (1 - down (S j)) * below j <= 1).
    { pose proof (below_geometric j ltac:(lia)). pose proof (down_rises j ltac:(lia)).
      pose proof (below_nonneg j). nra. }
    specialize (Hloss (S j) l eq_refl ltac:(lia)). apply (Rmult_le_compat_r _ _ _ (below_nonneg j)) in Hloss.
    rewrite below_step by lia. clear IH. nra.
Qed.

(** Take the three masses around a exactly, and compare the two tails beyond them. *)
Lemma share K w alpha a :
  1 <= K -> 0 <= alpha -> (1 <= a)%nat -> (a + 2 <= n)%nat ->
  (forall j l, (j + l = a + a)%nat -> (a + 2 <= l <= n)%nat -> 1 - up l <= K * (1 - down j)) ->
  share_conditions K w alpha (INR n) odds (INR a) -> alpha <= F n (S (S a)) t + w * P n (S a) t.
Proof.
  intros HK Halpha Ha Hn Hloss Hconditions. set (y := above (S (S a))).
  assert (Hy : 1 <= y) by (apply above_ge_1; lia).
  assert (Hlower : below a <= 1 + down a * (1 + down (a - 1) * (K * y))).
  { destruct a as [|j]; [lia|]. replace (S j - 1)%nat with j by lia. rewrite below_step by lia.
    apply Rplus_le_compat_l, Rmult_le_compat_l; [apply down_nonneg; lia|]. destruct j as [|j].
    - rewrite below_0. unfold down, step_down. simpl. lra.
    - rewrite below_step by lia. apply Rplus_le_compat_l, Rmult_le_compat_l; [apply down_nonneg; lia|].
      apply below_above; [exact HK | | intros; apply Hloss]; lia. }
  assert (Hupper : F n (S (S a)) t = y * P n (S (S a)) t) by (unfold y, above; field; apply Rgt_not_eq, mass_pos).
  assert (Htotal : below a * P n a t + P n (S a) t + F n (S (S a)) t = 1).
  { unfold below. rewrite (F_step n (S a)) by lia. field. apply Rgt_not_eq, mass_pos. }
  assert (Hmargin : alpha * (below a + up a + y * up a * up (S a)) <= y * up a * up (S a) + w * up a).
  { apply (Rmult_le_compat_l _ _ _ Halpha) in Hlower.
    unfold up, down in *. rewrite minus_INR in Hlower by exact Ha. rewrite S_INR. simpl INR in Hlower.
    destruct Hconditions as [Hstart [Hsingle|Hslope]].
    - assert (Hone : y = 1).
      { unfold y. replace (S (S a)) with n by (apply INR_eq; rewrite !S_INR; lra). apply above_last. }
      rewrite Hone in *. lra.
    - apply (Rmult_le_pos (y - 1)) in Hslope; lra. }
  apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (mass_pos a))) in Hmargin.
  rewrite <- (Rmult_1_r alpha), <- Htotal, Hupper, (P_up (S a)), (P_up a) by lia. lra.
Qed.

(** With no upper tail left, the geometric series alone bounds the last mass from below. *)
Lemma last_share j :
  n = S (S j) -> down j < 1 -> 1 <= (1 + down (S (S j)) * (1 + down (S j) / (1 - down j))) * P n n t.
Proof.
  intros Hn Hdown.
  assert (Htotal : below (S (S j)) * P n n t = 1).
  { rewrite <- Hn. unfold below. rewrite F_none by lia. field. apply Rgt_not_eq, mass_pos. }
  apply Rle_trans with (below (S (S j)) * P n n t); [lra|].
  apply Rmult_le_compat_r; [apply Rlt_le, mass_pos|]. rewrite 2!below_step by lia.
  do 2 (apply Rplus_le_compat_l, Rmult_le_compat_l; [apply down_nonneg; lia|]).
  apply Rmult_le_reg_l with (1 - down j); [lra|]. rewrite Rinv_r by lra. apply below_geometric. lia.
Qed.

End Ratios.
