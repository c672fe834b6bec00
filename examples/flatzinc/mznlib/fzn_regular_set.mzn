include "fzn_regular.mzn";

predicate fzn_regular_set(array[int] of var int: x, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F) =
  ramify_regular([symbol - min(S) + 1 | symbol in x], Q, card(S), array1d(d), q0, F);

% From MiniZinc 2.8, the standard file that this one replaces also defines this overload.
predicate fzn_regular(array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F) =
  fzn_regular_set(xs, Q, S, d, q0, F);
