predicate ramify_disjunctive_strict_opt(array[int] of var int: s, array[int] of var int: d, array[int] of var bool: present);

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: s, array[int] of var int: d) =
  ramify_disjunctive_strict_opt([if ub(occurs(start)) = 1 then deopt(start) else 0 endif | start in s], d, [occurs(start) | start in s]);
