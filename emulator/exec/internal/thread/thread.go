//go:build linux && !portable

// Package thread runs code that changes its thread for good, by entering a
// namespace or taking a seccomp filter.
package thread

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// Disposable runs fn on a thread that ends with it.
func Disposable(fn func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		if unix.Gettid() != unix.Getpid() {
			done <- fn() // a goroutine that ends while locked takes its thread along
			return
		}
		// The main thread cannot end, and stands for the process in /proc. Holding
		// it makes the next goroutine take another.
		err := Disposable(fn)
		runtime.UnlockOSThread()
		done <- err
	}()
	return <-done
}

// Lasting runs fn on a thread that does nothing afterwards, but ends only with the process. Linux takes the
// thread that starts a child for its parent, and a child may ask to be killed when that ends.
func Lasting(fn func() error) error {
	done := make(chan error)
	go Disposable(func() error { //nolint:errcheck // it never returns
		done <- fn()
		select {}
	})
	return <-done
}
