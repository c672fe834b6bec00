% A knapsack with three capacities.
int: n = 24;
array [1..3, 1..n] of int: weight = array2d(1..3, 1..n, [10 + (i * i * 7 + k * i * 31 + k * 13) mod 53 | k in 1..3, i in 1..n]);
array [1..n] of int: worth = [sum(weight[.., i]) div 3 + (i * 17) mod 23 | i in 1..n];
array [1..n] of var 0..1: take;
constraint forall(k in 1..3)(sum(i in 1..n)(weight[k, i] * take[i]) <= sum(weight[k, ..]) div 2);
var int: cost;
constraint cost = sum(i in 1..n)(worth[i] * take[i]);
solve :: int_search(take, input_order, indomain_max) maximize cost;
