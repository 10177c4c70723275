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

  (** (2.2): the shares of the drops at the gap's end and at its start. *)
  Definition theta : R := (K + h) * RInt (fun s => (1 - s) * phi s) 0 1.
  Definition lambda : R := (K + y) * RInt (fun s => s * phi s) 0 1 / ((1 + y) * phi 1).

  (** H(gamma): the gap ends far enough below the mode. *)
  Definition H (gamma : R) : Prop := gamma * y <= c.

  (** The conclusion of (N). *)
  Definition nests : Prop := 2 * theta > K + 2 / 3 * (1 - theta) * (h + y).
End Shape.
