include "fzn_all_different_int.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  length(f) = length(g) /\
  forall(x in f)(x in index_set(g)) /\ fzn_all_different_int(f) /\
  forall(y in g)(y in index_set(f)) /\ fzn_all_different_int(g) /\
  forall(i in index_set(f), j in index_set(g))(f[i] = j <-> g[j] = i);
