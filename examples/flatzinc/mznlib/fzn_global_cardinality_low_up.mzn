include "count_fn.mzn";

predicate fzn_global_cardinality_low_up(array[int] of var int: x, array[int] of int: cover,
                                        array[int] of int: least, array[int] of int: most) =
  forall(i in index_set(cover))(count(x, cover[i]) in least[i]..most[i]);
