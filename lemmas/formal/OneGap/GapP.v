(** Lemma 1 of docs/every-n.md: the inequality (P), by three integrations by parts.

    Let I0 and I1 be the integrals of (1 - s) phi and of s phi. The first integration removes phi(1) from lambda, and
    leaves a claim about I0 / I1. The other two use only that log phi falls at a rate of at least c: they give
    I0 / I1 >= 1 + c (4 + c) / (12 + c), and (4 + c) I0 <= 2. The rest is algebra. *)

From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Shape.
Open Scope R_scope.

Section ByParts.
  Variables (p q : nat) (x y : R).
  Hypotheses (Hx : 0 < x < 1) (Hy : 0 < y).

  Local Notation K := (K q y).
  Local Notation c := (c p q x y).
  Local Notation h := (h p q x y).
  Local Notation phi := (phi p q x y).
  Local Notation decay := (decay p q x y).
  Local Notation I0 := (RInt (fun s => (1 - s) * phi s) 0 1).
  Local Notation I1 := (RInt (fun s => s * phi s) 0 1).

  (** A differentiable function is continuous. *)
  Local Ltac smooth := apply (ex_derive_continuous (V := R_NormedModule)); unfold Shape.phi, Shape.decay; auto_derive.

  (** The integral of phi against a linear weight. *)
  Local Lemma linear_weight u v : is_RInt (fun s => u * ((1 - s) * phi s) + v * (s * phi s)) 0 1 (u * I0 + v * I1).
  Proof.
    apply (is_RInt_plus (V := R_NormedModule)); apply (is_RInt_scal (V := R_NormedModule));
      apply (RInt_correct (V := R_CompleteNormedModule)), ex_RInt_continuous; intros s _; now smooth.
  Qed.

  (** I1 is positive. *)
  Local Lemma I1_pos : 0 < I1.
  Proof.
    apply RInt_gt_0; [lra | | intros s _; now smooth].
    intros s Hs. apply Rmult_lt_0_compat; [| apply phi_pos]; lra.
  Qed.

  (** Integrate (r phi)' = (r' - r decay) phi, where the bracket lies below a linear weight. *)
  Local Lemma weight_by_parts (r r' : R -> R) u v :
    (forall s, is_derive r s (r' s)) -> (forall s, ex_derive r' s) ->
    (forall s, 0 <= s <= 1 -> r' s - r s * decay s <= u * (1 - s) + v * s) ->
    r 1 * phi 1 - r 0 <= u * I0 + v * I1.
  Proof.
    intros Hr Hr' Hbelow.
    assert (Hint : is_RInt (fun s => (r' s - r s * decay s) * phi s) 0 1 (r 1 * phi 1 - r 0 * phi 0)).
    { apply (is_RInt_derive (fun s => r s * phi s)); rewrite Rmin_left, Rmax_right by lra; intros s Hs.
      - replace (_ * phi s) with (r' s * phi s + r s * (- decay s * phi s)) by ring.
        apply Derive.is_derive_mult; [apply Hr | now apply phi_derive].
      - destruct (factors_pos x y s Hx Hy Hs) as [Hfirst Hsecond].
        smooth. repeat split; [apply Hr' | eexists; apply Hr | lra | lra]. }
    replace (r 0) with (r 0 * phi 0) by (rewrite phi_at_0; ring).
    apply (is_RInt_le _ _ 0 1 _ _ Rle_0_1 Hint (linear_weight u v)). intros s Hs.
    rewrite <- !Rmult_assoc, <- Rmult_plus_distr_r.
    apply Rmult_le_compat_r; [apply Rlt_le, phi_pos | apply Hbelow]; lra.
  Qed.

  (** With r = -(1 - sx)(1 + sy) the bracket is itself linear, which bounds phi(1) by I0 and I1. *)
  Local Lemma phi_at_start :
    1 - (1 - x) * (1 + y) * phi 1 <= (h - y) * I0 + (h - y + (K + h) * y + (K + y) * x) * I1.
  Proof.
    eapply Rle_trans;
      [| apply (weight_by_parts (fun s => - ((1 - s * x) * (1 + s * y))) (fun s => x - y + 2 * x * y * s))].
    - lra.
    - intros s. auto_derive; [easy | ring].
    - intros s. now auto_derive.
    - intros s Hs. destruct (factors_pos x y s Hx Hy Hs) as [Hfirst Hsecond].
      apply Req_le. unfold Shape.decay, Shape.h, Shape.c, Shape.K. field. lra.
  Qed.

  Hypothesis Hc : 0 <= c.

  (** With r = s (1 - s)(12 + c + 4cs + c^2 s^2): the weight of phi leans towards s = 0. *)
  Local Lemma I0_over_I1 : c * (4 + c) * I1 <= (12 + c) * (I0 - I1).
  Proof.
    pose (r s := s * (1 - s) * (12 + c + 4 * c * s + (c * s) ^ 2)).
    pose (r' s := (1 - 2 * s) * (12 + c + 4 * c * s + (c * s) ^ 2) + s * (1 - s) * (4 * c + 2 * c ^ 2 * s)).
    enough (r 1 * phi 1 - r 0 <= (12 + c) * I0 + - (12 + c + c * (4 + c)) * I1) by (unfold r in *; lra).
    apply (weight_by_parts r r').
    - intros s. unfold r, r'. auto_derive; [easy | ring].
    - intros s. unfold r'. now auto_derive.
    - intros s Hs.
      assert (Hr : r s * c <= r s * decay s).
      { apply Rmult_le_compat_l; [| now apply decay_at_least_c]. apply Rmult_le_pos; nra. }
      assert (Hspare : 0 <= (c * s) ^ 3 * (1 - s)) by (apply Rmult_le_pos; [apply pow_le, Rmult_le_pos |]; lra).
      unfold r, r' in *. lra.
  Qed.

  (** With r = (1 - s)^2 (4 + cs): a bound on I0. *)
  Local Lemma I0_at_most : (4 + c) * I0 <= 2.
  Proof.
    pose (r s := (1 - s) ^ 2 * (4 + c * s)).
    pose (r' s := (1 - s) * (c - 8 - 3 * c * s)).
    enough (r 1 * phi 1 - r 0 <= - 2 * (4 + c) * I0 + 0 * I1) by (unfold r in *; lra).
    apply (weight_by_parts r r').
    - intros s. unfold r, r'. auto_derive; [easy | ring].
    - intros s. unfold r'. now auto_derive.
    - intros s Hs.
      assert (Hr : r s * c <= r s * decay s).
      { apply Rmult_le_compat_l; [| now apply decay_at_least_c]. apply Rmult_le_pos; nra. }
      assert (Hspare : 0 <= c * (1 - s) ^ 2 * (1 + c * s)) by (repeat apply Rmult_le_pos; nra).
      unfold r, r' in *. lra.
  Qed.
End ByParts.

(** The margin of (P) is positive: it falls with y, so the worst case is y = 2c/3. *)
Local Lemma P_margin K c x y :
  0 <= K -> 0 < x -> 0 < y -> 3 / 2 * y <= c -> 1 + c / 4 <= K + c + x ->
  (12 + c) * ((K + c) * y - K * x) < c * (4 + c) * (2 * K + c + x + y).
Proof.
  intros HK Hx Hy HH Hwide.
  assert (Hworst : 0 < 4 / 3 * c * (K + 3 / 4 * c - 1) + (4 + c) * x) by (destruct (Rle_dec c 2); nra).
  apply (Rmult_lt_0_compat c) in Hworst; [| lra].
  assert (Hfalls : 0 <= (2 / 3 * c - y) * ((12 + c) * K + 8 * c)) by (apply Rmult_le_pos; nra).
  assert (Hdropped : 0 <= (12 + c) * (K * x)) by (repeat apply Rmult_le_pos; lra).
  lra.
Qed.

(** (P): the gap with mean alpha that ends at M_m starts after M_(m-1). *)
Lemma P_inequality p q x y :
  (1 <= p)%nat -> 0 < x < 1 -> 0 < y -> H p q x y (3 / 2) -> theta p q x y = 1 / 2 -> lambda p q x y < 1 / 2.
Proof.
  unfold H, theta, lambda. intros _ Hx Hy HH Htheta.
  assert (HK : 0 <= K q y) by (apply Rmult_le_pos; [apply pos_INR | lra]).
  assert (Hc : 0 <= c p q x y) by lra.
  pose proof (phi_at_start p q x y Hx Hy) as Hstart.
  pose proof (I0_over_I1 p q x y Hx Hy Hc) as Hratio.
  pose proof (I0_at_most p q x y Hx Hy Hc) as HI0.
  pose proof (I1_pos p q x y Hx Hy) as HI1.
  apply Rlt_div_l; [apply Rmult_lt_0_compat; [| apply phi_pos]; lra |].
  unfold h in *. set (K := K q y) in *. set (c := c p q x y) in *.
  set (I0 := RInt (fun s => (1 - s) * _) 0 1) in *. set (I1 := RInt (fun s => s * _) 0 1) in *.
  assert (Hwide : 1 + c / 4 <= K + c + x).
  { apply (Rmult_le_compat_l (K + c + x)) in HI0; [| lra]. apply (f_equal (Rmult (4 + c))) in Htheta. lra. }
  assert (Hclaim : ((K + c) * y - K * x) * I1 < (2 * K + c + x + y) * (I0 - I1)).
  { pose proof (Rmult_lt_compat_r I1 _ _ HI1 (P_margin K c x y HK (proj1 Hx) Hy HH Hwide)) as Hmargin.
    apply (Rmult_le_compat_l (2 * K + c + x + y)) in Hratio; [| lra].
    apply (Rmult_lt_reg_l (12 + c)); lra. }
  apply (Rmult_lt_reg_l (1 - x)); lra.
Qed.
