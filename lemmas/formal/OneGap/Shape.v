(** Section 2 of docs/every-n.md: the shape of one gap. Here p = m - 1 and q = k - 1. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
Open Scope R_scope.

Section Shape.
  Variables (p q : nat) (x y : R).

  Definition K : R := INR q * y.
  Definition c : R := INR p * x - K.
  Definition h : R := c + x.

  (** The density across the gap, from its end at s = 0 back to its start at s = 1. *)
  Definition phi (s : R) : R := (1 - s * x) ^ p * (1 + s * y) ^ q.

  (** The rate at which log phi falls. *)
  Definition decay (s : R) : R := INR p * x / (1 - s * x) - INR q * y / (1 + s * y).

  (** (2.2): the shares of the drops at the gap's end and at its start. *)
  Definition theta : R := (K + h) * RInt (fun s => (1 - s) * phi s) 0 1.
  Definition lambda : R := (K + y) * RInt (fun s => s * phi s) 0 1 / ((1 + y) * phi 1).

  (** H(gamma): the gap ends far enough below the mode. *)
  Definition H (gamma : R) : Prop := gamma * y <= c.

  (** The conclusion of (N). *)
  Definition nests : Prop := 2 * theta > K + 2 / 3 * (1 - theta) * (h + y).
End Shape.

(** Both factors of phi are positive across the gap. *)
Lemma factors_pos x y s : 0 < x < 1 -> 0 < y -> 0 <= s <= 1 -> 0 < 1 - s * x /\ 0 < 1 + s * y.
Proof. intros Hx Hy Hs. split; nra. Qed.

(** So phi is positive there. *)
Lemma phi_pos p q x y s : 0 < x < 1 -> 0 < y -> 0 <= s <= 1 -> 0 < phi p q x y s.
Proof. intros Hx Hy Hs. apply Rmult_lt_0_compat; apply pow_lt, (factors_pos x y s Hx Hy Hs). Qed.

(** It is 1 at the gap's end. *)
Lemma phi_at_0 p q x y : phi p q x y 0 = 1.
Proof. unfold phi. rewrite !Rmult_0_l, Rminus_0_r, Rplus_0_r, !pow1. ring. Qed.

(** The derivative of phi. *)
Lemma phi_derive p q x y (s : R) :
  0 < x < 1 -> 0 < y -> 0 <= s <= 1 -> is_derive (phi p q x y) s (- decay p q x y s * phi p q x y s).
Proof.
  intros Hx Hy Hs. destruct (factors_pos x y s Hx Hy Hs) as [Hfirst Hsecond].
  unfold phi, decay. auto_derive; [easy |].
  destruct p, q; simpl pred; simpl pow; simpl (INR 0); unfold Rminus; field; lra.
Qed.

(** The rate is c at s = 0, and no less elsewhere. *)
Lemma decay_at_least_c p q x y s : 0 < x < 1 -> 0 < y -> 0 <= s <= 1 -> c p q x y <= decay p q x y s.
Proof.
  intros Hx Hy Hs. destruct (factors_pos x y s Hx Hy Hs) as [Hfirst Hsecond].
  assert (Hp : 0 <= INR p * x * (s * x)) by (repeat apply Rmult_le_pos; try apply pos_INR; lra).
  assert (Hq : 0 <= INR q * y * (s * y)) by (repeat apply Rmult_le_pos; try apply pos_INR; lra).
  apply Rplus_le_compat; [apply -> Rle_div_r | apply Ropp_le_contravar, Rle_div_l]; unfold K; lra.
Qed.
