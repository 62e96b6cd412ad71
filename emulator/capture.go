package emulator

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/wifistack/wifistack/emulator/internal/sniffer"
	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/outfile"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// flushPeriod is how far a capture on the real clock may lag, for someone who
// follows the file in Wireshark.
const flushPeriod = 250 * time.Millisecond

// recording is a capture under way.
type recording struct {
	writer *capture.Writer
	stop   func()
	file   io.Closer // nil if the caller owns the file
}

var errCapturing = errors.New("a capture is already running; stop it first")

// StartCapture writes the air and every kernel's netlink traffic to out, as
// pcapng, until [World.StopCapture] or [World.Close].
func (w *World) StartCapture(out io.Writer) error {
	if w.capture != nil {
		return errCapturing
	}
	writer := capture.NewWriter(out, w.sched.Wall().Add(-w.Now()))
	writer.Family(w.Now(), linux.NL80211_GENL_NAME, uint16(netlink.FirstFamily)) // on every machine it is the first
	untap := w.air.Tap(func(t air.Transmission) {
		writer.Frame(t.Time, sniffer.Header(t, t.Signal()), t.Bytes)
	})
	var flusher *sim.Timer
	if w.sched.Clock() == sim.Real {
		flusher = w.self.NewTimer(func() { _ = writer.Flush() }) // OnError gets the error
		flusher.Repeat(flushPeriod, flushPeriod)
	}
	writer.OnError = w.captureFailed
	w.capture = &recording{writer: writer, stop: func() { untap(); flusher.Stop() }}
	w.lostCapture = nil
	return nil
}

// captureTo starts a capture in a file, which the world closes.
func (w *World) captureTo(path string) error {
	if w.capture != nil {
		return errCapturing // before the file, which may be that capture's, is emptied
	}
	if outfile.Replaces(path, w.desc.Path) {
		return fmt.Errorf("%s is the world file, which would be lost; name another file", path)
	}
	create := outfile.Create
	if w.sched.Clock() == sim.Real {
		create = outfile.CreateLive
	}
	file, err := create(path)
	if err != nil {
		return err
	}
	err = w.StartCapture(file)
	if err != nil {
		return errors.Join(err, file.Close())
	}
	w.capture.file = file
	// A disk that is full already shows while the caller is still there to be told.
	err = w.capture.writer.Flush()
	if err != nil {
		w.untold = nil
	}
	return err
}

// captureFailed ends a capture that cannot be written. A world that runs in real
// time for its owner's capture ends too; one that was only asked for a file goes on.
func (w *World) captureFailed(cause error) {
	if w.capture.file == nil && w.sched.Clock() == sim.Real {
		w.fail(cause)
		return
	}
	w.lostCapture = w.StopCapture()
	if w.onCaptureFailure == nil {
		w.untold = w.lostCapture
		return
	}
	w.onCaptureFailure(w.lostCapture)
}

// StopCapture ends the capture, and reports whether all of it was written. That
// goes for one that a failed write has ended already, too.
func (w *World) StopCapture() error {
	if lost := w.lostCapture; lost != nil {
		w.lostCapture, w.untold = nil, nil
		return lost
	}
	running := w.capture
	if running == nil {
		return errors.New("no capture is running")
	}
	w.capture = nil
	running.stop()
	running.writer.OnError = nil // the caller gets the error
	err := running.writer.Flush()
	if running.file != nil {
		err = errors.Join(err, running.file.Close())
	}
	return err
}
