(** The definitions of Statement.v have teeth: four consequences at n = 1 and 2, proved from them alone. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement.
Open Scope R_scope.

Local Ltac expand :=
  unfold at_most, at_least, mass, Binomial.C, sum_n_m, Iter.iter_nat, plus, zero; simpl; field.

Lemma no_success p : at_most 2 0 p = (1 - p) ^ 2.
Proof. expand. Qed.

Lemma some_success p : at_least 2 1 p = 1 - (1 - p) ^ 2.
Proof. expand. Qed.

(** Both have the form u + v (1 - p)^2, whose mean is found by integration. *)
Lemma mean_of_square g u v a b :
  a < b -> (forall p, g p = u + v * (1 - p) ^ 2) ->
  mean g a b = u + v * ((1 - a) ^ 2 + (1 - a) * (1 - b) + (1 - b) ^ 2) / 3.
Proof.
  intros Hab Hg; unfold mean.
  set (G := fun p => u * p - v * (1 - p) ^ 3 / 3).
  replace (RInt g a b) with (G b - G a); [unfold G; field; lra|].
  rewrite (RInt_ext g (fun p => u + v * (1 - p) ^ 2)) by auto.
  symmetry; apply is_RInt_unique, (is_RInt_derive G); intros p _.
  - unfold G; auto_derive; [trivial|field].
  - apply (@ex_derive_continuous R_AbsRing R_NormedModule); now auto_derive.
Qed.

(** The OLC lower limit for 1 success in 2 trials, at 95%. A test compares these digits with [lcc-verify interval]. *)
Theorem olc_limit_at_2 l : lower (olc (25 / 1000)) 2 l -> 0.025211879624 < l 1%nat < 0.025211879625.
Proof.
  intros (Hstart & Hrising & Hend & Hmeans).
  assert (Hfirst := Hrising 0%nat ltac:(lia)).
  assert (Hsecond := Hrising 1%nat ltac:(lia)).
  assert (Hmean := Hmeans 0%nat ltac:(lia)); unfold olc in Hmean.
  rewrite (mean_of_square _ 0 1), Hstart in Hmean by (auto; intro; rewrite no_success; ring).
  split; nra.
Qed.

(** Mid-p is not locally correct at n = 2 and alpha = 0.3. Its limits exist there, by Proposition 5. *)
Theorem midp_fails_at_2 u : midp (3 / 10) 2 u -> ~ upper (correct (3 / 10)) 2 u.
Proof.
  intros [_ Hmidp] (_ & Hrising & _ & Hmeans).
  destruct (Hmidp 0%nat ltac:(lia)) as [Hrange H0], (Hmidp 1%nat ltac:(lia)) as [_ H1].
  replace (at_least 2 0 _ - _) with (1 - (1 - u 0%nat) ^ 2 / 2) in H0 by expand.
  replace (at_least 2 1 _ - _) with (u 1%nat) in H1 by expand.
  assert (Hmean := Hmeans 0%nat ltac:(lia)); unfold correct in Hmean.
  rewrite (mean_of_square _ 1 (-1)), H1 in Hmean by (auto; intro; rewrite some_success; ring).
  nra.
Qed.

(** With one trial, each outcome counts for half of the average length, and an empty interval for nothing. *)
Theorem average_length_at_1 l u :
  average_length 1 l u = (Rmax 0 (u 0%nat - l 0%nat) + Rmax 0 (u 1%nat - l 1%nat)) / 2.
Proof.
  set (first := Rmax 0 (u 0%nat - l 0%nat)); set (second := Rmax 0 (u 1%nat - l 1%nat)).
  set (G := fun p => first * (p - p ^ 2 / 2) + second * p ^ 2 / 2).
  replace (_ / 2) with (G 1 - G 0) by (unfold G; field); unfold average_length.
  rewrite (RInt_ext _ (fun p => first * (1 - p) + second * p)) by (intros; unfold first, second; expand).
  apply is_RInt_unique, (is_RInt_derive G); intros p _.
  - unfold G; auto_derive; [trivial|field].
  - apply (@ex_derive_continuous R_AbsRing R_NormedModule); now auto_derive.
Qed.

(** With one trial, the coverage is 1 up to and at the first limit. Past it, only a success covers. *)
Theorem coverage_at_1 u p : u 1%nat = 1 -> p <= 1 ->
  (p <= u 0%nat -> coverage 1 u p = 1) /\ (u 0%nat < p -> coverage 1 u p = p).
Proof.
  intros Hlast Hp; unfold coverage, sum_n_m, Iter.iter_nat; simpl; rewrite Hlast.
  destruct (Rle_dec p (u 0%nat)), (Rle_dec p 1); split; intros; try lra; expand.
Qed.
