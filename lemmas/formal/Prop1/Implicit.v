(** The derivative of an implicit function, by Caratheodory's form of the derivative. *)

From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
Open Scope R_scope.

(** Where a function has a derivative, the slope of its chord is continuous. *)
Lemma slope_of_derive (g : R -> R) (x l : R) :
  is_derive g x l ->
  exists slope : R -> R, continuous slope x /\ slope x = l /\ forall s, g s - g x = slope s * (s - x).
Proof.
  intros Hg%is_derive_Reals.
  exists (fun s => if Req_EM_T s x then l else (g s - g x) / (s - x)). repeat split.
  - apply continuity_pt_filterlim. intros eps Heps. destruct (Hg eps Heps) as [delta Hclose].
    exists delta. split; [apply cond_pos |]. intros s [[_ Hother] Hnear]. simpl in *. unfold R_dist in *.
    destruct (Req_EM_T x x), (Req_EM_T s x); try congruence.
    replace s with (x + (s - x)) at 1 by ring. apply Hclose; [lra | exact Hnear].
  - now destruct (Req_EM_T x x).
  - intros s. destruct (Req_EM_T s x) as [-> | Hother]; field. lra.
Qed.

(** Conversely, a continuous slope gives the derivative. *)
Lemma derive_of_slope (g slope : R -> R) (x : R) :
  continuous slope x -> locally x (fun s => g s - g x = slope s * (s - x)) -> is_derive g x (slope x).
Proof.
  intros Hslope Hchord. apply is_derive_Reals. intros eps Heps.
  pose proof (Hslope _ (locally_ball (slope x) (mkposreal eps Heps))) as Hclose.
  destruct (filter_and _ _ Hchord Hclose) as [delta Hboth].
  exists delta. intros w Hw Hnear. destruct (Hboth (x + w)) as [-> Hball].
  - change (Rabs (x + w - x) < delta). now replace (x + w - x) with w by ring.
  - replace (slope (x + w) * (x + w - x) / w) with (slope (x + w)) by now field. exact Hball.
Qed.

(** A continuous function that is positive at a point is positive nearby. *)
Lemma stays_positive (g : R -> R) (x : R) : continuous g x -> 0 < g x -> locally x (fun s => 0 < g s).
Proof. intros Hg Hpos. exact (Hg _ (open_gt 0 _ Hpos)). Qed.

(** A continuous solution u of G(u(s)) - s u(s) = r(s) has the derivative that the chain rule predicts. *)
Lemma implicit_derive (G u r : R -> R) (x dG dr : R) :
  is_derive G (u x) dG -> is_derive r x dr -> continuous u x -> x < dG ->
  locally x (fun s => G (u s) - s * u s = r s) -> is_derive u x ((dr + u x) / (dG - x)).
Proof.
  intros HG Hr Hu Hsteep Hsolves.
  destruct (slope_of_derive _ _ _ HG) as (qG & HqG & <- & HchordG).
  destruct (slope_of_derive _ _ _ Hr) as (qr & Hqr & <- & Hchordr).
  assert (Hdivisor : continuous (fun s => qG (u s) - s) x).
  { apply (continuous_minus (fun s => qG (u s)) (fun s => s)); [now apply continuous_comp | apply continuous_id]. }
  apply (derive_of_slope u (fun s => (qr s + u x) / (qG (u s) - s))).
  - apply (continuous_mult (fun s => qr s + u x) (fun s => / (qG (u s) - s))).
    + apply (continuous_plus qr (fun _ => u x)); [exact Hqr | apply continuous_const].
    + apply continuous_Rinv_comp; [exact Hdivisor | lra].
  - generalize (filter_and _ _ Hsolves (stays_positive _ _ Hdivisor ltac:(simpl; lra))).
    apply filter_imp. intros s [Hat_s Hpos].
    pose proof (locally_singleton _ _ Hsolves) as Hat_x. simpl in Hat_x.
    specialize (HchordG (u s)). specialize (Hchordr s).
    apply Rmult_eq_reg_r with (qG (u s) - s); [field_simplify |]; lra.
Qed.
