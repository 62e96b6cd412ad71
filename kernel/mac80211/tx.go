package mac80211

import (
	"errors"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

const maxMSDU = 2304

// txFrame is a frame on its way out, after struct ieee80211_tx_data.
type txFrame struct {
	frame.Frame
	vif *vif
	to  *station // nil for a group or a stranger
	// packet is what a data frame carries. The Body is made from it.
	packet      frame.Ethernet
	controlPort bool // it came by netlink
	unencrypted bool
	noAck       bool
	done        func(TxStatus) // may be nil

	key  crypt.Key // nil for a frame in the clear
	rate Rate
}

// errTaken ends a frame's way through the stages without its being an error: a stage has kept or used it.
var errTaken = errors.New("a stage has taken the frame")

// The stages of sending, after invoke_tx_handlers. A frame can wait between the
// two lists. It is numbered and encrypted before the driver queues it, so that
// a later change of keys cannot overtake it.
var (
	txEarlyStages = []func(*txFrame) error{(*txFrame).selectKey, (*txFrame).checkPort, (*txFrame).waitForDozer}
	txLateStages  = []func(*txFrame) error{
		(*txFrame).encapsulate, (*txFrame).selectRate, (*txFrame).number, (*txFrame).encryptAndQueue,
	}
)

// runStages stops at the first stage that takes or refuses the frame.
func runStages[F any](stages []func(F) error, f F) error {
	for _, stage := range stages {
		if err := stage(f); err != nil {
			return err
		}
	}
	return nil
}

func (tx *txFrame) send() {
	if runStages(txEarlyStages, tx) == nil {
		tx.resume()
	}
}

func (tx *txFrame) resume() {
	if err := runStages(txLateStages, tx); err != nil {
		tx.vif.logf("cannot send %s: %v", tx.Kind, err)
	}
}

func (tx *txFrame) waitForDozer() error {
	if tx.vif.mode.holds(tx) {
		return errTaken
	}
	return nil
}

// selectRate leaves all but a peer's packets at the basic rate.
func (tx *txFrame) selectRate() error {
	if tx.to != nil && tx.Kind.HasPayload() {
		tx.rate = tx.to.rate()
	}
	return nil
}

// number fills in the sequence number and the duration. A peer with QoS has a count for each traffic class.
func (tx *txFrame) number() error {
	counter := &tx.vif.sequence
	if tx.Kind == frame.KindQoSData && tx.to != nil {
		counter = &tx.to.sequences[tx.TID()%tids]
	}
	tx.Sequence = count(counter)
	tx.Duration = duration(tx.Addr1, tx.vif.channel.Freq)
	return nil
}

// count returns the next 12-bit sequence number.
func count(counter *uint16) uint16 {
	next := *counter & 0x0fff
	*counter++
	return next
}

// duration returns the microseconds that a frame reserves for its acknowledgement:
// a short pause, and 14 bytes at the band's lowest rate.
func duration(to dot11.MAC, freq dot11.Freq) uint16 {
	switch {
	case to.IsGroup():
		return 0
	case freq.Band() == dot11.Band2GHz:
		return 10 + 304
	}
	return 16 + 38
}

func (tx *txFrame) encryptAndQueue() error {
	bytes, err := seal(tx.Frame, tx.key)
	if err != nil {
		return err
	}
	frame.SetTimestamp(bytes, tx.vif.tsf())
	out := Tx{Bytes: bytes, Freq: tx.vif.channel.Freq, Rate: tx.rate, NoAck: tx.noAck, Note: tx.note(), Done: tx.finished}
	if tx.to != nil && !tx.noAck {
		tx.to.counters.TxPackets++
		tx.to.counters.TxBytes += uint64(len(bytes))
	}
	tx.vif.hw.Transmit(out)
	return nil
}

func seal(f frame.Frame, key crypt.Key) ([]byte, error) {
	if key == nil {
		return f.Bytes(), nil
	}
	return key.Seal(nil, f)
}

// finished takes the outcome, like ieee80211_tx_status. An interface that has gone down reports nothing.
func (tx *txFrame) finished(status TxStatus) {
	if tx.to != nil && !tx.noAck {
		tx.to.sent(status, tx.vif.proc.Now())
	}
	if tx.done != nil && tx.vif.up {
		tx.done(status)
	}
}

// sendManagement sends a management or null frame. done may be nil.
func (v *vif) sendManagement(f frame.Frame, done func(TxStatus)) {
	tx := &txFrame{Frame: f, vif: v, to: v.station(f.Addr1), done: done}
	// A station that probed may have moved on to the next channel.
	tx.noAck = f.Kind == frame.KindProbeResponse && done == nil
	tx.send()
}

func (v *vif) TxMgmt(request *cfg80211.MgmtFrame) error {
	f, err := frame.Parse(request.Frame)
	switch {
	case err != nil || len(f.Body) > maxMSDU:
		return unix.EINVAL
	case v.channel.Freq == 0 || request.Freq != 0 && request.Freq != v.channel.Freq:
		return unix.EBUSY
	}
	if v.proc.Tracing() {
		v.proc.Trace(traceTxMgmt, "%s to %s", f.Kind, f.Addr1)
	}
	var done func(TxStatus)
	if request.Cookie != 0 {
		done = func(status TxStatus) { v.iface.MgmtTxStatus(request.Cookie, request.Frame, status.Acked) }
	}
	v.sendManagement(f, done)
	return nil
}
