run(Reversed) :- items(Items), nrev(Items, Reversed).

nrev([], []).
nrev([Head|Tail], Reversed) :- nrev(Tail, Rest), app(Rest, [Head], Reversed).

app([], Back, Back).
app([Head|Front], Back, [Head|Whole]) :- app(Front, Back, Whole).
