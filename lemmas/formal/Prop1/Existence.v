(** Section 4 of docs/every-n.md: the OLC limits exist, and are unique. *)

From Coq Require Import Arith Reals Lra Lia.
From Coquelicot Require Import Coquelicot.
From LCC Require Import Statement Tails Chains Shape Gap GapE Places.
Open Scope R_scope.

(** A smaller tail is at a smaller t. *)
Lemma F_lt_reflects n m a b : (1 <= m <= n)%nat -> a <= 1 -> 0 <= b -> F n m a < F n m b -> a < b.
Proof.
  intros Hm Ha Hb HF; destruct (Rtotal_order a b) as [Hlt | [-> | Hgt]]; try lra.
  pose proof (F_rises n m b a Hm Hb Hgt Ha); lra.
Qed.

(** Bernoulli's inequality, and its counterpart from above. *)
Lemma pow_between k t : 0 <= t <= 1 -> 1 - INR k * t <= (1 - t) ^ k /\ (1 - t) ^ k * (1 + INR k * t) <= 1.
Proof.
  intros Ht; induction k as [|k [Hlow Hhigh]]; [simpl; lra|].
  assert (Hsquare : 0 <= t * t) by nra.
  assert (Hpow : 0 <= (1 - t) ^ k * (t * t)) by (apply Rmult_le_pos; [apply pow_le|]; lra).
  pose proof (pos_INR k) as Hk; rewrite S_INR; simpl; split; nra.
Qed.

(** * The first gap *)

(** While nt <= 1/4, F_1(t) is at least 4nt/5. *)
Lemma first_mean n b : 0 < b <= 1 -> INR n * b <= 1 / 4 -> 2 / 5 * (INR n * b) <= mu n 1 0 b.
Proof.
  intros Hb Hsmall; unfold mu, mean; apply -> Rle_div_r; [|lra].
  assert (Hline : is_RInt (fun t => 4 / 5 * INR n * t) 0 b (2 / 5 * INR n * b ^ 2 - 2 / 5 * INR n * 0 ^ 2)).
  { apply (is_RInt_derive (fun t => 2 / 5 * INR n * t ^ 2)); intros t _.
    - auto_derive; [easy | field].
    - apply (ex_derive_continuous (fun t => 4 / 5 * INR n * t)); now auto_derive. }
  eapply Rle_trans; [|apply (is_RInt_le _ (F n 1) 0 b _ _ (Rlt_le _ _ (proj1 Hb)) Hline)].
  - lra.
  - apply (RInt_correct (F n 1)), F_integrable.
  - intros t Ht; rewrite F_first, Rmult_assoc.
    destruct (pow_between n t) as [_ Hpow]; [lra|].
    assert (Hnt : 0 <= INR n * t <= 1 / 4) by (pose proof (pos_INR n); nra).
    revert Hpow Hnt; generalize (INR n * t) ((1 - t) ^ n); clear; intros; nra.
Qed.

(** F_2(t) is at most (nt)^2. *)
Lemma second_tail n t : (1 <= n)%nat -> 0 <= t <= 1 -> F n 2 t <= (INR n * t) ^ 2.
Proof.
  intros Hn Ht; pose proof (F_step n 1 t Hn) as Hstep; rewrite F_first in Hstep.
  destruct n as [|k]; [lia|].
  assert (HP : P (S k) 1 t = INR (S k) * t * (1 - t) ^ k).
  { unfold P, mass, Binomial.C; replace (S k - 1)%nat with k by lia.
    rewrite fact_simpl, mult_INR; simpl (INR (fact 1)); field; apply INR_fact_neq_0. }
  destruct (pow_between k t Ht) as [Hpow _].
  assert (Hkt : 0 <= INR k * t) by (apply Rmult_le_pos; [apply pos_INR | lra]).
  rewrite HP, S_INR in *; simpl in Hstep; clear HP; nra.
Qed.

(** The first gap ends before 1/(4n), and before Q_2. *)
Lemma first_gap n alpha : (1 <= n)%nat -> 0 < alpha < top ->
  exists b, 0 < b < 1 /\ INR n * b < 1 / 4 /\ mu n 1 0 b = alpha /\ F n 2 b < alpha.
Proof.
  unfold top; intros Hn Halpha; pose proof (le_INR _ _ Hn) as Hn1; simpl in Hn1.
  assert (Hquarter : exists e, INR n * e = 1 / 4) by (exists (1 / 4 / INR n); field; lra).
  destruct Hquarter as [e He]; assert (He1 : 0 < e < 1) by nra.
  destruct (end_exists n 1 0 e alpha) as (b & Hb & Hmu); try lia; try lra.
  { rewrite F_at_0 by lia; pose proof (first_mean n e); lra. }
  assert (Hnb : 0 < INR n * b < 1 / 4) by nra.
  exists b; repeat split; try lra.
  apply Rle_lt_trans with ((INR n * b) ^ 2); [apply second_tail; [lia | lra]|].
  apply Rlt_le_trans with (2 / 5 * (INR n * b)); [nra|].
  rewrite <- Hmu; apply first_mean; lra.
Qed.

(** * The middle gaps *)

(** (E): a gap with mean alpha that ends at Q_(m+1), within H(1.5), starts before Q_(m-1). *)
Lemma starts_early n m alpha a b : (2 <= m < n)%nat -> 0 < a < b -> b <= edge n m (3 / 2) ->
  F n (S m) b = alpha -> mu n m a b = alpha -> F n (m - 1) a < alpha.
Proof.
  intros Hm Hab Hedge HF Hmu.
  assert (Hb : b < 1) by (destruct (edge_inside n m (3 / 2)); [lia | lra ..]).
  assert (Htheta : on_gap theta n m a b = 1).
  { apply Rmult_eq_reg_r with (P n m b); [|apply Rgt_not_eq, P_pos; lra].
    assert (Hend := share_at_end n m a b ltac:(lia) ltac:(lra) ltac:(lra) Hb).
    rewrite F_step in Hend by lia; lra. }
  assert (Hlambda : 1 < on_gap lambda n m a b).
  { apply E_inequality; [lia | lia | apply gap_x; lra | apply gap_y; lra | | exact Htheta].
    apply (H_of_end n m a b); try lia; try lra; exact Hedge. }
  rewrite F_step by lia; replace (S (m - 1)) with m by lia.
  rewrite (share_at_start n m a b), Hmu by (lia || lra).
  apply (Rmult_lt_compat_r (P n (m - 1) a)) in Hlambda; [lra | apply P_pos; lra].
Qed.

(** So from a start between Q_(m-1) and Q_m, the mean up to Q_(m+1) exceeds alpha. *)
Lemma mean_to_next_quantile n m alpha a b : (2 <= m < n)%nat -> 0 < a < b -> b <= edge n m (3 / 2) ->
  F n (S m) b = alpha -> alpha < F n (m - 1) a -> alpha < mu n m a b.
Proof.
  intros Hm Hab Hedge HF Hstart.
  assert (Hb : b < 1) by (destruct (edge_inside n m (3 / 2)); [lia | lra ..]).
  destruct (Rtotal_order (mu n m a b) alpha) as [Hless | [Hequal | Hmore]]; [exfalso.. | exact Hmore].
  - destruct (start_exists n m a b alpha) as (t & Ht & Hmu); try lia; try lra.
    { rewrite F_step by lia; pose proof (P_pos n m b); lra. }
    assert (F n (m - 1) t < alpha) by (apply (starts_early n m alpha t b); auto; lra).
    assert (F n (m - 1) a < F n (m - 1) t) by (apply F_rises; lia || lra); lra.
  - pose proof (starts_early n m alpha a b Hm Hab Hedge HF Hequal); lra.
Qed.

(** By (L1), the mean passes alpha by the earlier of Q_(m+1) and the edge of H(1.5). *)
Lemma mean_passes n m alpha a : (2 <= m < n)%nat -> 0 < alpha < top -> 0 < a < 1 ->
  F n m a < alpha < F n (m - 1) a ->
  exists b, a < b <= edge n m (3 / 2) /\ F n (S m) b <= alpha < mu n m a b.
Proof.
  intros Hm Halpha Ha Hstart.
  assert (He := edge_inside n m (3 / 2) ltac:(lia) ltac:(lra)).
  pose proof (L1 n m Hm) as HL1; set (e := edge n m (3 / 2)) in *.
  destruct (Rlt_le_dec alpha (F n (S m) e)) as [Hbefore | Hafter].
  - destruct (F_reaches n (S m) 0 e alpha) as (b & Hb & HF); [lra | rewrite F_at_0 by lia; lra |].
    assert (Hab : a < b).
    { apply (F_lt_reflects n m); try lia; try lra.
      rewrite (F_step n m b) by lia; pose proof (P_pos n m b); lra. }
    exists b; repeat split; try lra; apply mean_to_next_quantile; auto; fold e; lra.
  - assert (Hmean : alpha < mu n m 0 e) by lra.
    assert (Hae : a < e).
    { apply (F_lt_reflects n m); try lia; try lra.
      destruct (mu_between n m 0 e); lia || lra. }
    assert (mu n m 0 e < mu n m a e) by (apply mu_rises_with_start; lia || lra).
    exists e; lra.
Qed.

(** A middle gap that starts between Q_(m-1) and Q_m ends before Q_(m+1), and within H(1.5). *)
Lemma middle_gap n m alpha a : (2 <= m < n)%nat -> 0 < alpha < top -> 0 < a < 1 ->
  F n m a < alpha < F n (m - 1) a ->
  exists b, a < b <= edge n m (3 / 2) /\ mu n m a b = alpha /\ F n (S m) b < alpha.
Proof.
  intros Hm Halpha Ha Hstart; assert (He := edge_inside n m (3 / 2) ltac:(lia) ltac:(lra)).
  destruct (mean_passes n m alpha a Hm Halpha Ha Hstart) as (e & Hae & Hpass).
  destruct (end_exists n m a e alpha) as (b & Hb & Hmu); try lia; try lra.
  assert (F n (S m) b < F n (S m) e) by (apply F_rises; lia || lra).
  exists b; lra.
Qed.

(** * The last gap *)

(** The first four terms of the binomial theorem. *)
Lemma four_terms k a : 0 <= a <= 1 -> let N := INR k + 3 in let w := 1 - a in
  a ^ k * (a ^ 3 + N * a ^ 2 * w + N * (N - 1) / 2 * a * w ^ 2 + N * (N - 1) * (N - 2) / 6 * w ^ 3) <= 1.
Proof.
  intros Ha; cbv zeta; induction k as [|k IH]; [simpl; lra|].
  assert (Hrest : 0 <= a ^ k * (1 - a) ^ 4 * ((INR k + 3) * (INR k + 2) * (INR k + 1))).
  { pose proof (pos_INR k); repeat apply Rmult_le_pos; try apply pow_le; lra. }
  rewrite S_INR; change (a ^ S k) with (a * a ^ k); lra.
Qed.

(** From a start past Q_(n-1), the mean up to 1 exceeds alpha: it is at least F_(n-1) at the start, or above 1/4. *)
Lemma last_mean_passes n alpha a :
  (2 <= n)%nat -> alpha < top -> 0 < a < 1 -> alpha < F n (n - 1) a -> alpha < mu n n a 1.
Proof.
  unfold top; intros Hn Halpha Ha Hstart; rewrite mu_last, pow1 by lra.
  assert (Hz : 0 < INR (S n) * (1 - a)) by (apply Rmult_lt_0_compat; [apply lt_0_INR; lia | lra]).
  destruct (Rle_lt_dec 3 ((INR n + 2) * (1 - a))) as [Hfar | Hnear].
  - apply Rlt_le_trans with (1 := Hstart); apply -> Rle_div_r; [|exact Hz].
    rewrite F_step by lia; replace (S (n - 1)) with n by lia; rewrite F_last.
    assert (Hdrop := drop_at_start n n a ltac:(lia)); unfold f in Hdrop.
    rewrite Nat.sub_diag, C_n_n, Rplus_0_l, Rmult_1_l in Hdrop; rewrite Hdrop; clear Hdrop Hstart.
    destruct n as [|[|k]]; try lia; change (S (S k) - 1)%nat with (S k); rewrite !S_INR in *.
    assert (Hterms := four_terms k a ltac:(lra)); cbv zeta in Hterms.
    assert (Hthird : 0 <= a ^ k * (1 - a) ^ 2 * (INR k + 3) * (INR k + 2) * ((INR k + 4) * (1 - a) - 3)).
    { pose proof (pos_INR k); repeat apply Rmult_le_pos; try apply pow_le; lra. }
    simpl pow in *; lra.
  - apply Rlt_le_trans with (1 / 4); [lra|]; apply -> Rle_div_r; [|exact Hz].
    destruct (pow_between (S n) (1 - a)) as [_ Hpow]; [lra|]; replace (1 - (1 - a)) with a in Hpow by ring.
    assert (Hz3 : INR (S n) * (1 - a) < 3) by (rewrite S_INR; lra).
    revert Hz Hz3 Hpow; generalize (INR (S n) * (1 - a)) (a ^ S n); clear; intros; nra.
Qed.

(** * The chain *)

(** What the induction carries: gap m has mean alpha, and ends before Q_(m+1), at the place stated. *)
Record placed (n : nat) (alpha : R) (m : nat) (a b : R) : Prop := {
  placed_order : 0 <= a < b /\ b < 1;
  placed_mean : mu n m a b = alpha;
  placed_next : F n (S m) b < alpha;
  placed_first : m = 1%nat -> INR n * b < 1 / 4;
  placed_middle : (2 <= m < n)%nat -> b <= edge n m (3 / 2) }.

(** Each such gap but the last is followed by another. *)
Lemma next_gap n alpha m a b :
  (1 <= m < n)%nat -> 0 < alpha < top -> placed n alpha m a b -> exists t, placed n alpha (S m) b t.
Proof.
  intros Hm Halpha [Horder Hmean Hnext _ _].
  assert (Hstart : alpha < F n (S m - 1) b).
  { replace (S m - 1)%nat with m by lia; destruct (mu_between n m a b); lia || lra. }
  destruct (Nat.eq_dec (S m) n) as [Hlast | Hmiddle].
  - rewrite Hlast in *; destruct (end_exists n n b 1 alpha) as (t & Ht & Hmu); try lia; try lra.
    { split; [exact Hnext | apply last_mean_passes; lia || lra]. }
    exists t; split; try lia; try lra; rewrite F_none by lia; lra.
  - destruct (middle_gap n (S m) alpha b) as (t & Ht & Hmu & HF); try lia; try lra.
    assert (He := edge_inside n (S m) (3 / 2) ltac:(lia) ltac:(lra)).
    exists t; split; intros; lia || lra.
Qed.

(** The first k gaps, by induction on k. *)
Lemma first_gaps n alpha k : (1 <= k <= n)%nat -> 0 < alpha < top ->
  exists U, U 0%nat = 0 /\ forall m, (1 <= m <= k)%nat -> placed n alpha m (U (m - 1)%nat) (U m).
Proof.
  intros [Hk Hn] Halpha; induction Hk as [|k Hk IH].
  - destruct (first_gap n alpha Hn Halpha) as (b & Hb).
    exists (fun m => match m with O => 0 | _ => b end); split; [easy|].
    intros m Hm; replace m with 1%nat by lia; simpl; split; intros; lia || lra.
  - destruct IH as (U & HU0 & HU); [lia|].
    destruct (next_gap n alpha k (U (k - 1)%nat) (U k)) as [t Ht]; [lia | easy | apply HU; lia |].
    exists (fun m => if m <=? k then U m else t); split; [exact HU0|].
    intros m Hm; rewrite (leb_correct (m - 1) k) by lia; destruct (Nat.leb_spec m k).
    + apply HU; lia.
    + replace (m - 1)%nat with k by lia; now replace m with (S k) by lia.
Qed.

(** All n of them form the OLC chain. *)
Lemma placed_chain n alpha : (1 <= n)%nat -> 0 < alpha < top ->
  exists U, olc_chain alpha n U /\ forall m, (1 <= m <= n)%nat -> placed n alpha m (U (m - 1)%nat) (U m).
Proof.
  intros Hn Halpha; destruct (first_gaps n alpha n) as (U & HU0 & HU); [lia | easy |].
  exists U; split; [repeat split | exact HU].
  - exact HU0.
  - intros i Hi; replace i with (S i - 1)%nat at 1 by lia; apply (HU (S i)); lia.
  - apply (HU n); lia.
  - intros m Hm; now apply HU.
Qed.

(** The OLC limits exist. *)
Lemma olc_exists n alpha : (1 <= n)%nat -> 0 < alpha < top -> exists U, olc_chain alpha n U.
Proof. intros Hn Halpha; destruct (placed_chain n alpha Hn Halpha) as (U & HU & _); now exists U. Qed.

(** The mean rises with the gap's end, so each limit fixes the next. *)
Lemma olc_unique n alpha U V : olc_chain alpha n U -> olc_chain alpha n V -> forall m, (m <= n)%nat -> V m = U m.
Proof.
  intros HU HV m; induction m as [|m IH]; intros Hm; [now rewrite (chain_start HU), (chain_start HV)|].
  assert (Hgap : (1 <= S m <= n)%nat) by lia.
  pose proof (chain_gap _ n U _ HU Hgap) as HgapU; pose proof (chain_gap _ n V _ HV Hgap) as HgapV.
  assert (Hsame : mu n (S m) (V (S m - 1)%nat) (V (S m)) = mu n (S m) (U (S m - 1)%nat) (U (S m))).
  { transitivity alpha; [|symmetry]; [now apply HV | now apply HU]. }
  replace (S m - 1)%nat with m in * by lia; rewrite IH in * by lia.
  pose proof (mu_rises_with_end n (S m) (U m) (U (S m)) (V (S m)) Hgap).
  pose proof (mu_rises_with_end n (S m) (U m) (V (S m)) (U (S m)) Hgap); lra.
Qed.

(** So every OLC chain is the one built above. *)
Lemma olc_placed n alpha U m :
  (1 <= m <= n)%nat -> 0 < alpha < top -> olc_chain alpha n U -> placed n alpha m (U (m - 1)%nat) (U m).
Proof.
  intros Hm Halpha HU; destruct (placed_chain n alpha) as (V & HV & Hplaced); [lia | easy |].
  rewrite !(olc_unique n alpha V U HV HU) by lia; now apply Hplaced.
Qed.

(** Where they lie. *)
Lemma olc_first n alpha U :
  (2 <= n)%nat -> 0 < alpha < top -> olc_chain alpha n U -> U 1%nat < 1 / (INR n + 1 / 2).
Proof.
  intros Hn Halpha HU; destruct (olc_placed n alpha U 1) as [Horder _ _ Hfirst _]; auto; [lia|].
  specialize (Hfirst eq_refl); pose proof (pos_INR n); apply -> Rlt_div_r; lra.
Qed.

(** Each middle limit lies within H(1.5). *)
Lemma olc_below_edge n alpha U m :
  (2 <= m < n)%nat -> 0 < alpha < top -> olc_chain alpha n U -> U m <= edge n m (3 / 2).
Proof. intros Hm Halpha HU; apply (olc_placed n alpha U m); auto; lia. Qed.
