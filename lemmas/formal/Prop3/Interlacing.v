(** Proposition 3, from the two halves of docs/proposition-3.md: the chains for n and n + 1 trials interlace. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Chains UpperHalf LowerHalf.
Open Scope R_scope.

(** The lower limits are a chain. The upper limits mirror one, in which the added failure counts as a success. *)
Theorem olc_falls_with_n : proposition_3.
Proof.
  intros n alpha l u l' u' Hn Halpha Hl Hu Hl' Hu' x Hx.
  apply upper_mirror in Hu, Hu'. apply lower_olc in Hl, Hl', Hu, Hu'. split.
  - destruct (Nat.eq_dec x 0) as [-> | Hsome]; [rewrite (chain_start Hl), (chain_start Hl'); lra |].
    apply Rlt_le, (lower_half n x alpha); easy || lia.
  - assert (Hmirrored : mirror n u (n - x) < mirror (S n) u' (S (n - x))).
    { destruct (Nat.eq_dec (n - x) 0) as [-> | Hsome]; [| apply (upper_half n (n - x) alpha); easy || lia].
      rewrite (chain_start Hu), <- (chain_start Hu'). apply (chain_rising Hu'). lia. }
    unfold mirror in Hmirrored. rewrite Nat.sub_succ in Hmirrored. replace (n - (n - x))%nat with x in Hmirrored by lia.
    lra.
Qed.
