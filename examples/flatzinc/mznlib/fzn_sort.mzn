include "fzn_inverse.mzn";

% MiniZinc's own definition has only the places, so y keeps values that no x has.
predicate fzn_sort(array[int] of var int: x, array[int] of var int: y) =
  let {
    array[index_set(x)] of var index_set(y): place;
    array[index_set(y)] of var index_set(x): source;
  } in
    fzn_inverse(place, source) /\
    forall(i in index_set(x))(y[place[i]] = x[i]) /\
    forall(j in index_set(y))(x[source[j]] = y[j]) /\
    forall(j in index_set(y) where j + 1 in index_set(y))(y[j] <= y[j + 1]) /\
    % Equal values keep their order, so that there is one permutation.
    forall(j in index_set(y) where j + 1 in index_set(y))(y[j] < y[j + 1] \/ source[j] < source[j + 1]);
