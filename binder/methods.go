package binder

// The functions here declare a method with 0 to 3 arguments: FuncN if it has a
// result, ProcN if it is void. Each takes the server's method, as in
// Server.Name, and a codec for each argument and the result. It installs the
// stub and returns the proxy's function. For more arguments, group them in a
// struct with a Codec of its own.

// none stands in for a missing argument or result.
type none struct{}

var nothing = Codec[none]{func(*Parcel, none) {}, func(*Parcel) none { return none{} }}

// Func3 declares a method with three arguments and a result.
func Func3[S, A, B, C, R any](
	m *Method[S], serve func(S, A, B, C) (R, error), a Codec[A], b Codec[B], c Codec[C], r Codec[R],
) func(Binder, A, B, C) (R, error) {
	m.Handle(func(server S, data, reply *Parcel) error {
		x, y, z := a.Read(data), b.Read(data), c.Read(data)
		if data.err != nil {
			return data.err
		}
		result, err := serve(server, x, y, z)
		if err == nil {
			r.Write(reply, result)
		}
		return err
	})
	return func(target Binder, x A, y B, z C) (R, error) {
		var result, zero R
		write := func(data *Parcel) {
			a.Write(data, x)
			b.Write(data, y)
			c.Write(data, z)
		}
		if err := m.Call(target, write, func(reply *Parcel) { result = r.Read(reply) }); err != nil {
			return zero, err
		}
		return result, nil
	}
}

// Func0 declares a method with no arguments and a result.
func Func0[S, R any](m *Method[S], serve func(S) (R, error), r Codec[R]) func(Binder) (R, error) {
	call := Func1(m, func(s S, _ none) (R, error) { return serve(s) }, nothing, r)
	return func(target Binder) (R, error) { return call(target, none{}) }
}

// Func1 declares a method with one argument and a result.
func Func1[S, A, R any](m *Method[S], serve func(S, A) (R, error), a Codec[A], r Codec[R]) func(Binder, A) (R, error) {
	call := Func2(m, func(s S, x A, _ none) (R, error) { return serve(s, x) }, a, nothing, r)
	return func(target Binder, x A) (R, error) { return call(target, x, none{}) }
}

// Func2 declares a method with two arguments and a result.
func Func2[S, A, B, R any](
	m *Method[S], serve func(S, A, B) (R, error), a Codec[A], b Codec[B], r Codec[R],
) func(Binder, A, B) (R, error) {
	call := Func3(m, func(s S, x A, y B, _ none) (R, error) { return serve(s, x, y) }, a, b, nothing, r)
	return func(target Binder, x A, y B) (R, error) { return call(target, x, y, none{}) }
}

// Proc0 declares a void method with no arguments.
func Proc0[S any](m *Method[S], serve func(S) error) func(Binder) error {
	call := Func0(m, func(s S) (none, error) { return none{}, serve(s) }, nothing)
	return func(target Binder) error {
		_, err := call(target)
		return err
	}
}

// Proc1 declares a void method with one argument.
func Proc1[S, A any](m *Method[S], serve func(S, A) error, a Codec[A]) func(Binder, A) error {
	call := Func1(m, func(s S, x A) (none, error) { return none{}, serve(s, x) }, a, nothing)
	return func(target Binder, x A) error {
		_, err := call(target, x)
		return err
	}
}

// Proc2 declares a void method with two arguments.
func Proc2[S, A, B any](m *Method[S], serve func(S, A, B) error, a Codec[A], b Codec[B]) func(Binder, A, B) error {
	call := Func2(m, func(s S, x A, y B) (none, error) { return none{}, serve(s, x, y) }, a, b, nothing)
	return func(target Binder, x A, y B) error {
		_, err := call(target, x, y)
		return err
	}
}

// Proc3 declares a void method with three arguments.
func Proc3[S, A, B, C any](
	m *Method[S], serve func(S, A, B, C) error, a Codec[A], b Codec[B], c Codec[C],
) func(Binder, A, B, C) error {
	call := Func3(m, func(s S, x A, y B, z C) (none, error) { return none{}, serve(s, x, y, z) }, a, b, c, nothing)
	return func(target Binder, x A, y B, z C) error {
		_, err := call(target, x, y, z)
		return err
	}
}
