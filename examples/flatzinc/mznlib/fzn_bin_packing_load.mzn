predicate ramify_bin_packing(array[int] of var int: bin, array[int] of int: w, int: first, array[int] of var int: load);

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w) =
  if length(load) = 0 then length(bin) = 0 else ramify_bin_packing(bin, w, min(index_set(load)), load) endif;
