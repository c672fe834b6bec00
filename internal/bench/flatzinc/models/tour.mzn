% The shortest tour of n cities, by the distance along the axes.
include "globals.mzn";
int: n = 21;
array [1..n] of int: x = [(i * i * 37 + 11) mod 101 | i in 1..n];
array [1..n] of int: y = [(i * i * i * 13 + i * 29) mod 97 | i in 1..n];
array [1..n] of var 1..n: next;
constraint circuit(next);
var int: cost;
constraint cost = sum(i in 1..n)([abs(x[i] - x[j]) + abs(y[i] - y[j]) | j in 1..n][next[i]]);
solve :: int_search(next, first_fail, indomain_min) minimize cost;
