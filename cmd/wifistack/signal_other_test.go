//go:build !windows

package main_test

import (
	"os"
	"os/exec"
	"syscall"
)

func allowSignals(*exec.Cmd) {}

func send(p *os.Process, signal syscall.Signal) error { return p.Signal(signal) }
