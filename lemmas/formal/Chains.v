(** Section 1 of docs/every-n.md: the mean miss over a gap, and chains of gaps. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails.
Open Scope R_scope.

(** The mean of F_m over [a, b]. *)
Definition mu (n m : nat) (a b : R) : R := mean (F n m) a b.

(** Lower limits 0 = U_0 < ... < U_n < 1, whose mean miss over each gap satisfies [ok]. *)
Definition chain (ok : R -> Prop) (n : nat) (U : nat -> R) : Prop :=
  U 0%nat = 0 /\ rising n U /\ U n < 1 /\
  forall m, (1 <= m <= n)%nat -> ok (mu n m (U (m - 1)%nat) (U m)).

Definition olc_chain (alpha : R) := chain (fun miss => miss = alpha).
Definition correct_chain (alpha : R) := chain (fun miss => miss <= alpha).

(** Upper limits for the successes are lower limits for the failures. *)
Definition mirror (n : nat) (v : nat -> R) (x : nat) : R := 1 - v (n - x)%nat.

Lemma F_integrable n m a b : ex_RInt (F n m) a b. Admitted.
Lemma mu_between n m a b : (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> F n m a < mu n m a b < F n m b. Admitted.
Lemma mu_rises_with_start n m a a' b :
  (1 <= m <= n)%nat -> 0 <= a -> a < a' -> a' < b -> b <= 1 -> mu n m a b < mu n m a' b. Admitted.
Lemma mu_rises_with_end n m a b b' :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b < b' -> b' <= 1 -> mu n m a b < mu n m a b'. Admitted.

(** The intermediate value theorem, for the tail and for either end of a gap. *)
Lemma F_reaches n m a b alpha :
  a < b -> F n m a < alpha < F n m b -> exists t, a < t < b /\ F n m t = alpha. Admitted.
Lemma start_exists n m a b alpha :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> mu n m a b < alpha < F n m b ->
  exists t, a < t < b /\ mu n m t b = alpha. Admitted.
Lemma end_exists n m a b alpha :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> F n m a < alpha < mu n m a b ->
  exists t, a < t < b /\ mu n m a t = alpha. Admitted.

Lemma rising_lt n v i j : rising n v -> (i < j <= n)%nat -> v i < v j. Admitted.
Lemma chain_gap ok n U m :
  chain ok n U -> (1 <= m <= n)%nat -> 0 <= U (m - 1)%nat /\ U (m - 1)%nat < U m /\ U m < 1. Admitted.

(** The paper's limits are chains. *)
Lemma lower_olc alpha n l : lower (olc alpha) n l <-> olc_chain alpha n l. Admitted.
Lemma lower_correct alpha n l : lower (correct alpha) n l <-> correct_chain alpha n l. Admitted.
Lemma upper_mirror ok n u : upper ok n u <-> lower ok n (mirror n u). Admitted.
Lemma lower_mirror ok n l : lower ok n l -> upper ok n (mirror n l). Admitted.
