//go:build linux && !portable

package launch

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// relayed are the signals that reach the command when they are sent to the launcher.
var relayed = []syscall.Signal{unix.SIGHUP, unix.SIGINT, unix.SIGQUIT, unix.SIGTERM, unix.SIGUSR1, unix.SIGUSR2, unix.SIGALRM}

// catchRelayed leaves alone what the user ignores, as under nohup, so that a child is spared from its start.
func catchRelayed() chan os.Signal {
	caught := make(chan os.Signal, 2*len(relayed))
	for _, sig := range relayed {
		if !signal.Ignored(sig) {
			signal.Notify(caught, sig)
		}
	}
	return caught
}

// catchIgnoredToo is for when the child has started. The command may handle a signal that it found ignored.
func catchIgnoredToo(caught chan<- os.Signal) {
	for _, sig := range relayed {
		signal.Notify(caught, sig)
	}
}

func sendSignal(line int, sig syscall.Signal) {
	_ = unix.Send(line, []byte{byte(sig)}, unix.MSG_NOSIGNAL) // a process that is gone needs no news
}

func receiveSignal(line, flags int) (syscall.Signal, bool) {
	var number [1]byte
	for {
		n, _, err := unix.Recvfrom(line, number[:], flags)
		// A reset comes once, ahead of the data, if the other side left signals unread.
		if !errors.Is(err, unix.EINTR) && !errors.Is(err, unix.ECONNRESET) {
			return syscall.Signal(number[0]), n == 1
		}
	}
}

// echoWindow is how far apart two processes may notice one signal to their group.
const echoWindow = 100 * time.Millisecond

// relay passes the launcher's signals on to the command. One that was sent to
// the whole job, like Ctrl-C, has reached the command already; this process got
// it too, which is how it knows not to send it twice.
func relay(line int, witnessed <-chan os.Signal, command *os.Process) {
	forwarded := make(chan syscall.Signal)
	go func() {
		defer close(forwarded)
		for sig, ok := receiveSignal(line, 0); ok; sig, ok = receiveSignal(line, 0) {
			forwarded <- sig
		}
	}()
	seen := map[os.Signal]time.Time{}
	for {
		select {
		case sig := <-witnessed:
			seen[sig] = time.Now()
		case sig, ok := <-forwarded:
			if !ok {
				_ = command.Kill() // it may have ended
				return
			}
			arrived := time.Now()
			time.Sleep(echoWindow)
			for len(witnessed) > 0 {
				seen[<-witnessed] = arrived
			}
			if arrived.Sub(seen[sig]) > 2*echoWindow {
				_ = command.Signal(sig) // it may have ended
			}
		}
	}
}
