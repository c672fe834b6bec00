package bb

// IsPlain is for a test that tries each field.
var IsPlain = (*Search[int, int]).isPlain
