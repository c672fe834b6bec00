run(Derivatives) :- formulas(Formulas), each(Formulas, Derivatives).

each([], []).
each([F|Fs], [D|Ds]) :- d(F, D), each(Fs, Ds).

d(x, num(1)).
d(num(_), num(0)).
d(add(U, V), add(DU, DV)) :- d(U, DU), d(V, DV).
d(sub(U, V), sub(DU, DV)) :- d(U, DU), d(V, DV).
d(mul(U, V), add(mul(DU, V), mul(U, DV))) :- d(U, DU), d(V, DV).
d(quo(U, V), quo(sub(mul(DU, V), mul(U, DV)), pow(V, 2))) :- d(U, DU), d(V, DV).
d(pow(U, N), mul(mul(DU, num(N)), pow(U, M))) :- M is N - 1, d(U, DU).
d(log(U), quo(DU, U)) :- d(U, DU).
