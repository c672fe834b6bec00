% Squares of sides 1 to n in the narrowest strip, with no global: reified sums and clauses.
int: n = 10;
int: height = 19;
array [1..n] of var 0..40: x;
array [1..n] of var 0..height: y;
var 0..40: width;
constraint forall(i in 1..n)(x[i] + i <= width /\ y[i] + i <= height);
constraint forall(i, j in 1..n where i < j)(x[i] + i <= x[j] \/ x[j] + j <= x[i] \/ y[i] + i <= y[j] \/ y[j] + j <= y[i]);
var int: cost;
constraint cost = width;
solve :: int_search([[x[i], y[i]][axis] | i in reverse(1..n), axis in 1..2], input_order, indomain_min) minimize cost;
