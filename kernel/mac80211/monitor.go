package mac80211

import (
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiotap"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// monitor shows its netdev every frame on the channel or, if it is cooked, those that no other
// interface had a use for. What it is given, it injects.
type monitor struct {
	basicMode
	wanted cfg80211.ChannelDef // counts only while no other interface has a channel
	flags  cfg80211.MonitorFlags
}

func (l *local) SetMonitorFlags(iface *cfg80211.Interface, flags cfg80211.MonitorFlags) {
	l.find(iface.ID()).mode.(*monitor).flags = flags
}

func (m *monitor) tune(channel cfg80211.ChannelDef) {
	m.wanted = channel
	m.configure()
}

func (m *monitor) needs(config *Config) {
	config.Monitor = config.Monitor || !m.flags.Cooked
	if m.flags.Active {
		config.Addrs = append(config.Addrs, m.addr)
	}
	if m.wanted.Freq != 0 {
		config.Channel = m.wanted
	}
}

func (m *monitor) awake() bool { return m.wanted.Freq != 0 }

func (m *monitor) clear() { m.wanted = cfg80211.ChannelDef{} }

// audience is the kinds of monitor that see a frame.
type audience struct{ raw, cooked bool }

// show gives a frame to the monitors that are up.
func (l *local) show(to audience, header radiotap.Header, bytes []byte) {
	for _, v := range l.vifs {
		if m, ok := v.mode.(*monitor); ok && (to.raw && !m.flags.Cooked || to.cooked && m.flags.Cooked) {
			header.TSF = l.proc.Now()
			v.iface.Netdev().Receive(append(header.Append(nil), bytes...))
		}
	}
}

func headerOf(rx Rx) radiotap.Header {
	return radiotap.Header{Freq: rx.Freq, Signal: rx.Signal, Rate: rx.Rate}
}

// Monitor shows the monitor interfaces a frame on the channel, or one of the radio's own beacons, which has no signal.
func (d *Device) Monitor(rx Rx) { d.local.show(audience{raw: true}, headerOf(rx), rx.Bytes) }

// cook shows cooked monitors a frame that its interface has no use for. Before nl80211
// could carry frames, that was how hostapd heard its stations.
func (in *rxFrame) cook() { in.vif.show(audience{cooked: true}, headerOf(in.rx), in.bytes()) }

// hasMonitor reports whether one is up.
func (l *local) hasMonitor() bool {
	for _, v := range l.vifs {
		if v.iface.Type() == cfg80211.Monitor {
			return true
		}
	}
	return false
}

// hand gives the driver a frame, which the monitors see with its outcome, like ieee80211_tx_monitor.
func (l *local) hand(tx Tx, injected bool) {
	if l.hasMonitor() {
		tx.Done = l.showOutcome(tx, injected)
	}
	l.hw.Transmit(tx)
}

func (l *local) showOutcome(tx Tx, injected bool) func(TxStatus) {
	return func(status TxStatus) {
		f, _ := frame.Parse(tx.Bytes) // it was built here, or parsed before
		unanswered := f.Addr1.IsGroup() || tx.NoAck
		outcome := radiotap.Outcome{Failed: !status.Acked && !unanswered, RTS: tx.RTS, Retries: uint8(status.Retries)}
		header := radiotap.Header{Freq: tx.Freq, Rate: tx.Rate, Sent: &outcome}
		l.show(audience{raw: true, cooked: injected || !f.Kind.IsData()}, header, tx.Bytes)
		if tx.Done != nil {
			tx.Done(status)
		}
	}
}
