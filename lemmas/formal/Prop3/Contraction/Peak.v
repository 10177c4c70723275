(** Lemma 3 of docs/proposition-3.md: the tail at (m - 1)/(n + 2), the peak, where (1 - t)^3 f_m(t) is greatest. *)

From Coq Require Import Arith Reals Lra Lia.
From LCC Require Import Tails Mills Places.
Open Scope R_scope.

(** Put a = m - 2 and b = n - m, so that the odds at the peak are (a + 1)/(b + 3). For m >= 3 we use [share], with
    K = 7/3. This is its hypothesis on the masses at j and l, which lie evenly about a. It needs l to be whole: the
    first step is taken apart from the rest. *)
Lemma peak_loss_ratio a b j l : 0 <= j -> j + l = a + a -> l = a + 2 \/ a + 3 <= l <= a + 2 + b -> 1 <= b ->
  1 - step_up (a + 2 + b) ((a + 1) / (b + 3)) l <= 7 / 3 * (1 - step_down (a + 2 + b) ((a + 1) / (b + 3)) j).
Proof.
  intros Hj Hsum [-> | Hl] Hb; unfold step_up, step_down.
  - replace a with (j + 2) by lra. shift b 1. by_coefficients.
  - assert (exists i r, 0 <= i /\ 0 <= r /\ a = j + i + 3 /\ b = i + r + 1 /\ l = j + 2 * i + 6)
      as (i & r & Hi & Hr & -> & -> & ->) by (exists (l - a - 3), (a + 2 + b - l); lra).
    by_coefficients.
Qed.

(** And these are its conditions. *)
Lemma peak_conditions a b :
  1 <= a -> 1 <= b -> share_conditions (7 / 3) (- 135 / 1000) top (a + 2 + b) ((a + 1) / (b + 3)) a.
Proof.
  unfold share_conditions, step_up, step_down, top. intros Ha Hb. shift a 1. shift b 1.
  split; [| right]; by_coefficients.
Qed.

(** For m = 2, the masses P_2 and P_3 are enough of the tail. Measure them, and P_1, by P_0. *)
Lemma second_tail_at_peak n t :
  (3 <= n)%nat -> 0 < t < 1 -> t / (1 - t) = 1 / (INR n + 1) -> top <= F n 2 t - 135 / 1000 * P n 1 t.
Proof.
  intros Hn Ht Hodds. pose (up j := step_up (INR n) (t / (1 - t)) (INR j)).
  assert (Hmargin : top * (1 + up 0%nat) + 135 / 1000 * up 0%nat <= (1 - top) * up 0%nat * up 1%nat * (1 + up 2%nat)).
  { unfold up, step_up, top. rewrite Hodds. generalize (at_least_real 3 n Hn). generalize (INR n). clear.
    simpl. intros size Hsize. shift size 3. by_coefficients. }
  apply (Rmult_le_compat_l _ _ _ (P_nonneg n 0 t ltac:(lra))) in Hmargin.
  pose proof (F_all n t) as Htotal. pose proof (F_range n 4 t ltac:(lra)) as Hrest.
  rewrite (F_step n 0), (F_step n 1) in Htotal by lia.
  rewrite (F_step n 2), (F_step n 3), (P_up n t Ht 2), (P_up n t Ht 1), (P_up n t Ht 0) in * by lia.
  unfold up, top in *. lra.
Qed.

(** Lemma 3. At the peak, the tail exceeds every usual alpha, with 0.135 of a mass to spare. *)
Lemma tail_at_peak n m : (2 <= m < n)%nat -> top <= F n m (edge n m 3) - 135 / 1000 * P n (m - 1) (edge n m 3).
Proof.
  intros Hm. pose proof (edge_inside n m 3 ltac:(lia) ltac:(lra)) as Hinside.
  destruct (gap_split n m Hm) as ([| a] & b & Ha & Hb%(le_INR 1) & -> & ->); [lia |]. simpl in Hb.
  pose proof (edge_odds (S a) b 3 ltac:(lra)) as Hodds. cbv zeta in Hodds. rewrite S_INR in Hodds.
  set (n := (S (S a) + b)%nat) in *. set (t := edge _ _ _) in *. change (S (S a) - 1)%nat with (S a).
  assert (Hn : INR n = INR a + 2 + INR b) by (unfold n; rewrite plus_INR, !S_INR; ring).
  destruct (Nat.eq_dec a 0) as [-> | Hpos].
  - apply second_tail_at_peak; [lia | exact Hinside |]. rewrite Hodds, Hn. simpl. field. lra.
  - eapply Rle_trans; [apply (share n t Hinside (7 / 3) (- 135 / 1000) top a) | lra];
      try (unfold top; lra); try lia; rewrite Hodds, Hn.
    + intros j l Hsum%(f_equal INR) [Hlow Hhigh%le_INR]. rewrite !plus_INR in Hsum.
      apply peak_loss_ratio; [apply pos_INR | lra | | lra].
      destruct (Nat.eq_dec l (a + 2)) as [-> | Hne]; [left; rewrite plus_INR; simpl; lra | right].
      pose proof (le_INR (a + 3) l ltac:(lia)) as Hnext. rewrite plus_INR in Hnext. simpl in Hnext. lra.
    + apply peak_conditions; [apply (le_INR 1); lia | lra].
Qed.
