% A project with precedences and three resources (RCPSP), in the least time.
include "globals.mzn";
int: n = 9;
array [1..n] of int: length = [1 + (i * i * 5 + i) mod 7 | i in 1..n];
array [1..3, 1..n] of int: use = array2d(1..3, 1..n, [(i * i * r + 3 * i + r) mod 7 | r in 1..3, i in 1..n]);
array [1..n] of var 0..sum(length): start;
var 0..sum(length): finish = max(i in 1..n)(start[i] + length[i]);
constraint forall(i, j in 1..n where i < j /\ (i * 7 + j * 3) mod 5 = 0)(start[i] + length[i] <= start[j]);
constraint forall(r in 1..3)(cumulative(start, length, use[r, ..], 10));
var int: cost;
constraint cost = finish;
solve :: int_search(start, smallest, indomain_min) minimize cost;
