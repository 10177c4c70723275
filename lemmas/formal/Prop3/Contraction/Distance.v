(** Lemma 1 of docs/proposition-3.md: from a slope to a distance. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Calculus Tails Chains Implicit Continued.
Open Scope R_scope.

(** * A function that falls at each of its zeros *)

(** If it is not positive at x, it is negative just after; and if it is not negative, it is positive just before. *)
Lemma sign_nearby (g : R -> R) (x dg : R) : is_derive g x dg -> (g x = 0 -> dg < 0) ->
  locally x (fun w => (g x <= 0 -> x < w -> g w < 0) /\ (0 <= g x -> w < x -> 0 < g w)).
Proof.
  intros Hg Hfalls. assert (Hcontinuous : continuous g x) by (apply (ex_derive_continuous g); now exists dg).
  destruct (Rtotal_order (g x) 0) as [Hneg | [Hzero | Hpos]].
  - apply (filter_imp (fun w => g w < 0)); [intros w; lra | exact (Hcontinuous _ (open_lt 0 _ Hneg))].
  - destruct (slope_of_derive g x dg Hg) as (slope & Hslope & <- & Hchord).
    apply (filter_imp (fun w => slope w < 0)); [| exact (Hslope _ (open_lt 0 _ (Hfalls Hzero)))].
    intros w Hw. specialize (Hchord w). split; nra.
  - apply (filter_imp (fun w => 0 < g w)); [intros w; lra | now apply stays_positive].
Qed.

(** So from a zero it goes below 0, and stays there. Otherwise let x be the least upper bound of the points where it is
    negative. Either sign at x gives a contradiction. *)
Lemma falls_at_zeros (g g' : R -> R) (l : R) : 0 < l -> g 0 = 0 ->
  (forall w : R, 0 <= w <= l -> is_derive g w (g' w)) -> (forall w : R, 0 <= w <= l -> g w = 0 -> g' w < 0) -> g l < 0.
Proof.
  intros Hl Hstart Hg Hfalls. pose (negative w := 0 < w <= l /\ g w < 0).
  assert (Hnear := fun x Hx => sign_nearby g x (g' x) (Hg x Hx) (Hfalls x Hx)).
  assert (Hafter : forall x, 0 <= x < l -> g x <= 0 -> exists w, x < w /\ negative w).
  { intros x Hx Hsign. destruct (Hnear x ltac:(lra)) as [[d Hd] Hball].
    assert (exists w, x < w <= l /\ w < x + d) as (w & Hw)
      by (exists (Rmin l (x + d / 2)); unfold Rmin; destruct Rle_dec; lra).
    exists w. repeat split; try lra. apply (Hball w); [apply (Rabs_def1 (w - x)); simpl | ..]; lra. }
  destruct (Hafter 0) as (first & _ & Hfirst); [lra .. |].
  assert (Hbound : is_upper_bound negative l) by (intros w Hw; apply Hw).
  destruct (completeness negative) as (x & Hupper & Hleast); [now exists l | now exists first |].
  assert (Hx : 0 < x <= l) by (split; [apply Rlt_le_trans with first; [apply Hfirst |] |]; auto).
  destruct (Rlt_le_dec (g x) 0) as [Hsign | Hsign].
  - destruct (Req_dec x l) as [<- | Hne]; [exact Hsign |]. destruct (Hafter x) as (w & Hw & Hle%Hupper); lra.
  - destruct (Hnear x ltac:(lra)) as [[d Hd] Hball]. enough (x <= x - d) by lra.
    apply Hleast. intros w Hw. apply Rnot_lt_le. intros Hclose. destruct (Hupper w Hw) as [Hbefore | ->].
    + destruct Hw as [_ Hneg], (Hball w); [apply (Rabs_def1 (w - x)); simpl |]; lra.
    + destruct Hw as [_ Hneg]. lra.
Qed.

(** * Moving the ends of an interval *)

(** Where t is after the time w, if it moves at a steady speed on the scale ln(1 - t). *)
Definition slide (t speed w : R) : R := 1 - exp (ln (1 - t) + speed * w).

Lemma slide_0 t speed : t < 1 -> slide t speed 0 = t.
Proof. intros Ht. unfold slide. rewrite Rmult_0_r, Rplus_0_r, exp_ln; lra. Qed.

(** It lies between two points if it does so on that scale. *)
Lemma slide_between t speed w a b :
  a < 1 -> b < 1 -> ln (1 - b) <= ln (1 - t) + speed * w <= ln (1 - a) -> a <= slide t speed w <= b.
Proof.
  intros Ha Hb. unfold slide. set (z := _ + speed * w). rewrite <- (ln_exp z) at 1 2. intros Hz.
  pose proof (exp_pos z) as Hpos.
  pose proof (ln_increasing (exp z) (1 - b)) as Hpast. pose proof (ln_increasing (1 - a) (exp z)) as Hshort. lra.
Qed.

(** The integral of F_m - alpha over [a, b]. It is 0 on an alpha-gap. *)
Definition gap_excess (n m : nat) (alpha a b : R) : R := RInt (Fc n m) a b - alpha * (b - a).

Lemma gap_excess_mean n m alpha a b : a < b -> gap_excess n m alpha a b = (b - a) * (muc n m a b - alpha).
Proof. intros Hab. unfold gap_excess, muc, mean. field. lra. Qed.

(** Its derivative, as the ends move inwards at the speeds 1 and kappa. *)
Lemma gap_excess_derive n m alpha kappa u v (w : R) : let a := slide u (-1) in let b := slide v kappa in
  is_derive (fun w => gap_excess n m alpha (a w) (b w)) w
    ((1 - a w) * (alpha - Fc n m (a w)) - kappa * ((1 - b w) * (Fc n m (b w) - alpha))).
Proof.
  unfold gap_excess, slide. auto_derive; [| unfold Rminus; ring].
  repeat split; [apply Fc_integrable | ..]; apply filter_forall; intros t; apply continuity_pt_filterlim, Fc_continuous.
Qed.

(** Lemma 1. Of two alpha-gaps, one inside the other, the right ends are at most kappa times as far apart as the left
    ends, on the scale ln(1 - t), if every alpha-gap inside the outer one has a slope below kappa. *)
Lemma slope_to_distance n m alpha kappa u v u' v' :
  (1 <= m <= n)%nat -> 0 < alpha -> 0 < kappa -> alpha_gap n m alpha u v -> alpha_gap n m alpha u' v' -> u < u' ->
  (forall a b, alpha_gap n m alpha a b -> u <= a -> b <= v ->
     (1 - a) * (alpha - Fc n m a) < kappa * ((1 - b) * (Fc n m b - alpha))) ->
  ln (1 - v') - ln (1 - v) < kappa * (ln (1 - u) - ln (1 - u')).
Proof.
  intros Hm Halpha Hkappa Houter Hinner Hu Hslope.
  pose proof (later_gap_inside n m alpha u v u' v' Hm Halpha Houter Hinner Hu) as Hv.
  destruct Houter as [Horder Hmean], Hinner as [Horder' Hmean'].
  apply Rnot_le_lt. set (l := ln (1 - u) - ln (1 - u')). intros Hfar.
  assert (Hl : 0 < l) by (apply Rgt_minus, ln_increasing; lra).
  (* If the claim fails, move the ends of the outer gap inwards, at the speeds 1 and kappa, for the time l.
     The start arrives at u', and the end does not pass v'. *)
  pose (a := slide u (-1)). pose (b := slide v kappa).
  assert (Hends : forall w, 0 <= w <= l -> u <= a w <= u' /\ v' <= b w <= v).
  { intros w Hw. split; apply slide_between; unfold l in *; nra. }
  assert (Harrives : a l = u') by (apply Rle_antisym; apply (slide_between u (-1) l u' u'); unfold l; lra).
  (* The excess starts at 0 and falls whenever it is 0, so it ends below 0. *)
  assert (Hbelow : gap_excess n m alpha (a l) (b l) < 0).
  { apply (falls_at_zeros (fun w => gap_excess n m alpha (a w) (b w))
      (fun w => (1 - a w) * (alpha - Fc n m (a w)) - kappa * ((1 - b w) * (Fc n m (b w) - alpha))) l Hl).
    - unfold a, b. rewrite !slide_0, gap_excess_mean, Hmean by lra. ring.
    - intros w _. apply gap_excess_derive.
    - intros w Hw%Hends Hzero. rewrite gap_excess_mean in Hzero by lra.
      apply Rmult_integral in Hzero. apply Rlt_minus, Hslope; [split | ..]; lra. }
  (* But the last interval is the inner gap, with its end no earlier. *)
  specialize (Hends l ltac:(lra)). rewrite Harrives, gap_excess_mean in Hbelow by lra.
  assert (Habove : muc n m u' v' <= muc n m u' (b l)) by (apply muc_no_fall; lia || lra).
  revert Hbelow. apply Rle_not_lt, Rmult_le_pos; lra.
Qed.
