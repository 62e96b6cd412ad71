// Package binder is libbinder: how one process calls an object in another.
//
// A process opens the driver with [Open]. A contract is an [Interface] and its
// methods, which [Func1], [Proc1] and their kin declare in a line each, doing
// the work of the AIDL compiler. [Interface.NewStub] makes an object that others
// can call, and a [Binder] is the reference through which they call it.
//
// # References
//
// Nothing depends on Go's garbage collector. A Binder that arrives as a
// method's argument is lent for that call: keep it with Acquire. One that comes
// back as a result is the caller's: Release it when done. A [DeathLink] holds a
// reference of its own, and a process's references end with it.
//
// # Departures
//
// The package models libs/binder in frameworks/native of Android 5.1. There are
// no weak references or descriptors, so a dump's text comes back in the reply,
// in slices if it is long. Even the first pool thread starts only on demand. Calls
// can be given a time limit, which real Binder lacks. Bytes that are not UTF-8
// cross a String16 as lone surrogates, so that any Go string survives.
package binder
