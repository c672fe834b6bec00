% The shortest ruler whose marks are all at different distances.
include "globals.mzn";
int: n = 10;
array [1..n] of var 0..n * n: mark;
constraint mark[1] = 0 /\ forall(i in 2..n)(mark[i - 1] < mark[i]);
constraint all_different([mark[j] - mark[i] | i, j in 1..n where i < j]) :: bounds;
constraint forall(i, j in 1..n where i < j)(mark[j] - mark[i] >= (j - i) * (j - i + 1) div 2);
constraint mark[2] - mark[1] < mark[n] - mark[n - 1];
var int: cost;
constraint cost = mark[n];
solve :: int_search(mark, input_order, indomain_min) minimize cost;
