package main_test

import (
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/windows"
)

// allowSignals gives the program a group of its own, so that the test does not get its Ctrl-Break.
func allowSignals(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

// send does the nearest thing that Windows has to a signal.
func send(p *os.Process, signal syscall.Signal) error {
	switch signal {
	case 0:
		return nil
	case syscall.SIGKILL:
		return p.Kill()
	default:
		return windows.GenerateConsoleCtrlEvent(windows.CTRL_BREAK_EVENT, uint32(p.Pid))
	}
}
