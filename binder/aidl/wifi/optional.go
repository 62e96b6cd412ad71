package wifi

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// What Android 15 adds to [Manager] is in five more interfaces: [PolicyManager], [LockManager], [SuggestionManager],
// [RequestManager] and [SoftAPManager]. One stub serves them all, under codes of our own.

// extension returns the server as the optional interface S, or the refusal for one that lacks it.
func extension[S any](server Manager) (S, error) {
	extended, ok := server.(S)
	if !ok {
		return extended, Errorf(Unsupported, "this phone's Wi-Fi service has no such call; use android 15")
	}
	return extended, nil
}

// newRequest is request for a method of the optional interface S.
func newRequest[S, A, R any](
	m *binder.Method[Manager], serve func(S, A) (R, error), a binder.Codec[A], r binder.Codec[R],
) func(binder.Binder, A) (R, error) {
	return request(m, func(server Manager, arg A) (none R, _ error) {
		extended, err := extension[S](server)
		if err != nil {
			return none, err
		}
		return serve(extended, arg)
	}, a, r)
}

// newQuery is newRequest without an argument.
func newQuery[S, R any](
	m *binder.Method[Manager], serve func(S) (R, error), r binder.Codec[R],
) func(binder.Binder) (R, error) {
	call := newRequest(m, func(server S, _ void) (R, error) { return serve(server) }, nothing, r)
	return func(target binder.Binder) (R, error) { return call(target, void{}) }
}

// newOrder is newRequest without a result.
func newOrder[S, A any](
	m *binder.Method[Manager], serve func(S, A) error, a binder.Codec[A],
) func(binder.Binder, A) error {
	call := newRequest(m, func(server S, arg A) (void, error) { return void{}, serve(server, arg) }, a, nothing)
	return func(target binder.Binder, arg A) error {
		_, err := call(target, arg)
		return err
	}
}

// newOrder2 is newOrder with two arguments.
func newOrder2[S, A, B any](
	m *binder.Method[Manager], serve func(S, A, B) error, a binder.Codec[A], b binder.Codec[B],
) func(binder.Binder, A, B) error {
	call := newOrder(m, func(server S, args pair[A, B]) error { return serve(server, args.a, args.b) }, both(a, b))
	return func(target binder.Binder, first A, second B) error { return call(target, pair[A, B]{first, second}) }
}

type pair[A, B any] struct {
	a A
	b B
}

func both[A, B any](a binder.Codec[A], b binder.Codec[B]) binder.Codec[pair[A, B]] {
	return binder.Codec[pair[A, B]]{
		Write: func(p *binder.Parcel, v pair[A, B]) {
			a.Write(p, v.a)
			b.Write(p, v.b)
		},
		Read: func(p *binder.Parcel) pair[A, B] { return pair[A, B]{a.Read(p), b.Read(p)} },
	}
}

// required is an object that must be there, so that no server has to check.
func required(name string) binder.Codec[binder.Binder] {
	object := binder.Object(name)
	return binder.Codec[binder.Binder]{
		Write: object.Write,
		Read: func(p *binder.Parcel) binder.Binder {
			b := object.Read(p)
			if b == nil {
				p.Fail(binder.IllegalArgumentException.Errorf("%s must not be null", name))
			}
			return b
		},
	}
}

var (
	callback    = required("callback")
	packageName = binder.String[string]("packageName")
	networkName = binder.Codec[dot11.SSID]{Write: writeSSID, Read: readSSID}
)
