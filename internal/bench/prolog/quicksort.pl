run(Sorted) :- items(Items), qsort(Items, Sorted, []).

qsort([], Rest, Rest).
qsort([Pivot|Items], Sorted, Rest) :-
    split(Items, Pivot, Small, Large),
    qsort(Small, Sorted, [Pivot|Middle]),
    qsort(Large, Middle, Rest).

split([], _, [], []).
split([X|Items], Pivot, [X|Small], Large) :- X =< Pivot, !, split(Items, Pivot, Small, Large).
split([X|Items], Pivot, Small, [X|Large]) :- split(Items, Pivot, Small, Large).
