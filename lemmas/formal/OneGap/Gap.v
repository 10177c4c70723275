(** Section 2 of docs/every-n.md: a gap [a, b] of F_m has the shares that its shape gives it. *)

From Coq Require Import Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Shape.
Open Scope R_scope.

(** A quantity of Shape.v, such as [theta] or [H], on the gap [a, b] of F_m. *)
Definition on_gap {T} (quantity : nat -> nat -> R -> R -> T) (n m : nat) (a b : R) : T :=
  quantity (m - 1)%nat (n - m)%nat ((b - a) / b) ((b - a) / (1 - b)).

(** The ranges of x and y. *)
Lemma gap_x a b : 0 < a -> a < b -> 0 < (b - a) / b < 1.
Proof. intros Ha Hab; split; [apply Rdiv_lt_0_compat | apply Rlt_div_l]; lra. Qed.

Lemma gap_y a b : a < b -> b < 1 -> 0 < (b - a) / (1 - b).
Proof. intros Hab Hb; apply Rdiv_lt_0_compat; lra. Qed.

(** phi is the density across the gap, relative to its value at the end. *)
Lemma density_on_gap n m a b s : 0 < b < 1 -> f n m (b - s * (b - a)) = f n m b * on_gap phi n m a b s.
Proof.
  intros Hb; unfold f, on_gap, phi.
  replace (1 - (b - s * (b - a))) with ((1 - b) * (1 + s * ((b - a) / (1 - b)))) by (field; lra).
  replace (b - s * (b - a)) with (b * (1 - s * ((b - a) / b))) by (field; lra).
  rewrite !Rpow_mult_distr; ring.
Qed.

(** phi can be integrated against any differentiable weight. *)
Lemma weighted_phi_integrable p q x y (w : R -> R) :
  (forall s, ex_derive w s) -> ex_RInt (fun s => w s * phi p q x y s) 0 1.
Proof.
  intros Hw; apply (@ex_RInt_continuous R_CompleteNormedModule); intros s _.
  apply (@ex_derive_continuous R_AbsRing R_NormedModule); unfold phi; auto_derive; auto.
Qed.

(** The mean of F_m, as an integral in s. *)
Lemma mu_on_gap n m a b : a < b -> is_RInt (fun s => F n m (b - s * (b - a))) 0 1 (mu n m a b).
Proof.
  intros Hab.
  apply is_RInt_ext with (fun s => / (a - b) * ((a - b) * F n m ((a - b) * s + b))).
  { intros s _; replace ((a - b) * s + b) with (b - s * (b - a)) by ring; simpl; field; lra. }
  replace (mu n m a b) with (/ (a - b) * - RInt (F n m) a b) by (unfold mu, mean; field; lra).
  apply (@is_RInt_scal R_NormedModule), (@is_RInt_comp_lin R_NormedModule).
  replace ((a - b) * 0 + b) with b by ring; replace ((a - b) * 1 + b) with a by ring.
  apply (@is_RInt_swap R_NormedModule), (@RInt_correct R_CompleteNormedModule), F_integrable.
Qed.

(** Integration by parts: how far a weighted average of the two ends of F_m lies from its mean. *)
Lemma ends_by_parts n m a b w :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b < 1 ->
  (1 - w) * F n m a + w * F n m b
  = mu n m a b + (b - a) * f n m b * RInt (fun s => (w - s) * on_gap phi n m a b s) 0 1.
Proof.
  intros Hm Ha Hab Hb.
  pose (primitive s := (s - w) * F n m (b - s * (b - a))).
  pose (slope s := F n m (b - s * (b - a)) + (b - a) * f n m b * ((w - s) * on_gap phi n m a b s)).
  assert (HF : forall t, ex_derive (F n m) t) by (intros t; eexists; now apply F_derive).
  transitivity (RInt slope 0 1).
  - replace (_ + _) with (primitive 1 - primitive 0).
    2: { unfold primitive; replace (b - 1 * (b - a)) with a by ring; replace (b - 0 * (b - a)) with b by ring; ring. }
    symmetry; apply is_RInt_unique, (@is_RInt_derive R_CompleteNormedModule primitive); intros s _.
    + unfold primitive, slope; auto_derive; [auto|].
      change (b + - (s * (b - a))) with (b - s * (b - a)).
      rewrite (is_derive_unique _ _ _ (F_derive n m _ Hm)), density_on_gap by lra; ring.
    + apply (@ex_derive_continuous R_AbsRing R_NormedModule); unfold slope, on_gap, phi; auto_derive; auto.
  - apply is_RInt_unique, (@is_RInt_plus R_NormedModule); [now apply mu_on_gap|].
    apply (@is_RInt_scal R_NormedModule), (@RInt_correct R_CompleteNormedModule), weighted_phi_integrable.
    intros s; now auto_derive.
Qed.

(** (2.1), with the shares of (2.2). *)
Lemma share_at_end n m a b :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b < 1 ->
  F n m b = mu n m a b + on_gap theta n m a b * P n m b.
Proof.
  intros Hm Ha Hab Hb.
  replace (F n m b) with ((1 - 1) * F n m a + 1 * F n m b) by ring; rewrite ends_by_parts by assumption.
  replace (f n m b) with (INR m * P n m b / b) by (rewrite drop_at_end by assumption; field; lra).
  unfold on_gap, theta, h, c; rewrite (minus_INR m 1) by lia; simpl INR; field; lra.
Qed.

(** Likewise, the tail at the start lies below the mean by the share lambda of the drop there. *)
Lemma share_at_start n m a b :
  (1 <= m <= n)%nat -> 0 < a -> a < b -> b < 1 ->
  F n m a = mu n m a b - on_gap lambda n m a b * P n (m - 1) a.
Proof.
  intros Hm Ha Hab Hb.
  replace (F n m a) with ((1 - 0) * F n m a + 0 * F n m b) by ring; rewrite ends_by_parts by (assumption || lra).
  rewrite (RInt_ext _ (fun s => opp (s * on_gap phi n m a b s))) by (intros s _; unfold opp; simpl; ring).
  rewrite (@RInt_opp R_CompleteNormedModule) by (apply weighted_phi_integrable; intros s; now auto_derive).
  assert (Hstart : f n m a = f n m b * on_gap phi n m a b 1) by (rewrite <- density_on_gap by lra; f_equal; ring).
  assert (Hphi : on_gap phi n m a b 1 <> 0).
  { intros Hzero; rewrite Hzero in Hstart; assert (0 < f n m a) by (apply f_pos; [lia | lra]); lra. }
  pose proof (pos_INR (n - m)) as Hq.
  replace (P n (m - 1) a) with ((1 - a) * f n m a / (INR (n - m) + 1))
    by (rewrite <- drop_at_start by assumption; field; lra).
  rewrite Hstart; unfold on_gap, lambda, K, opp in *; simpl; field; repeat split; lra.
Qed.

(** H(gamma) says where the gap ends. *)
Lemma H_of_end n m a b gamma :
  (1 <= m <= n)%nat -> 0 <= a -> a < b -> b < 1 -> 0 < gamma -> b <= (INR m - 1) / (INR n - 1 + gamma) ->
  on_gap H n m a b gamma.
Proof.
  intros Hm Ha Hab Hb Hgamma Hend.
  assert (Hn : 1 <= INR n) by (apply (le_INR 1); lia).
  apply Rle_div_r in Hend; [|lra].
  unfold on_gap, H, c, K; rewrite !minus_INR by lia; simpl INR; apply Rminus_le_0.
  replace (_ - _) with ((INR m - 1 - b * (INR n - 1 + gamma)) * ((b - a) / (1 - b) / b)) by (field; lra).
  apply Rmult_le_pos; [lra|]; apply Rlt_le, Rdiv_lt_0_compat; [now apply gap_y | lra].
Qed.

(** At x = 1, phi is at least (1 - s)^p, which bounds theta below. *)
Lemma theta_from_0 p q y : 0 <= y -> (INR p + 1) / (INR p + 2) <= theta p q 1 y.
Proof.
  intros Hy; pose proof (pos_INR p) as Hp.
  assert (Hpower : is_RInt (fun s => (1 - s) ^ S p) 0 1 (/ (INR p + 2))).
  { pose (primitive s := - (1 - s) ^ S (S p) / (INR p + 2)).
    replace (/ (INR p + 2)) with (primitive 1 - primitive 0)
      by (unfold primitive; rewrite Rminus_0_r, pow1; simpl; field; lra).
    apply (@is_RInt_derive R_CompleteNormedModule primitive); intros s _.
    - unfold primitive; remember (S (S p)) as power eqn:Hpower; auto_derive; [easy|].
      rewrite Hpower, !S_INR; unfold Rminus; simpl; field; lra.
    - apply (@ex_derive_continuous R_AbsRing R_NormedModule); now auto_derive. }
  unfold theta; replace (K q y + h p q 1 y) with (INR p + 1) by (unfold h, c; ring).
  apply Rmult_le_compat_l; [lra|].
  apply (is_RInt_le _ (fun s => (1 - s) * phi p q 1 y s) 0 1 _ _ Rle_0_1 Hpower).
  - apply (@RInt_correct R_CompleteNormedModule), weighted_phi_integrable; intros s; now auto_derive.
  - intros s Hs; unfold phi; rewrite Rmult_1_r, <- Rmult_assoc, <- (Rmult_1_r (_ ^ S p)).
    apply Rmult_le_compat_l; [apply (pow_le _ (S p)); lra | apply pow_R1_Rle; nra].
Qed.

(** A gap that starts at 0 has at least m/(m + 1) of its drop above its mean. *)
Lemma share_from_0 n m b : (1 <= m)%nat -> 0 < b < 1 -> INR m / (INR m + 1) <= on_gap theta n m 0 b.
Proof.
  intros Hm Hb; unfold on_gap; replace ((b - 0) / b) with 1 by (field; lra).
  eapply Rle_trans; [|apply theta_from_0, Rlt_le, gap_y; lra].
  rewrite minus_INR by lia; apply Req_le; simpl INR; f_equal; ring.
Qed.

(** The first gap has at least half its drop above its mean. *)
Lemma first_share n b : (1 <= n)%nat -> 0 < b < 1 -> 1 / 2 <= on_gap theta n 1 0 b.
Proof. intros _ Hb; pose proof (share_from_0 n 1 b (le_n 1) Hb) as Hshare; simpl INR in Hshare; lra. Qed.
