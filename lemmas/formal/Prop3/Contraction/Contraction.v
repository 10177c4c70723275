(** The contraction of docs/proposition-3.md, from Lemmas 1, 4 and 5: two alpha-gaps are closer at their right ends. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Continued Distance Slope LastGap.
Open Scope R_scope.

(** Before the last gap, on the scale ln(1 - t), the right ends are closer than the left. Here [u, v] is the outer. *)
Lemma contraction n m alpha u v u' v' :
  (2 <= m < n)%nat -> 0 < alpha <= 5 / 100 -> alpha_gap n m alpha u v -> alpha_gap n m alpha u' v' -> u < u' ->
  narrow (S n - m) u v -> ln (1 - v') - ln (1 - v) < ln (1 - u) - ln (1 - u').
Proof.
  intros Hm Halpha Houter Hinner Hu Hnarrow. rewrite <- (Rmult_1_l (ln (1 - u) - _)).
  apply (slope_to_distance n m alpha); try assumption; [lia | lra | lra |].
  intros a b Hgap Ha Hb. rewrite Rmult_1_l. apply narrow_slope; try assumption.
  destruct Houter as [Horder _], Hgap as [Hab _].
  apply (narrow_inside (S n - m) _ u v); [lia | lra | lra | exact Hnarrow].
Qed.

(** Two narrow alpha-gaps, whichever is the outer, are no further apart at their right ends than at their left. *)
Lemma narrow_gaps_closer n m alpha u v u' v' :
  (2 <= m < n)%nat -> 0 < alpha <= 5 / 100 -> alpha_gap n m alpha u v -> alpha_gap n m alpha u' v' ->
  narrow (S n - m) u v -> narrow (S n - m) u' v' -> Rabs (ln (1 - v) - ln (1 - v')) <= Rabs (ln (1 - u) - ln (1 - u')).
Proof.
  intros Hm Halpha Hgap Hgap' Hnarrow Hnarrow'. pose proof (gap_order _ _ _ _ _ Hgap) as Horder.
  pose proof (gap_order _ _ _ _ _ Hgap') as Horder'.
  destruct (gaps_nest n m alpha u v u' v') as [[-> ->] | [[Hu Hv] | [Hu Hv]]]; try easy; [lia | ..].
  - rewrite !Rminus_eq_0. lra.
  - pose proof (contraction n m alpha u v u' v' Hm Halpha Hgap Hgap' Hu Hnarrow) as Hcloser.
    pose proof (ln_le (1 - v) (1 - v') ltac:(lra) ltac:(lra)) as Hsign. rewrite Rabs_left1, Rabs_pos_eq; lra.
  - pose proof (contraction n m alpha u' v' u v Hm Halpha Hgap' Hgap Hu Hnarrow') as Hcloser.
    pose proof (ln_le (1 - v') (1 - v) ltac:(lra) ltac:(lra)) as Hsign. rewrite Rabs_pos_eq, Rabs_left1; lra.
Qed.

(** In the last gap they may be further apart, but hardly. *)
Lemma last_contraction n alpha u v u' v' :
  (2 <= n)%nat -> 0 < alpha <= 5 / 100 -> alpha_gap n n alpha u v -> alpha_gap n n alpha u' v' -> 0 < u < u' ->
  alpha <= F n (n - 1) u ->
  (1 - 2 * alpha * INR n / (INR n + 1)) * (ln (1 - v') - ln (1 - v)) < ln (1 - u) - ln (1 - u').
Proof.
  intros Hn Halpha Houter Hinner Hu Hstart. set (factor := 1 - 2 * alpha * INR n / (INR n + 1)).
  assert (Hfactor : 0 < factor) by (pose proof (pos_INR n); apply Rgt_minus, Rlt_div_l; nra).
  assert (Hdivide : forall x y, factor * x < y <-> x < / factor * y).
  { intros x y. rewrite (Rmult_comm factor), (Rmult_comm (/ factor)). now apply Rlt_div_r. }
  apply Hdivide, (slope_to_distance n n alpha); try easy; [lia | now apply Rinv_0_lt_compat |].
  intros a b Hgap Ha Hb. pose proof (gap_order _ _ _ _ _ Hgap) as Hab.
  rewrite !Fc_right by lra. apply Hdivide, last_slope; try assumption; [lra |].
  apply Rle_trans with (1 := Hstart). rewrite <- !Fc_right by lra. apply Fc_no_fall; [lia | lra].
Qed.
