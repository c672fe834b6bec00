package term

// Fill returns n with its bindings filled in, and its unbound variables as they are.
func Fill(env Environment, n Node) (Node, error) { return (&rebuilder{env: env}).rebuild(n) }
