predicate ramify_circuit(int: first, array[int] of var int: x);

% As in MiniZinc's own definition, a node cannot follow itself even if it is alone.
predicate fzn_circuit(array[int] of var int: x) =
  if length(x) <= 1 then length(x) = 0 else ramify_circuit(min(index_set(x)), x) endif;
