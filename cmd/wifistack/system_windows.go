package main

import (
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

// endSignals ask the program to finish. Go reports a console that is being closed as SIGTERM.
var endSignals = []os.Signal{os.Interrupt, syscall.SIGTERM}

// The system's errors for a full disk, a pipe whose reader has left, and a port that is in use.
var (
	diskFull   = []error{windows.ERROR_DISK_FULL, windows.ERROR_HANDLE_DISK_FULL}
	readerLeft = []error{windows.ERROR_BROKEN_PIPE, windows.ERROR_NO_DATA, windows.ERROR_PIPE_NOT_CONNECTED}
	portTaken  = []error{windows.WSAEADDRINUSE}
)

// catchClosedPipes has nothing to do: Windows reports one as an error.
func catchClosedPipes() {}

// enableEscapes asks a console to act on escape sequences, which it would otherwise print, and reports whether it
// does. UTF-8 needs no such care: Go hands a console UTF-16, whatever its code page.
func enableEscapes(console *os.File) bool {
	handle := windows.Handle(console.Fd())
	var mode uint32
	err := windows.GetConsoleMode(handle, &mode)
	if err != nil {
		return false
	}
	mode |= windows.ENABLE_PROCESSED_OUTPUT | windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING
	err = windows.SetConsoleMode(handle, mode)
	return err == nil
}
