package logic

// Variant1 declares a variant of T with one field. See [Variant2]. For a type such
// as "type Num int", the field is its underlying value:
//
//	var num = logic.Variant1[Expr](func(v *Num) *int { return (*int)(v) })
func Variant1[T, V, A any](fields func(*V) *A) Struct1[T, A] {
	v := blankVariant[T, V](fields != nil)
	a := fields(v)
	at := offsetsIn(v, a)
	return Struct1[T, A]{shape: newVariant(func(v V, into []node) []node {
		return append(into, fieldOf[A](&v, at[0]))
	}, func(n []node) (v V) {
		setField[A](&v, at[0], n[0])
		return v
	})}
}

// Variant2 is [Declare2] in one line, for a type V that is nothing but its two
// fields. V is a variant of the interface T, or T itself:
//
//	var add = logic.Variant2[Expr](func(v *Add) (*Expr, *Expr) { return &v.Left, &v.Right })
//
// fields is called once, and returns the address of each field in order. In place
// of a field that is a struct or an array, it may give all the parts of that.
// A variant with no fields needs no declaration: use [Val] and [ValCase].
//
// The constructor's identity is V. From the declaration on, [Term.String] prints
// every V under the name of its type, as in Add(Num(1), _0), whether it is a plain
// value or holds variables, and whether or not it has a String method.
//
// Variant2 panics if a V is no T, or if fields is nil or leaves anything out.
func Variant2[T, V, A, B any](fields func(*V) (*A, *B)) Struct2[T, A, B] {
	v := blankVariant[T, V](fields != nil)
	a, b := fields(v)
	at := offsetsIn(v, a, b)
	return Struct2[T, A, B]{shape: newVariant(func(v V, into []node) []node {
		return append(into, fieldOf[A](&v, at[0]), fieldOf[B](&v, at[1]))
	}, func(n []node) (v V) {
		setField[A](&v, at[0], n[0])
		setField[B](&v, at[1], n[1])
		return v
	})}
}

// Variant3 declares a variant of T with three fields. See [Variant2].
func Variant3[T, V, A, B, C any](fields func(*V) (*A, *B, *C)) Struct3[T, A, B, C] {
	v := blankVariant[T, V](fields != nil)
	a, b, c := fields(v)
	at := offsetsIn(v, a, b, c)
	return Struct3[T, A, B, C]{shape: newVariant(func(v V, into []node) []node {
		return append(into, fieldOf[A](&v, at[0]), fieldOf[B](&v, at[1]), fieldOf[C](&v, at[2]))
	}, func(n []node) (v V) {
		setField[A](&v, at[0], n[0])
		setField[B](&v, at[1], n[1])
		setField[C](&v, at[2], n[2])
		return v
	})}
}

// Variant4 declares a variant of T with four fields. See [Variant2].
func Variant4[T, V, A, B, C, D any](fields func(*V) (*A, *B, *C, *D)) Struct4[T, A, B, C, D] {
	v := blankVariant[T, V](fields != nil)
	a, b, c, d := fields(v)
	at := offsetsIn(v, a, b, c, d)
	return Struct4[T, A, B, C, D]{shape: newVariant(func(v V, into []node) []node {
		return append(into, fieldOf[A](&v, at[0]), fieldOf[B](&v, at[1]), fieldOf[C](&v, at[2]), fieldOf[D](&v, at[3]))
	}, func(n []node) (v V) {
		setField[A](&v, at[0], n[0])
		setField[B](&v, at[1], n[1])
		setField[C](&v, at[2], n[2])
		setField[D](&v, at[3], n[3])
		return v
	})}
}

// Variant5 declares a variant of T with five fields. See [Variant2].
func Variant5[T, V, A, B, C, D, E any](fields func(*V) (*A, *B, *C, *D, *E)) Struct5[T, A, B, C, D, E] {
	v := blankVariant[T, V](fields != nil)
	a, b, c, d, e := fields(v)
	at := offsetsIn(v, a, b, c, d, e)
	return Struct5[T, A, B, C, D, E]{shape: newVariant(func(v V, into []node) []node {
		return append(into, fieldOf[A](&v, at[0]), fieldOf[B](&v, at[1]), fieldOf[C](&v, at[2]), fieldOf[D](&v, at[3]), fieldOf[E](&v, at[4]))
	}, func(n []node) (v V) {
		setField[A](&v, at[0], n[0])
		setField[B](&v, at[1], n[1])
		setField[C](&v, at[2], n[2])
		setField[D](&v, at[3], n[3])
		setField[E](&v, at[4], n[4])
		return v
	})}
}

// Variant6 declares a variant of T with six fields. See [Variant2].
func Variant6[T, V, A, B, C, D, E, F any](fields func(*V) (*A, *B, *C, *D, *E, *F)) Struct6[T, A, B, C, D, E, F] {
	v := blankVariant[T, V](fields != nil)
	a, b, c, d, e, f := fields(v)
	at := offsetsIn(v, a, b, c, d, e, f)
	return Struct6[T, A, B, C, D, E, F]{shape: newVariant(func(v V, into []node) []node {
		return append(into, fieldOf[A](&v, at[0]), fieldOf[B](&v, at[1]), fieldOf[C](&v, at[2]), fieldOf[D](&v, at[3]), fieldOf[E](&v, at[4]), fieldOf[F](&v, at[5]))
	}, func(n []node) (v V) {
		setField[A](&v, at[0], n[0])
		setField[B](&v, at[1], n[1])
		setField[C](&v, at[2], n[2])
		setField[D](&v, at[3], n[3])
		setField[E](&v, at[4], n[4])
		setField[F](&v, at[5], n[5])
		return v
	})}
}
