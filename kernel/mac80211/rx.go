package mac80211

import (
	"errors"

	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

// rxFrame is a frame on its way in, after struct ieee80211_rx_data. The stages change Frame, and leave Rx as it came.
type rxFrame struct {
	frame.Frame
	rx   Rx
	vif  *vif
	from *station  // nil for a stranger
	key  crypt.Key // that opened it; nil if it came in the clear
}

// The stages of receiving, after ieee80211_rx_handlers.
var (
	rxDataStages = []func(*rxFrame) error{
		(*rxFrame).checkAssociated, (*rxFrame).checkDuplicate, (*rxFrame).noteSender, (*rxFrame).keepEarly,
		(*rxFrame).decrypt, (*rxFrame).deliver,
	}
	rxManagementStages = []func(*rxFrame) error{
		(*rxFrame).checkDuplicate, (*rxFrame).unprotect, (*rxFrame).offerToUserSpace, (*rxFrame).handOverToMode,
	}
)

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
	if err != nil || f.Kind.IsControl() || f.HasAddr4() || f.Fragment != 0 || f.Flags&frame.MoreFragments != 0 {
		return
	}
	for _, v := range l.vifs {
		addressed := f.Addr1 == v.addr || f.Addr1.IsGroup()
		if addressed && v.channel.Freq == rx.Freq && !f.Addr2.IsGroup() && v.mode.accepts(&f) {
			in := &rxFrame{Frame: f, rx: rx, vif: v, from: v.station(f.Addr2)}
			in.pass(stagesFor(f.Kind))
		}
	}
}

func stagesFor(kind frame.Kind) []func(*rxFrame) error {
	if kind.IsManagement() {
		return rxManagementStages
	}
	return rxDataStages
}

// pass runs the stages, and records why one of them dropped the frame.
func (in *rxFrame) pass(stages []func(*rxFrame) error) {
	err := runStages(stages, in)
	if err != nil && !errors.Is(err, errTaken) && in.vif.tracing() {
		in.vif.proc.Trace(traceDrop, "%s from %s: %v", in.Kind, in.Addr2, err)
	}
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

// bytes returns the frame as it is after the stages so far.
func (in *rxFrame) bytes() []byte {
	if in.key == nil {
		return in.rx.Bytes
	}
	return in.Bytes()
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
