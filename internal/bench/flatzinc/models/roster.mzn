% Shifts for nurses, at the least cost: at most three days of work in a row, and no day
% shift straight after a night.
include "globals.mzn";
int: nurses = 5;
int: days = 9;
int: day = 1; int: night = 2; int: off = 3;
array [1..nurses, 1..days] of var 1..3: shift;
% The states: rested, and then after 1, 2 and 3 days of work that ended by day or by night.
array [1..7, 1..3] of int: move = [| 2, 3, 1 | 4, 5, 1 | 0, 5, 1 | 6, 7, 1 | 0, 7, 1 | 0, 0, 1 | 0, 0, 1 |];
constraint forall(n in 1..nurses)(regular(shift[n, ..], 7, 3, move, 1, 1..7) /\ count(shift[n, ..], night) in 1..3);
constraint forall(d in 1..days)(count(shift[.., d], day) in 1..2 /\ count(shift[.., d], night) = 1);
var int: cost;
constraint cost = sum(n in 1..nurses, d in 1..days)([(n * n * 5 + d * d * 3 + s * n * d * 7 + s) mod 11 | s in 1..3][shift[n, d]]);
solve :: int_search([shift[n, d] | d in 1..days, n in 1..nurses], input_order, indomain_min) minimize cost;
