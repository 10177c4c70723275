(** Section 1 of docs/every-n.md: the mean miss over a gap, and chains of gaps. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails.
Open Scope R_scope.

(** The mean of F_m over [a, b]. *)
Definition mu (n m : nat) (a b : R) : R := mean (F n m) a b.

(** Lower limits 0 = U_0 < ... < U_n < 1, whose mean miss over each gap satisfies [ok]. *)
Record chain (ok : R -> Prop) (n : nat) (U : nat -> R) : Prop := {
  chain_start : U 0%nat = 0;
  chain_rising : rising n U;
  chain_end : U n < 1;
  chain_mean : forall m, (1 <= m <= n)%nat -> ok (mu n m (U (m - 1)%nat) (U m)) }.
Arguments chain_start {ok n U}.
Arguments chain_rising {ok n U}.
Arguments chain_end {ok n U}.
Arguments chain_mean {ok n U}.

Definition olc_chain (alpha : R) := chain (fun miss => miss = alpha).
Definition correct_chain (alpha : R) := chain (fun miss => miss <= alpha).

(** Upper limits for the successes are lower limits for the failures. *)
Definition mirror (n : nat) (v : nat -> R) (x : nat) : R := 1 - v (n - x)%nat.

(** * The mean over a gap *)

Lemma F_integrable n m a b : ex_RInt (F n m) a b.
Proof. apply (ex_RInt_continuous (F n m)); intros; apply F_continuous. Qed.

(** The mean lies between the values at the ends. *)
Lemma mu_between n m a b : (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> F n m a < mu n m a b < F n m b.
Proof.
  intros Hm Ha Hab Hb.
  assert (Hconst : forall c, c * (b - a) = RInt (fun _ => c) a b) by (intros; rewrite RInt_const; apply Rmult_comm).
  split; [apply Rlt_div_r | apply Rlt_div_l]; try lra; rewrite Hconst.
  all: apply RInt_lt; auto using F_continuous; intros t Ht; [apply continuous_const | apply F_rises; auto; lra].
Qed.

(** The mean over a gap is a weighted average of the means over its two parts, and so lies between them. *)
Lemma mu_split n m a t b :
  (1 <= m <= n)%nat -> 0 <= a -> a < t < b -> b <= 1 -> mu n m a t < mu n m a b < mu n m t b.
Proof.
  intros Hm Ha Ht Hb.
  assert (Haverage : (b - a) * mu n m a b = (t - a) * mu n m a t + (b - t) * mu n m t b).
  { unfold mu, mean; rewrite <- (RInt_Chasles (F n m) a t b) by apply F_integrable.
    unfold plus; simpl; field; lra. }
  assert (Hparts : mu n m a t < mu n m t b) by (apply Rlt_trans with (F n m t); apply mu_between; auto; lra).
  split; apply (Rmult_lt_reg_l (b - a)); nra.
Qed.

(** So it rises with either end. *)
Lemma mu_rises_with_start n m a a' b :
  (1 <= m <= n)%nat -> 0 <= a -> a < a' -> a' < b -> b <= 1 -> mu n m a b < mu n m a' b.
Proof. intros; now apply mu_split. Qed.

Lemma mu_rises_with_end n m a b b' :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b < b' -> b' <= 1 -> mu n m a b < mu n m a b'.
Proof. intros; now apply mu_split. Qed.

(** In the last gap F_n is t^n, so the mean is explicit. *)
Lemma mu_last n a b : a < b -> mu n n a b = (b ^ S n - a ^ S n) / (INR (S n) * (b - a)).
Proof.
  intros Hab; unfold mu, mean; rewrite (RInt_ext _ (fun t => t ^ n)) by (intros; apply F_last).
  rewrite (is_RInt_unique _ _ _ _ (is_RInt_pow a b n)); field; split; [lra | now apply not_0_INR].
Qed.

(** * Reaching a given level *)

(** The intermediate value theorem, with strict inequalities. *)
Lemma reaches (g : R -> R) a b level :
  a < b -> (forall t, a <= t <= b -> continuous g t) -> g a < level < g b -> {t | a < t < b /\ g t = level}.
Proof.
  intros Hab Hg Hlevel.
  destruct (Ranalysis5.IVT_interv (fun t => g t - level) a b) as (t & Ht & Hroot); try lra.
  - intros t Ht; apply continuity_pt_minus; [now apply continuity_pt_filterlim, Hg | now apply continuity_pt_const].
  - exists t; destruct Ht as [[Hleft| ->] [Hright| ->]]; lra.
Qed.

(** The mean does not depend on the order of its ends, and is continuous in them while they differ. *)
Lemma mu_swap n m a b : a <> b -> mu n m a b = mu n m b a.
Proof.
  intros Hab; unfold mu, mean; rewrite <- (opp_RInt_swap (F n m) a b) by apply F_integrable.
  unfold opp; simpl; field; lra.
Qed.

Lemma mu_continuous n m a t : a <> t -> continuous (mu n m a) t.
Proof.
  intros Ht; apply (ex_derive_continuous (mu n m a)); unfold mu, mean; auto_derive.
  repeat split; [apply F_integrable | | lra].
  apply filter_forall; intros; apply continuity_pt_filterlim, F_continuous.
Qed.

(** The intermediate value theorem, for the tail and for either end of a gap. *)
Lemma F_reaches n m a b alpha :
  a < b -> F n m a < alpha < F n m b -> exists t, a < t < b /\ F n m t = alpha.
Proof. intros Hab Halpha; apply ex_of_sig, reaches; auto using F_continuous. Qed.

(** Raising a gap's start reaches any mean below the tail at its end. *)
Lemma start_exists n m a b alpha :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> mu n m a b < alpha < F n m b ->
  exists t, a < t < b /\ mu n m t b = alpha.
Proof.
  intros Hm Ha Hab Hb Halpha; pose proof (mu_between n m a b Hm Ha Hab Hb) as Hwhole.
  destruct (F_reaches n m a b alpha Hab) as (q & Hq & HFq); [lra|].
  assert (Hpart : F n m q < mu n m q b) by (apply mu_between; auto; lra).
  destruct (reaches (mu n m b) a q alpha) as (t & Ht & Hmean).
  - lra.
  - intros; apply mu_continuous; lra.
  - rewrite !(mu_swap n m b); lra.
  - exists t; rewrite mu_swap; lra.
Qed.

(** Lowering a gap's end reaches any mean above the tail at its start. *)
Lemma end_exists n m a b alpha :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b <= 1 -> F n m a < alpha < mu n m a b ->
  exists t, a < t < b /\ mu n m a t = alpha.
Proof.
  intros Hm Ha Hab Hb Halpha; pose proof (mu_between n m a b Hm Ha Hab Hb) as Hwhole.
  destruct (F_reaches n m a b alpha Hab) as (q & Hq & HFq); [lra|].
  assert (Hpart : mu n m a q < F n m q) by (apply mu_between; auto; lra).
  destruct (reaches (mu n m a) q b alpha) as (t & Ht & Hmean); try lra.
  - intros; apply mu_continuous; lra.
  - exists t; lra.
Qed.

(** * Chains *)

(** A sequence that rises at each step rises over any number of steps. *)
Lemma rising_lt n v i j : rising n v -> (i < j <= n)%nat -> v i < v j.
Proof.
  intros Hv [Hij Hj]; induction Hij as [|j Hij IH]; [now apply Hv|].
  apply Rlt_trans with (v j); [apply IH | apply Hv]; lia.
Qed.

Lemma rising_le n v i j : rising n v -> (i <= j <= n)%nat -> v i <= v j.
Proof. intros Hv Hij; destruct (Nat.eq_dec i j) as [->|Hne]; [lra|]; apply Rlt_le, (rising_lt n); auto; lia. Qed.

(** Each gap of a chain is a proper interval in [0, 1). *)
Lemma chain_gap ok n U m :
  chain ok n U -> (1 <= m <= n)%nat -> 0 <= U (m - 1)%nat /\ U (m - 1)%nat < U m /\ U m < 1.
Proof.
  intros [Hfirst Hrise Hlast _] Hm; repeat split.
  - rewrite <- Hfirst; apply (rising_le n); auto; lia.
  - apply (rising_lt n); auto; lia.
  - apply Rle_lt_trans with (U n); auto; apply (rising_le n); auto; lia.
Qed.

(** The mean coverage of a lower limit is 1 minus the mean miss. *)
Lemma mean_at_most n i a b : (i <= n)%nat -> a < b -> mean (at_most n i) a b = 1 - mu n (S i) a b.
Proof.
  intros Hi Hab; unfold mu, mean.
  rewrite (RInt_ext _ (fun t => minus 1 (F n (S i) t))) by (intros; now apply at_most_F).
  rewrite (RInt_minus (fun _ => 1) (F n (S i))), RInt_const; [|apply ex_RInt_const | apply F_integrable].
  unfold minus, plus, opp, scal; simpl; unfold mult; simpl; field; lra.
Qed.

(** So a condition on the coverage is a condition on the miss. *)
Lemma lower_chain (covers misses : R -> Prop) n l :
  (forall miss, covers (1 - miss) <-> misses miss) -> lower covers n l <-> chain misses n l.
Proof.
  intros Hsame; split; [intros (Hfirst & Hrise & Hlast & Hgaps) | intros [Hfirst Hrise Hlast Hgaps]];
    repeat split; auto.
  - intros [|i] Hi; [lia|]; replace (S i - 1)%nat with i by lia.
    apply Hsame; rewrite <- mean_at_most by (try apply Hrise; lia); apply Hgaps; lia.
  - intros i Hi; rewrite mean_at_most by (try apply Hrise; lia); apply Hsame.
    replace i with (S i - 1)%nat at 2 by lia; apply Hgaps; lia.
Qed.

(** The paper's limits are chains. *)
Lemma lower_olc alpha n l : lower (olc alpha) n l <-> olc_chain alpha n l.
Proof. apply lower_chain; unfold olc; intros; lra. Qed.

Lemma lower_correct alpha n l : lower (correct alpha) n l <-> correct_chain alpha n l.
Proof. apply lower_chain; unfold correct; intros; lra. Qed.

(** * Mirror images *)

(** The substitution t = 1 - p turns the mean coverage of an upper limit into that of a lower limit. *)
Lemma mean_mirror n i j a b :
  (i + j = n)%nat -> mean (at_most n i) (1 - b) (1 - a) = mean (at_least n j) a b.
Proof.
  intros Hij; unfold mean; f_equal; [|ring]; apply is_RInt_unique.
  apply (is_RInt_ext (fun t => opp (scal (-1) (F n j (-1 * t + 1))))).
  - intros t _; replace (-1 * t + 1) with (1 - t) by ring; rewrite at_most_F, F_mirror by lia.
    replace (S n - j)%nat with (S i) by lia; unfold opp, scal; simpl; unfold mult; simpl; ring.
  - change (at_least n j) with (F n j); rewrite <- (opp_RInt_swap (F n j) b a) by apply F_integrable.
    apply (is_RInt_opp (V := R_NormedModule)), (is_RInt_comp_lin (F n j)).
    replace (-1 * (1 - b) + 1) with b by ring; replace (-1 * (1 - a) + 1) with a by ring.
    apply (RInt_correct (F n j)), F_integrable.
Qed.

(** The mirror image of a rising sequence rises. *)
Lemma rising_mirror n v : rising n v -> rising n (mirror n v).
Proof. intros Hv i Hi; apply Rplus_lt_compat_l, Ropp_lt_contravar, (rising_lt n); auto; lia. Qed.

(** Lower limits mirror to upper limits, with the same mean coverages. *)
Lemma lower_mirror ok n l : lower ok n l -> upper ok n (mirror n l).
Proof.
  intros (Hfirst & Hrise & Hlast & Hgaps); repeat split; [|now apply rising_mirror| |]; unfold mirror.
  - rewrite Nat.sub_0_r; lra.
  - rewrite Nat.sub_diag; lra.
  - intros i Hi; rewrite <- (mean_mirror n (n - S i)) by lia.
    replace (n - i)%nat with (S (n - S i)) by lia.
    assert (Htwice : forall t, 1 - (1 - t) = t) by (intros; ring).
    rewrite !Htwice; apply Hgaps; lia.
Qed.

(** And the other way round. *)
Lemma upper_mirror ok n u : upper ok n u <-> lower ok n (mirror n u).
Proof.
  split.
  - intros (Hfirst & Hrise & Hlast & Hgaps); repeat split; [|now apply rising_mirror| |]; unfold mirror.
    + rewrite Nat.sub_0_r; lra.
    + rewrite Nat.sub_diag; lra.
    + intros i Hi; replace (n - i)%nat with (S (n - S i)) by lia.
      rewrite (mean_mirror n i (S (n - S i))) by lia; apply Hgaps; lia.
  - intros (Hfirst & Hrise & Hlast & Hgaps)%lower_mirror.
    assert (Htwice : forall i, (i <= n)%nat -> u i = mirror n (mirror n u) i).
    { intros i Hi; unfold mirror; replace (n - (n - i))%nat with i by lia; ring. }
    repeat split; try intros i Hi; rewrite !Htwice by lia; auto.
Qed.
