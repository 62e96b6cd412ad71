package mac80211

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/radiotap"
)

// txFrame is a frame on its way out, after struct ieee80211_tx_data.
type txFrame struct {
	frame.Frame
	vif *vif
	to  *station // nil for a group or a stranger
	// packet is what a data frame carries. The Body is made from it.
	packet      frame.Ethernet
	meshControl []byte     // goes before it, in a mesh
	freq        dot11.Freq // 0 for the network's channel
	controlPort bool       // it came by netlink
	unencrypted bool
	forged      bool // it is to fail Michael's check
	noAck       bool
	noCCK       bool
	done        func(TxStatus) // may be nil
	// injected is set for a frame that came through a monitor, with its body made.
	injected *radiotap.Request

	heldSince time.Duration // while it waits in a queue
	key       crypt.Key     // nil for a frame in the clear
	rate      Rate
	// unsettled counts the fragments whose outcome is not known yet, and lost says whether one has failed.
	unsettled uint8
	lost      bool
}

// hasPacket reports whether the frame is to carry a packet of the network stack's or the control port's.
func (tx *txFrame) hasPacket() bool { return tx.Kind.HasPayload() && tx.injected == nil }

// errTaken ends a frame's way through the stages without its being an error: a stage has kept or used it.
var errTaken = errors.New("a stage has taken the frame")

// send takes a frame through the stages of sending, after invoke_tx_handlers.
// It can wait between these and those of resume.
func (tx *txFrame) send() {
	err := runStages(tx,
		(*txFrame).selectKey,
		(*txFrame).checkPort,
		(*txFrame).waitForSwitch,
		(*txFrame).waitForOwner,
		(*txFrame).waitForDozer,
	)
	if err == nil {
		tx.resume()
	}
}

// resume numbers and encrypts a frame before the driver queues it, so that a later change of keys cannot overtake it.
func (tx *txFrame) resume() {
	err := runStages(tx,
		(*txFrame).startSession,
		(*txFrame).encapsulate,
		(*txFrame).addMichael,
		(*txFrame).selectRate,
		(*txFrame).number,
		(*txFrame).fragment,
	)
	if err != nil {
		tx.vif.logf("cannot send %s: %v", tx.Kind, err)
	}
}

// runStages stops at the first stage that takes or refuses the frame.
func runStages[F any](f F, stages ...func(F) error) error {
	for _, stage := range stages {
		if err := stage(f); err != nil {
			return err
		}
	}
	return nil
}

func (tx *txFrame) waitForDozer() error {
	if tx.vif.bss.mode.holds(tx) {
		return errTaken
	}
	return nil
}

// heldFrames wait for a dozing station or a new channel.
type heldFrames = causal.Queue[*txFrame]

// wait puts the frame in a queue, in place of the oldest if need be.
func (tx *txFrame) wait(queue *heldFrames, limit int) {
	if queue.Len() >= limit {
		tx.vif.dropOldest(queue)
	}
	tx.heldSince = tx.vif.proc.Now()
	tx.packet.Payload = slices.Clone(tx.packet.Payload) // its buffer is about to be used again
	queue.Push(tx.vif.proc, tx)
}

func (l *local) dropOldest(queue *heldFrames) {
	causal.Aside(l.proc, func() {
		oldest, _ := queue.Pop()
		oldest.report(TxStatus{})
	})
}

// discard empties a queue, and tells those who wait for its frames' outcome.
func (l *local) discard(queue *heldFrames) {
	for tx := range queue.Drain(l.proc) {
		tx.report(TxStatus{})
	}
}

// selectRate leaves all but a peer's packets at the basic rate. That includes EAPOL, whose loss costs the link.
func (tx *txFrame) selectRate() error {
	tx.freq = cmp.Or(tx.freq, tx.vif.bss.channel.Freq)
	if tx.to != nil && tx.hasPacket() && tx.packet.Type != frame.EtherTypeEAPOL {
		tx.rate = tx.to.rate()
	}
	if tx.Addr1.IsGroup() && tx.hasPacket() {
		tx.rate = tx.vif.groupRate()
	}
	if tx.rate.Kbps == 0 {
		tx.rate = tx.vif.lowRate(tx.freq, tx.noCCK)
	}
	return nil
}

// number fills in the sequence number and the duration. A peer with QoS has a count for each traffic class.
func (tx *txFrame) number() error {
	switch {
	case tx.injected != nil && tx.injected.KeepSequence:
	case tx.Kind == frame.KindQoSData && tx.to != nil:
		tx.Sequence = count(&tx.to.sequences[tx.TID()%tids])
	case !tx.Kind.IsControl():
		tx.Sequence = count(&tx.vif.bss.sequence)
	}
	if !tx.Addr1.IsGroup() {
		tx.Duration = ackDuration(tx.freq, tx.vif.basicRates(tx.freq).First())
	}
	return nil
}

// sequenceMask leaves the 12 bits of a sequence number.
const sequenceMask = 0x0fff

// count returns the next sequence number.
func count(counter *uint16) uint16 {
	next := *counter & sequenceMask
	*counter++
	return next
}

// ackDuration returns the microseconds that a frame reserves for a short pause and its acknowledgement.
func ackDuration(freq dot11.Freq, rate Rate) uint16 {
	const ackLen = 10
	pause := uint16(16)
	if freq.Band() == dot11.Band2GHz {
		pause = 10
	}
	return pause + uint16(phy.Airtime(rate.Kbps, ackLen).Microseconds())
}

// queue encrypts a whole frame or a fragment, and gives it to the driver.
func (tx *txFrame) queue(f frame.Frame) error {
	bytes, err := seal(f, tx.key)
	if err != nil {
		return err
	}
	v := tx.vif
	frame.SetTimestamp(bytes, v.tsf())
	out := Tx{
		Bytes: bytes, Freq: tx.freq, Rate: tx.rate, NoAck: tx.noAck, Attempts: v.params.RetryShort,
		Backoff: v.backoff(), Note: tx.note(), Done: tx.finished,
	}
	if !f.Addr1.IsGroup() && uint32(len(bytes)+phy.FCSLen) > v.params.RTSThreshold {
		out.RTS, out.Attempts = true, v.params.RetryLong
	}
	if tx.injected != nil {
		out.Attempts = cmp.Or(tx.injected.Attempts, out.Attempts)
	}
	if tx.to != nil {
		tx.to.counters.TxPackets++
		tx.to.counters.TxBytes += uint64(len(bytes))
	}
	tx.unsettled++
	v.hand(out, tx.injected != nil)
	return nil
}

func seal(f frame.Frame, key crypt.Key) ([]byte, error) {
	if key == nil {
		return f.Bytes(), nil
	}
	return key.Seal(nil, f)
}

// backoff returns how much more quietly than the radio's loudest the interface sends.
func (v *vif) backoff() dot11.DBm { return v.config.Power - v.bss.power }

// finished takes the outcome of a frame or fragment, like ieee80211_tx_status.
func (tx *txFrame) finished(status TxStatus) {
	tx.unsettled--
	tx.lost = tx.lost || !status.Acked
	if tx.to != nil && !tx.noAck {
		tx.to.sent(status, tx.vif.proc.Now())
		tx.vif.mode.frameSent(tx.to, status.Acked)
	}
	if tx.unsettled == 0 {
		status.Acked = !tx.lost
		tx.closeHole()
		tx.report(status)
	}
}

// report tells the sender the outcome, unless the interface has gone down.
func (tx *txFrame) report(status TxStatus) {
	if tx.done != nil && tx.vif.up {
		tx.done(status)
	}
}
