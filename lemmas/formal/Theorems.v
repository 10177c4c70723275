(** The propositions of Statement.v hold. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Chains Places Existence Nesting Shortest Interlacing MidPCorrect Closest.
Open Scope R_scope.

(** Proposition 1 speaks of upper limits, which mirror the chain. *)
Lemma olc_exists_and_nests : proposition_1.
Proof.
  intros n alpha Hn Halpha.
  assert (Htop : alpha < top) by (unfold top; lra).
  destruct (olc_exists n alpha Hn) as [U HU]; [lra|].
  assert (Hu : upper (olc alpha) n (mirror n U)) by now apply lower_mirror, lower_olc.
  exists (mirror n U); split; [|split; [|split]].
  - exact Hu.
  - now apply upper_mirror.
  - intros v Hv i Hi; apply upper_mirror, lower_olc in Hv.
    unfold mirror; rewrite <- (olc_unique n alpha U _ HU Hv) by lia.
    unfold mirror; replace (n - (n - i))%nat with i by lia; lra.
  - intros smaller v Hsmaller Hv i Hi; apply upper_mirror, lower_olc in Hv.
    assert (Hrise : mirror n v (n - i) < U (n - i)%nat) by (apply (olc_rises n smaller alpha); auto; lia).
    unfold mirror in *; replace (n - (n - i))%nat with i in Hrise by lia; lra.
Qed.

(** The OLC limits exist, are unique, and nest as alpha varies. *)
Theorem proposition_1_holds : proposition_1.
Proof. exact olc_exists_and_nests. Qed.

(** No locally correct limits have a smaller average length. *)
Theorem proposition_2_holds : proposition_2.
Proof. exact olc_is_shortest. Qed.

(** The mid-p limits are locally correct. *)
Theorem proposition_4_holds : proposition_4.
Proof. exact midp_is_correct. Qed.

(** No ordered limits have a coverage closer to 1 - alpha than mid-p. *)
Theorem proposition_5_holds : proposition_5.
Proof. exact midp_is_closest. Qed.

(** The OLC limits fall as n rises. *)
Theorem proposition_3_holds : proposition_3.
Proof. exact olc_falls_with_n. Qed.

(** No other locally correct limits are as short as OLC's. *)
Theorem proposition_2_strict_holds : proposition_2_strict.
Proof. exact only_olc_is_shortest. Qed.
