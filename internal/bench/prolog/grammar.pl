run(Value) :- text(Codes), expr(Value, Codes, []).

expr(V) --> term(A), terms(A, V).

terms(A, V) --> "+", term(B), { C is A + B }, terms(C, V).
terms(A, V) --> "-", term(B), { C is A - B }, terms(C, V).
terms(V, V) --> [].

term(V) --> factor(A), factors(A, V).

factors(A, V) --> "*", factor(B), { C is A * B }, factors(C, V).
factors(V, V) --> [].

factor(V) --> [C], { C >= 0'0, C =< 0'9, V is C - 0'0 }.
factor(V) --> "(", expr(V), ")".
