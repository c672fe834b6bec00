% The facts are parent(Parent, Child) and person(Name, Id, Year). The last line
% says which of these works run/1 is.

% One row a call, in a scattered order: by a number, by a name and a number, and by
% a second column.
lookups(Count) :-
    aggregate_all(count, (between(0, 99999, I), Id is I * 7919 mod 100000,
                          person(Name, Id, Year), person(Name, _, Year), parent(_, Id)), Count).

grandparents(Count) :-
    aggregate_all(count, (parent(A, B), parent(B, _), person(_, A, _)), Count).

% Ordered pairs of children of one parent who were born in one year, each child
% with itself too.
twins(Count) :-
    aggregate_all(count, (person(_, A, Year), parent(P, A), parent(P, B), person(_, B, Year)), Count).
