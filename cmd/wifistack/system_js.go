package main

import (
	"os"
	"syscall"
)

// endSignals ask the program to finish.
var endSignals = []os.Signal{os.Interrupt}

// The system's errors for a full disk, a pipe whose reader has left, and a port that is in use.
var (
	diskFull   = []error{syscall.ENOSPC, syscall.EDQUOT}
	readerLeft = []error{syscall.EPIPE}
	portTaken  = []error{syscall.EADDRINUSE}
)

// catchClosedPipes has nothing to do: WebAssembly gets no signals.
func catchClosedPipes() {}

// enableEscapes says no, as WebAssembly cannot ask a terminal what it is.
func enableEscapes(*os.File) bool { return false }
