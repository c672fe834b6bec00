include "fzn_cumulative_opt.mzn";

% A task of no length may fall inside another, as in a cumulative.
predicate fzn_disjunctive_opt(array[int] of var opt int: s, array[int] of var int: d) =
  fzn_cumulative_opt(s, d, [1 | start in s], 1);
