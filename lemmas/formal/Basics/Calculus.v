(** General facts of calculus that several files use. *)

From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
Open Scope R_scope.

(** A function built from differentiable pieces is continuous, and so can be integrated. *)
Ltac by_derivative := apply (@ex_derive_continuous R_AbsRing R_NormedModule); auto_derive.

(** The mean value theorem. *)
Lemma slope_between (g g' : R -> R) (a b : R) :
  a < b -> (forall t : R, a <= t <= b -> is_derive g t (g' t)) -> exists t, g b - g a = g' t * (b - a) /\ a < t < b.
Proof. intros Hab Hg; apply MVT_cor2; [exact Hab | intros; now apply is_derive_Reals, Hg]. Qed.

(** A function with no negative slope does not fall. *)
Lemma no_fall (g g' : R -> R) (a b : R) :
  a <= b -> (forall t : R, a <= t <= b -> is_derive g t (g' t)) -> (forall t : R, a <= t <= b -> 0 <= g' t) ->
  g a <= g b.
Proof.
  intros [Hab | ->] Hg Hslope; [| lra]. destruct (slope_between g g' a b Hab Hg) as (t & Hrise & Ht).
  specialize (Hslope t ltac:(lra)); nra.
Qed.

(** A function with a positive slope rises. *)
Lemma rises (g g' : R -> R) (a b : R) :
  a < b -> (forall t : R, a <= t <= b -> is_derive g t (g' t)) -> (forall t : R, a < t < b -> 0 < g' t) -> g a < g b.
Proof.
  intros Hab Hg Hslope. destruct (slope_between g g' a b Hab Hg) as (t & Hrise & Ht). specialize (Hslope t Ht); nra.
Qed.

(** One with no positive slope does not rise. *)
Lemma no_rise (g g' : R -> R) (a b : R) :
  a <= b -> (forall t : R, a <= t <= b -> is_derive g t (g' t)) -> (forall t : R, a <= t <= b -> g' t <= 0) ->
  g b <= g a.
Proof.
  intros Hab Hg Hslope. apply Ropp_le_cancel, (no_fall (fun t => - g t) (fun t => - g' t) a b Hab); intros t Ht.
  - now apply (is_derive_opp g), Hg.
  - specialize (Hslope t Ht); lra.
Qed.

(** And the function with the smaller derivative gains less. *)
Lemma gains_less (u v du dv : R -> R) (a b : R) :
  a <= b -> (forall t : R, a <= t <= b -> is_derive u t (du t) /\ is_derive v t (dv t) /\ du t <= dv t) ->
  u b - u a <= v b - v a.
Proof.
  intros Hab Hall. enough (v a - u a <= v b - u b) by lra.
  apply (no_fall (fun t => v t - u t) (fun t => dv t - du t) a b Hab); intros t (Hu & Hv & Hle)%Hall; [| lra].
  now apply (is_derive_minus v u).
Qed.

(** A continuous function is the derivative of its integral. *)
Lemma integral_derive (g : R -> R) (a t : R) : (forall s : R, continuous g s) -> is_derive (RInt g a) t (g t).
Proof.
  intros Hg. apply (is_derive_RInt g _ a); [| apply Hg].
  apply filter_forall. intros b. now apply (RInt_correct g), (ex_RInt_continuous g).
Qed.

(** Folding: a function whose values at mirror images average at least some level has at least that mean. *)
Lemma folded_integral (g : R -> R) level u v : (forall t, continuous g t) -> u < v ->
  (forall r, 0 < r < (v - u) / 2 -> 2 * level <= g ((u + v) / 2 + r) + g ((u + v) / 2 - r)) ->
  level * (v - u) <= RInt g u v.
Proof.
  intros Hg Huv Hfold. set (C := (u + v) / 2) in *.
  destruct (slope_between (fun r => RInt g (C - r) (C + r)) (fun r => g (C + r) + g (C - r)) 0 ((v - u) / 2))
    as (r & Hvalue & Hr); [lra | |].
  - intros r _. auto_derive; [| unfold Rminus; ring].
    repeat split; [now apply (ex_RInt_continuous g) | ..];
      apply filter_forall; intros t; apply continuity_pt_filterlim, Hg.
  - replace (C - (v - u) / 2) with u in Hvalue by (unfold C; lra).
    replace (C + (v - u) / 2) with v in Hvalue by (unfold C; lra).
    rewrite Rplus_0_r, !Rminus_0_r, RInt_point in Hvalue. change zero with 0 in Hvalue. specialize (Hfold r Hr). nra.
Qed.
