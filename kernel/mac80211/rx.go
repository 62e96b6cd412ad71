package mac80211

import (
	"errors"
	"sync"

	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

// rxFrame is a frame on its way in, after struct ieee80211_rx_data. The stages change Frame, and leave Rx as it came.
type rxFrame struct {
	frame.Frame
	rx      Rx
	vif     *vif
	from    *station  // nil for a stranger
	key     crypt.Key // that opened it; nil if it came in the clear
	number  uint64    // its packet number under that key
	rebuilt bool      // from fragments
}

// receiveData takes a data frame through the stages of receiving, after ieee80211_rx_handlers.
// It can wait between these and those of resumeData.
func (in *rxFrame) receiveData() {
	in.conclude(runStages(in,
		(*rxFrame).checkAssociated,
		(*rxFrame).checkDuplicate,
		(*rxFrame).noteSender,
		(*rxFrame).reorder,
		(*rxFrame).resumeData,
	))
}

func (in *rxFrame) resumeData() error {
	return runStages(in,
		(*rxFrame).decrypt,
		(*rxFrame).defragment,
		(*rxFrame).checkMichael,
		(*rxFrame).unwrap,
		(*rxFrame).deliver,
	)
}

func (in *rxFrame) unwrap() error { return in.vif.mode.unwrap(in) }

func (in *rxFrame) receiveManagement() {
	in.conclude(runStages(in,
		(*rxFrame).checkDuplicate,
		(*rxFrame).unprotect,
		(*rxFrame).defragment,
		(*rxFrame).noteSender,
		(*rxFrame).takeAction,
		(*rxFrame).offerToUserSpace,
		(*rxFrame).handOverToMode,
	))
}

func (in *rxFrame) receiveControl() {
	switch {
	case in.from == nil || !in.from.associated():
	case in.Kind == frame.KindBlockAckRequest:
		in.from.moveWindow(in.Body)
	case in.Kind == frame.KindPSPoll:
		in.vif.mode.heardFrom(in)
	}
}

// FilterBeacon shows the stations a beacon. A driver calls it from its receive
// interrupt, so that a beacon wakes no thread. The bytes hold at least a header, and are not kept.
func (d *Device) FilterBeacon(rx Rx) {
	for _, v := range d.local.vifs {
		if v.channel.Freq == rx.Freq {
			v.mode.beaconHeard(rx)
		}
	}
}

// Receive takes a frame, like ieee80211_rx, and may keep its bytes. A management
// frame must come on the thread that runs [Hardware.QueueWork].
func (d *Device) Receive(rx Rx) { d.local.receive(rx) }

func (l *local) receive(rx Rx) {
	f, err := frame.Parse(rx.Bytes)
	if err != nil || f.Addr2.IsGroup() {
		return
	}
	// Wherever the radio hears a management frame, any interface may have a use for it.
	forAll := f.Kind.IsManagement() && (l.away.isTo(rx.Freq) || l.config.isOn(rx.Freq))
	for _, v := range l.vifs {
		addressed := f.Addr1 == v.addr || f.Addr1.IsGroup()
		if addressed && (v.channel.Freq == rx.Freq || forAll) {
			in, _ := rxFrames.Get().(*rxFrame)
			*in = rxFrame{Frame: f, rx: rx, vif: v}
			in.receive()
			*in = rxFrame{}
			rxFrames.Put(in)
		}
	}
}

// rxFrames are used again, as every station of a network takes in each broadcast. A stage that keeps one copies it.
var rxFrames = sync.Pool{New: func() any { return new(rxFrame) }}

func (in *rxFrame) receive() {
	v := in.vif
	if !v.mode.accepts(&in.Frame) {
		return
	}
	v.mode.notice(&in.Frame)
	in.from = v.station(in.Addr2)
	switch {
	case in.Kind.IsManagement():
		in.receiveManagement()
	case in.Kind.IsControl():
		in.receiveControl()
	default:
		in.receiveData()
	}
}

// conclude records why a stage dropped the frame, if one did.
func (in *rxFrame) conclude(err error) {
	if err == nil || errors.Is(err, errTaken) {
		return
	}
	if in.from != nil {
		in.from.counters.RxDropped++
	}
	if in.vif.tracing() {
		in.vif.proc.Trace(traceDrop, "%s from %s: %v", in.Kind, in.Addr2, err)
	}
}

// noteSender is all that a null frame is for.
func (in *rxFrame) noteSender() error {
	if in.from != nil {
		in.vif.bss.mode.heardFrom(in)
	}
	if in.Kind.IsData() && !in.Kind.HasPayload() {
		return errTaken
	}
	return nil
}

func (in *rxFrame) checkDuplicate() error {
	if in.from == nil {
		return nil
	}
	fresh := in.from.heard(&in.Frame, &in.rx, in.vif.proc.Now())
	if !fresh {
		return errTaken
	}
	return nil
}

// bytes returns the frame as user space gets it: whole and in the clear, but still marked if it was encrypted.
func (in *rxFrame) bytes() []byte {
	if in.key == nil && !in.rebuilt {
		return in.rx.Bytes
	}
	bytes := in.Bytes()
	bytes[1] |= in.rx.Bytes[1] & byte(frame.Protected)
	return bytes
}

func (in *rxFrame) offerToUserSpace() error {
	claimed := in.vif.iface.RxMgmt(in.rx.Freq, in.rx.Signal, in.bytes())
	if claimed {
		return errTaken
	}
	return nil
}

func (in *rxFrame) handOverToMode() error {
	in.vif.mode.managementReceived(in)
	return nil
}
