% A task of no length may not fall inside another.
predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d);
