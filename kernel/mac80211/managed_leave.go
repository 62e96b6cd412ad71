package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (m *managed) deauthenticate(request *cfg80211.LeaveRequest) error {
	if ap := m.accessPoint(); ap == nil || ap.addr != request.BSSID {
		return linux.ENOTCONN
	}
	m.leave(frame.KindDeauth, request)
	return nil
}

func (m *managed) disassociate(request *cfg80211.LeaveRequest) error {
	if m.link == nil || m.link.ap.addr != request.BSSID {
		return linux.ENOTCONN
	}
	m.leave(frame.KindDisassoc, request)
	return nil
}

func (m *managed) leave(kind frame.Kind, request *cfg80211.LeaveRequest) {
	m.proc.Trace(traceLeave, "%s, reason %d", request.BSSID, request.Reason)
	m.logf("leaving %s by local choice (reason %d)", request.BSSID, request.Reason)
	f := frame.Frame{
		Header: m.headerTo(kind, request.BSSID),
		Body:   frame.Deauth{Reason: request.Reason, Elements: request.IEs}.Append(nil),
	}
	if !request.LocalOnly {
		m.sendManagement(f, nil)
	}
	m.dropNetwork()
	m.iface.TxMLME(f.Bytes())
}

// leaveQuietly ends the link without a word to the access point.
func (m *managed) leaveQuietly(reason dot11.Reason) {
	m.leave(frame.KindDeauth, &cfg80211.LeaveRequest{BSSID: m.link.ap.addr, Reason: reason, LocalOnly: true})
}

// abandon ends a station's link, or its attempt at one, when the access point cannot be told.
func (m *managed) abandon() {
	switch {
	case m.link != nil:
		m.leaveQuietly(dot11.ReasonInactivity)
	case m.join != nil:
		m.giveUp()
	}
}

// dismissed takes the access point's Deauthentication or Disassociation frame.
func (m *managed) dismissed(in *rxFrame) {
	f := in.Frame
	notice, err := frame.ParseDeauth(f.Body)
	if err != nil || m.link == nil && (m.join.assoc == nil || f.Kind != frame.KindDeauth) {
		return
	}
	m.proc.Trace(traceDismissed, "%s from %s, reason %d", f.Kind, f.Addr2, notice.Reason)
	m.logf("%s from %s (reason %d)", f.Kind, f.Addr2, notice.Reason)
	m.dropNetwork()
	m.iface.RxMLME(in.bytes())
}
