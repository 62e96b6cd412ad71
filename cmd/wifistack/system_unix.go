//go:build unix

package main

import (
	"os"
	"os/signal"
	"slices"
	"syscall"
)

// endSignals ask the program to finish.
var endSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}

// The system's errors for a full disk, a pipe whose reader has left, and a port that is in use.
var (
	diskFull   = []error{syscall.ENOSPC, syscall.EDQUOT}
	readerLeft = []error{syscall.EPIPE}
	portTaken  = []error{syscall.EADDRINUSE}
)

// catchClosedPipes makes one an error to report rather than a silent death.
// Catching the signal starts two threads, and ignoring it none. But the command of exec would inherit that.
func catchClosedPipes() {
	if slices.Contains(os.Args, "exec") {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	} else {
		signal.Ignore(syscall.SIGPIPE)
	}
}

// enableEscapes has nothing to do: these systems' terminals understand escape sequences.
func enableEscapes(*os.File) bool { return true }
