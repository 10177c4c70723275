"""The mathematics of Garthwaite, Moustafa and Elfadaly's supplement, one module per proof.

Notation. X is binomial(n, p), α is the one-tail level, and β = 1 − α runs over a slice [r, s].
The code carries the complement of each of the paper's quantities, written as a capital, because
complements keep their relative accuracy when α is tiny and the limits are close to 1.

    the paper                             here
    r, s                                  R = 1 − r,  S = 1 − s      (so S ≤ α ≤ R)
    u_i, the OLC upper limit for X = i    U_i = 1 − u_i              (the lower limit l_{n−i})
    v_i, w_i: u_i at β = r and β = s      V_i = 1 − v_i,  W_i = 1 − w_i
    p                                     q = 1 − p
    g_n(i, p) = P(X ≥ i | p)              F_i = 1 − g_n(i, p)        (the miss probability)
    ∫ g_n(i, t) dt                        H_i = ∫_p^1 F_i dt

A margin is the larger side of an inequality minus the smaller, so a check passes when it is positive.
"""
