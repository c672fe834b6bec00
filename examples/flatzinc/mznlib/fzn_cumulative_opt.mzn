predicate ramify_cumulative_opt(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b,
                                array[int] of var bool: present);

predicate fzn_cumulative_opt(array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r, var int: b) =
  ramify_cumulative_opt([if ub(occurs(start)) = 1 then deopt(start) else 0 endif | start in s], d, r, b, [occurs(start) | start in s]);
