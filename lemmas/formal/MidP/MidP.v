(** The mid-p limits exist, and form a rising sequence. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains.
Open Scope R_scope.

(** The left side of (A.26) is the mid-p tail. *)
Lemma midp_equation n i p : (i <= n)%nat -> at_least n i p - mass n i p / 2 = mid n i p.
Proof. intros Hi; generalize (F_step n i p Hi); unfold mid, F, P; lra. Qed.

Lemma mid_continuous n m t : continuous (mid n m) t.
Proof.
  apply (continuous_mult (fun t => F n m t + F n (S m) t) (fun _ => / 2)); [|apply continuous_const].
  apply (continuous_plus (F n m)); apply F_continuous.
Qed.

(** For i < n, that tail goes from at most 1/2 to 1, and so passes 1 - alpha. *)
Lemma mid_reaches n i alpha : (i < n)%nat -> 0 < alpha < 1 / 2 -> {p | 0 < p < 1 /\ mid n i p = 1 - alpha}.
Proof.
  intros Hi Halpha; apply reaches; [lra | intros; apply mid_continuous |].
  unfold mid; rewrite (F_at_0 n (S i)), !F_at_1 by lia; generalize (F_range n i 0); lra.
Qed.

(** So the mid-p limits exist. *)
Lemma midp_exists n alpha : (1 <= n)%nat -> 0 < alpha < 1 / 2 -> exists u, midp alpha n u.
Proof.
  intros _ Halpha.
  exists (fun i => match lt_dec i n with left Hi => proj1_sig (mid_reaches n i alpha Hi Halpha) | right _ => 1 end).
  split.
  - destruct (lt_dec n n); [lia | reflexivity].
  - intros i Hi; rewrite midp_equation by lia; destruct (lt_dec i n); [|lia].
    now destruct mid_reaches.
Qed.

(** Mirrored, they are the M_m. *)
Lemma midp_mirror n alpha u m :
  midp alpha n u -> (1 <= m <= n)%nat -> 0 < mirror n u m < 1 /\ mid n m (mirror n u m) = alpha.
Proof.
  intros [_ Hu] Hm; destruct (Hu (n - m)%nat) as [Hrange Hlevel]; [lia|].
  rewrite midp_equation in Hlevel by lia; unfold mirror; rewrite mid_mirror by lia; lra.
Qed.

(** They rise, since the mid-p tail rises with t and falls with m. *)
Lemma midp_mirror_rises n alpha u : midp alpha n u -> rising n (mirror n u).
Proof.
  intros Hu m Hm; destruct (midp_mirror n alpha u (S m) Hu) as [Hb Hlevel_b]; [lia|].
  destruct (Nat.eq_dec m 0) as [->|Hpos].
  - unfold mirror at 1; rewrite Nat.sub_0_r, (proj1 Hu); lra.
  - destruct (midp_mirror n alpha u m Hu) as [Ha Hlevel_a]; [lia|].
    set (a := mirror n u m) in *; set (b := mirror n u (S m)) in *.
    assert (Hfalls : mid n (S m) b < mid n m b).
    { generalize (F_step n m b ltac:(lia)) (F_step n (S m) b Hm) (P_pos n m b Hb) (P_pos n (S m) b Hb).
      unfold mid; lra. }
    destruct (Rtotal_order a b) as [Hlt|[Heq|Hgt]]; [exact Hlt | rewrite Heq in *; lra |].
    generalize (mid_rises n m b a ltac:(lia)); lra.
Qed.

(** So the upper limits rise too. *)
Lemma midp_rises n alpha u : midp alpha n u -> rising n u.
Proof.
  intros Hu i Hi; generalize (rising_mirror n _ (midp_mirror_rises n alpha u Hu) i Hi); unfold mirror.
  replace (n - (n - i))%nat with i by lia; replace (n - (n - S i))%nat with (S i) by lia; lra.
Qed.
