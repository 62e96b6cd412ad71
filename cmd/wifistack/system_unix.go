//go:build unix

package main

import (
	"os"
	"os/signal"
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
func catchClosedPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

// enableEscapes has nothing to do: these systems' terminals understand escape sequences.
func enableEscapes(*os.File) bool { return true }
