package binder

// The functions here declare a method with 0 to 3 arguments: FuncN if it has a
// result, ProcN if it is void. Each takes the server's method, as in
// Server.Name, and a codec for each argument and the result. It installs the
// stub and returns the proxy's function. For more arguments, group them in a
// struct with a Codec of its own.

// answer ends a stub: if the arguments could be read, it serves the call and writes the result.
func answer[R any](data, reply *Parcel, r Codec[R], serve func() (R, error)) error {
	if data.err != nil {
		return data.err
	}
	result, err := serve()
	if err == nil {
		r.Write(reply, result)
	}
	return err
}

// obey is answer for a void method.
func obey(data *Parcel, serve func() error) error {
	if data.err != nil {
		return data.err
	}
	return serve()
}

// ask is a proxy's call: write adds the arguments, and r reads the result.
func ask[S, R any](m *Method[S], target Binder, r Codec[R], write func(data *Parcel)) (R, error) {
	var result, zero R
	if err := m.Call(target, write, func(reply *Parcel) { result = r.Read(reply) }); err != nil {
		return zero, err
	}
	return result, nil
}

// Func0 declares a method with no arguments and a result.
func Func0[S, R any](m *Method[S], serve func(S) (R, error), r Codec[R]) func(Binder) (R, error) {
	m.Handle(func(server S, data, reply *Parcel) error {
		return answer(data, reply, r, func() (R, error) { return serve(server) })
	})
	return func(target Binder) (R, error) { return ask(m, target, r, nil) }
}

// Func1 declares a method with one argument and a result.
func Func1[S, A, R any](m *Method[S], serve func(S, A) (R, error), a Codec[A], r Codec[R]) func(Binder, A) (R, error) {
	m.Handle(func(server S, data, reply *Parcel) error {
		x := a.Read(data)
		return answer(data, reply, r, func() (R, error) { return serve(server, x) })
	})
	return func(target Binder, x A) (R, error) {
		return ask(m, target, r, func(data *Parcel) { a.Write(data, x) })
	}
}

// Func2 declares a method with two arguments and a result.
func Func2[S, A, B, R any](
	m *Method[S], serve func(S, A, B) (R, error), a Codec[A], b Codec[B], r Codec[R],
) func(Binder, A, B) (R, error) {
	m.Handle(func(server S, data, reply *Parcel) error {
		x, y := a.Read(data), b.Read(data)
		return answer(data, reply, r, func() (R, error) { return serve(server, x, y) })
	})
	return func(target Binder, x A, y B) (R, error) {
		return ask(m, target, r, func(data *Parcel) {
			a.Write(data, x)
			b.Write(data, y)
		})
	}
}

// Func3 declares a method with three arguments and a result.
func Func3[S, A, B, C, R any](
	m *Method[S], serve func(S, A, B, C) (R, error), a Codec[A], b Codec[B], c Codec[C], r Codec[R],
) func(Binder, A, B, C) (R, error) {
	m.Handle(func(server S, data, reply *Parcel) error {
		x, y, z := a.Read(data), b.Read(data), c.Read(data)
		return answer(data, reply, r, func() (R, error) { return serve(server, x, y, z) })
	})
	return func(target Binder, x A, y B, z C) (R, error) {
		return ask(m, target, r, func(data *Parcel) {
			a.Write(data, x)
			b.Write(data, y)
			c.Write(data, z)
		})
	}
}

// Proc0 declares a void method with no arguments.
func Proc0[S any](m *Method[S], serve func(S) error) func(Binder) error {
	m.Handle(func(server S, data, _ *Parcel) error {
		return obey(data, func() error { return serve(server) })
	})
	return func(target Binder) error { return m.Call(target, nil, nil) }
}

// Proc1 declares a void method with one argument.
func Proc1[S, A any](m *Method[S], serve func(S, A) error, a Codec[A]) func(Binder, A) error {
	m.Handle(func(server S, data, _ *Parcel) error {
		x := a.Read(data)
		return obey(data, func() error { return serve(server, x) })
	})
	return func(target Binder, x A) error {
		return m.Call(target, func(data *Parcel) { a.Write(data, x) }, nil)
	}
}

// Proc2 declares a void method with two arguments.
func Proc2[S, A, B any](m *Method[S], serve func(S, A, B) error, a Codec[A], b Codec[B]) func(Binder, A, B) error {
	m.Handle(func(server S, data, _ *Parcel) error {
		x, y := a.Read(data), b.Read(data)
		return obey(data, func() error { return serve(server, x, y) })
	})
	return func(target Binder, x A, y B) error {
		return m.Call(target, func(data *Parcel) {
			a.Write(data, x)
			b.Write(data, y)
		}, nil)
	}
}

// Proc3 declares a void method with three arguments.
func Proc3[S, A, B, C any](
	m *Method[S], serve func(S, A, B, C) error, a Codec[A], b Codec[B], c Codec[C],
) func(Binder, A, B, C) error {
	m.Handle(func(server S, data, _ *Parcel) error {
		x, y, z := a.Read(data), b.Read(data), c.Read(data)
		return obey(data, func() error { return serve(server, x, y, z) })
	})
	return func(target Binder, x A, y B, z C) error {
		return m.Call(target, func(data *Parcel) {
			a.Write(data, x)
			b.Write(data, y)
			c.Write(data, z)
		}, nil)
	}
}
