(** Section 4 of docs/every-n.md: Proposition 2, and that only OLC is so short. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Places Existence Widening.
Open Scope R_scope.

(** * One tail *)

(** By (L0), a locally correct limit lies before the mode. *)
Lemma rival_before_mode n alpha V m : (2 <= m <= n)%nat -> alpha < top -> correct_chain alpha n V -> V m < edge n m 0.
Proof.
  intros Hm Halpha HV; assert (Hgap := chain_gap _ n V m HV ltac:(lia)).
  assert (Hreal : 1 + 1 <= INR m <= INR n) by (split; [apply (le_INR 2) | apply le_INR]; lia).
  destruct (Nat.eq_dec m n) as [-> | Hmiddle]; [unfold edge; apply -> Rlt_div_r; nra|].
  apply (F_lt_reflects n (S m)); [lia | lra | unfold edge; apply -> Rle_div_r; lra |].
  assert (Hnext := chain_gap _ n V (S m) HV ltac:(lia)).
  assert (Hmean : mu n (S m) (V (S m - 1)%nat) (V (S m)) <= alpha) by (apply HV; lia).
  replace (S m - 1)%nat with m in * by lia; assert (HL0 := L0 n m ltac:(lia)).
  destruct (mu_between n (S m) (V m) (V (S m))); lia || lra.
Qed.

(** A rival's limit can exceed OLC's only by less than the limit before it fell short. *)
Lemma pairing n alpha U V m : (1 <= m <= n)%nat -> alpha < top -> olc_chain alpha n U -> correct_chain alpha n V ->
  U m < V m -> V (m - 1)%nat + V m < U (m - 1)%nat + U m.
Proof.
  intros Hm Halpha HU HV Hbeyond.
  pose proof (chain_gap _ n U m HU Hm) as HgapU; pose proof (chain_gap _ n V m HV Hm) as HgapV.
  assert (Hmeans : mu n m (V (m - 1)%nat) (V m) <= mu n m (U (m - 1)%nat) (U m)).
  { replace (mu n m (U (m - 1)%nat) (U m)) with alpha by (symmetry; now apply HU); now apply HV. }
  set (a := U (m - 1)%nat) in *; set (a' := V (m - 1)%nat) in *.
  assert (Hshort : a' < a).
  { assert (mu n m a (U m) < mu n m a (V m)) by (apply mu_rises_with_end; lia || lra).
    destruct (Rtotal_order a' a) as [Hlt | [Heq | Hgt]]; [easy | rewrite Heq in Hmeans; lra |].
    assert (mu n m a (V m) < mu n m a' (V m)) by (apply mu_rises_with_start; lia || lra); lra. }
  assert (Hm2 : (2 <= m <= n)%nat).
  { destruct (Nat.eq_dec m 1) as [-> |]; [|lia]; assert (a = 0) by apply HU; lra. }
  pose proof (rival_before_mode n alpha V m Hm2 Halpha HV) as Hmode.
  apply Rnot_le_lt; intros Hsum; set (c := (a + U m) / 2).
  assert (Hwide : mu n m (c - (c - a)) (c + (c - a)) < mu n m (c - (c - a')) (c + (c - a')))
    by (apply widening; [easy | unfold c; lra ..]).
  replace (c - (c - a)) with a in Hwide by ring; replace (c - (c - a')) with a' in Hwide by ring.
  replace (c + (c - a)) with (U m) in Hwide by (unfold c; lra).
  destruct (Req_dec (c + (c - a')) (V m)) as [Hcentred | Hhigher]; [rewrite Hcentred in Hwide; lra|].
  assert (mu n m a' (c + (c - a')) < mu n m a' (V m)) by (apply mu_rises_with_end; [easy | unfold c in *; lra ..]); lra.
Qed.

(** The first sequence has the larger sum up to n, and strictly so unless the two agree that far. *)
Definition leads (n : nat) (v w : nat -> R) : Prop :=
  sum_f_R0 w n <= sum_f_R0 v n /\ (sum_f_R0 v n <= sum_f_R0 w n -> forall x, (x <= n)%nat -> w x = v x).

(** So OLC's lower limits lead: each partial sum does, with or without its last term. *)
Lemma lower_sum n alpha l l' : alpha < top -> lower (olc alpha) n l -> lower (correct alpha) n l' -> leads n l l'.
Proof.
  rewrite lower_olc, lower_correct; intros Halpha HU HV.
  enough (Hlead : forall m, (m <= n)%nat -> leads m l l' /\ sum_f_R0 l' m - l' m <= sum_f_R0 l m - l m)
    by now apply Hlead.
  unfold leads; induction m as [|m IH]; intros Hm; simpl.
  - pose proof (chain_start HU); pose proof (chain_start HV); repeat split; try lra.
    intros _ x Hx; replace x with 0%nat by lia; lra.
  - destruct (IH ltac:(lia)) as [[Hsum Hsame] Hbefore].
    assert (Hpair := pairing n alpha l l' (S m) ltac:(lia) Halpha HU HV).
    replace (S m - 1)%nat with m in Hpair by lia; repeat split; try lra.
    intros Htie x Hx; destruct (Nat.eq_dec x (S m)) as [-> | Hearlier]; [lra | apply Hsame; [lra | lia]].
Qed.

(** Mirroring reverses the order of a sum, and takes each term from 1. *)
Lemma sum_mirror n v : sum_f_R0 (mirror n v) n = INR (S n) - sum_f_R0 v n.
Proof.
  induction n as [|n IH]; [easy|].
  rewrite decomp_sum by lia; change (1 - v (S n) + sum_f_R0 (mirror n v) n = INR (S (S n)) - sum_f_R0 v (S n)).
  rewrite IH, (S_INR (S n)), tech5; ring.
Qed.

(** And a rival's upper limits lead OLC's. *)
Lemma upper_sum n alpha u u' : alpha < top -> upper (olc alpha) n u -> upper (correct alpha) n u' -> leads n u' u.
Proof.
  rewrite !upper_mirror; intros Halpha Hu Hu'.
  destruct (lower_sum n alpha _ _ Halpha Hu Hu') as [Hsum Hsame]; rewrite !sum_mirror in *; split; [lra|].
  intros Htie x Hx; specialize (Hsame ltac:(lra) (n - x)%nat ltac:(lia)).
  unfold mirror in Hsame; replace (n - (n - x))%nat with x in Hsame by lia; lra.
Qed.

(** * No interval is empty *)

(** Each OLC interval holds x/n: its lower limit is at most that, and its upper limit at least that. *)
Lemma lower_below_estimate n alpha l x :
  (1 <= n)%nat -> 0 < alpha < top -> lower (olc alpha) n l -> (x <= n)%nat -> 0 <= l x <= INR x / INR n.
Proof.
  rewrite lower_olc; intros Hn Halpha Hl Hx; assert (Hn0 : 0 < INR n) by (apply lt_0_INR; lia).
  destruct (Nat.eq_dec x 0) as [-> | Hx0]; [rewrite (chain_start Hl); simpl; lra|].
  destruct (olc_placed n alpha l x) as [Horder _ _ Hfirst Hmiddle]; auto; [lia|].
  split; [lra | apply -> Rle_div_r; [|lra]].
  assert (Hcases : (x = 1 \/ x = n \/ 2 <= x < n)%nat) by lia; destruct Hcases as [-> | [-> | Hinside]].
  - specialize (Hfirst eq_refl); simpl; lra.
  - nra.
  - apply Hmiddle, Rle_div_r in Hinside; lra.
Qed.

Lemma upper_above_estimate n alpha u x :
  (1 <= n)%nat -> 0 < alpha < top -> upper (olc alpha) n u -> (x <= n)%nat -> INR x / INR n <= u x <= 1.
Proof.
  rewrite upper_mirror; intros Hn Halpha Hu Hx.
  assert (Hlower := lower_below_estimate n alpha _ (n - x) Hn Halpha Hu ltac:(lia)).
  unfold mirror in Hlower; replace (n - (n - x))%nat with x in Hlower by lia.
  replace (INR (n - x) / INR n) with (1 - INR x / INR n) in Hlower; [lra|].
  rewrite minus_INR by easy; field; apply not_0_INR; lia.
Qed.

(** * The average length *)

(** Each Pr(X = x) integrates to 1/(n + 1), being that multiple of a density for n + 1 trials. *)
Lemma mass_integral n x : (x <= n)%nat -> is_RInt (mass n x) 0 1 (/ INR (S n)).
Proof.
  intros Hx; set (G t := / INR (S n) * F (S n) (S x) t).
  replace (/ INR (S n)) with (G 1 - G 0) by (unfold G; rewrite F_at_1, F_at_0 by lia; ring).
  apply (is_RInt_derive G); intros t _.
  - replace (mass n x t) with (/ INR (S n) * f (S n) (S x) t); [apply is_derive_scal, F_derive; lia|].
    unfold f, mass, Binomial.C; rewrite !Nat.sub_succ, Nat.sub_0_r, !fact_simpl, !mult_INR.
    field; repeat split; try apply INR_fact_neq_0; now apply not_0_INR.
  - apply (ex_derive_continuous (mass n x)); unfold mass; now auto_derive.
Qed.

(** So the average length is the mean of the n + 1 lengths. *)
Lemma average_length_sum n l u : average_length n l u = sum_f_R0 (fun x => Rmax 0 (u x - l x)) n / INR (S n).
Proof.
  apply is_RInt_unique; set (len x := Rmax 0 (u x - l x)).
  apply (is_RInt_ext (fun p => sum_f_R0 (fun x => len x * mass n x p) n)); [intros; symmetry; apply sum_n_Reals|].
  enough (Hpartial : forall k, (k <= n)%nat ->
    is_RInt (fun p => sum_f_R0 (fun x => len x * mass n x p) k) 0 1 (sum_f_R0 len k / INR (S n))) by now apply Hpartial.
  assert (Hterm := fun x Hx => is_RInt_scal _ 0 1 (len x) _ (mass_integral n x Hx)).
  induction k as [|k IH]; intros Hk; [exact (Hterm _ Hk)|].
  rewrite tech5, Rdiv_plus_distr; exact (is_RInt_plus _ _ 0 1 _ _ (IH ltac:(lia)) (Hterm _ Hk)).
Qed.

(** A rival is longer than intervals that are never empty by at least what its limits lose in their sums. *)
Lemma longer_by_sums n l u l' u' : (forall x, (x <= n)%nat -> l x <= u x) ->
  (sum_f_R0 l n - sum_f_R0 l' n) + (sum_f_R0 u' n - sum_f_R0 u n)
  <= (average_length n l' u' - average_length n l u) * INR (S n).
Proof.
  intros Hnonempty; rewrite !average_length_sum.
  rewrite (sum_eq (fun x => Rmax 0 (u x - l x)) (fun x => u x - l x)), minus_sum
    by (intros x Hx; apply Rmax_right; specialize (Hnonempty x Hx); lra).
  assert (Hrival : sum_f_R0 (fun x => u' x - l' x) n <= sum_f_R0 (fun x => Rmax 0 (u' x - l' x)) n)
    by (apply sum_Rle; intros; apply Rmax_r).
  rewrite minus_sum in Hrival; field_simplify; [lra | now apply not_0_INR].
Qed.

(** So they are the shorter if their limits have the better sums. *)
Lemma shorter_by_sums n l u l' u' : (forall x, (x <= n)%nat -> l x <= u x) ->
  sum_f_R0 l' n <= sum_f_R0 l n -> sum_f_R0 u n <= sum_f_R0 u' n -> average_length n l u <= average_length n l' u'.
Proof.
  intros Hnonempty Hl Hu; pose proof (longer_by_sums n l u l' u' Hnonempty) as Hlonger.
  assert (Hsize : 0 < INR (S n)) by (apply lt_0_INR; lia); nra.
Qed.

(** OLC's intervals are not empty, and lie in [0, 1]. *)
Lemma olc_intervals n alpha l u x : (1 <= n)%nat -> 0 < alpha < top -> lower (olc alpha) n l -> upper (olc alpha) n u ->
  (x <= n)%nat -> 0 <= l x <= u x /\ u x <= 1.
Proof.
  intros Hn Halpha Hl Hu Hx; pose proof (lower_below_estimate n alpha l x Hn Halpha Hl Hx).
  pose proof (upper_above_estimate n alpha u x Hn Halpha Hu Hx); lra.
Qed.

(** Proposition 2, for upper limits, lower limits, and both. *)
Theorem olc_is_shortest : proposition_2.
Proof.
  intros n alpha l u l' u' Hn Hlevel Hl Hu Hl' Hu'.
  assert (Halpha : 0 < alpha < top) by (unfold top; lra).
  destruct (lower_sum n alpha l l' (proj2 Halpha) Hl Hl') as [Hlower _].
  destruct (upper_sum n alpha u u' (proj2 Halpha) Hu Hu') as [Hupper _].
  repeat split; apply shorter_by_sums; try lra; intros x Hx%(olc_intervals n alpha l u x Hn Halpha Hl Hu); lra.
Qed.

(** A rival that is as short must tie in both sums, and so in every limit. *)
Theorem only_olc_is_shortest : proposition_2_strict.
Proof.
  intros n alpha l u l' u' Hn Hlevel Hl Hu Hl' Hu' Hshort x Hx.
  assert (Halpha : 0 < alpha < top) by (unfold top; lra).
  destruct (lower_sum n alpha l l' (proj2 Halpha) Hl Hl') as [Hlower Hsame_lower].
  destruct (upper_sum n alpha u u' (proj2 Halpha) Hu Hu') as [Hupper Hsame_upper].
  assert (Hties : (sum_f_R0 l n - sum_f_R0 l' n) + (sum_f_R0 u' n - sum_f_R0 u n) <= 0).
  { eapply Rle_trans; [apply longer_by_sums; intros y Hy; now apply (olc_intervals n alpha l u y)|].
    pose proof (pos_INR (S n)); nra. }
  split; [apply Hsame_lower | symmetry; apply Hsame_upper]; lia || lra.
Qed.
