package mac80211

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (v *vif) managementFrame(f frame.Frame, done func(TxStatus)) *txFrame {
	return &txFrame{Frame: f, vif: v, to: v.station(f.Addr1), done: done}
}

// sendManagement sends a management or null frame. done may be nil.
func (v *vif) sendManagement(f frame.Frame, done func(TxStatus)) { v.managementFrame(f, done).send() }

// sendAction sends an Action frame to a peer.
func (s *station) sendAction(body []byte) {
	v := s.vif.bss
	bssid := v.mode.bssidFor(s)
	v.sendManagement(frame.Frame{Header: frame.Management(frame.KindAction, s.addr, v.addr, bssid), Body: body}, nil)
}

func (v *vif) TxMgmt(request *cfg80211.MgmtFrame) error {
	const shortestWait = 10 * time.Millisecond
	bytes := request.Frame
	if ap, ok := v.mode.(*accessPoint); ok && request.CountOffsets != nil {
		bytes = slices.Clone(bytes)
		ap.patchCount(bytes, request.CountOffsets)
	}
	f, err := frame.Parse(bytes)
	freq := cmp.Or(request.Freq, v.bss.channel.Freq)
	onChannel := freq != 0 && freq == v.bss.channel.Freq
	keepsPeers := v.bss.iface.Type().Role() == cfg80211.AP || v.iface.Type() == cfg80211.AdHoc ||
		v.iface.Type() == cfg80211.MeshPoint
	switch {
	case err != nil || len(f.Body) > maxMSDU, freq == 0:
		return linux.EINVAL
	case keepsPeers && needsLink(&f) && v.station(f.Addr1) == nil:
		return linux.ENOLINK
	case !onChannel && !request.OffChannel:
		return linux.EBUSY
	}
	if v.proc.Tracing() {
		v.proc.Trace(traceTxMgmt, "%s to %s", f.Kind, f.Addr1)
	}
	tx := v.managementFrame(f, nil)
	tx.noCCK = request.NoCCK
	if request.Cookie != 0 {
		tx.done = func(status TxStatus) { v.iface.MgmtTxStatus(request.Cookie, bytes, status.Acked) }
	} else if f.Kind == frame.KindProbeResponse { // a station that probed may have moved on to the next channel
		tx.noAck, tx.to = true, nil
	}
	if onChannel {
		tx.send()
		return nil
	}
	tx.freq = freq
	wait := cfg80211.Stay{Cookie: request.Cookie, Freq: freq, Duration: max(request.Wait, shortestWait)}
	v.addErrand(&stay{Stay: wait, vif: v, forFrame: true, unsent: tx})
	return nil
}

// needsLink picks the Action frames that an access point or an IBSS member sends only to a station that it knows.
func needsLink(f *frame.Frame) bool {
	forAnybody := []frame.Category{frame.CategorySpectrum, frame.CategoryPublic, frame.CategorySelfProtected}
	return f.Kind == frame.KindAction && len(f.Body) > 0 && !slices.Contains(forAnybody, frame.Category(f.Body[0]))
}
