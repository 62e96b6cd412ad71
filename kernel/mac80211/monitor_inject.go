package mac80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/radiotap"
)

// transmit injects the frame that follows a radiotap header. One that names another of the radio's
// interfaces as its sender is numbered, held for a dozing peer and, on request, encrypted as that
// interface's own would be. Any other goes as it is.
func (m *monitor) transmit(packet []byte) {
	request, bytes, err := radiotap.ParseRequest(slices.Clone(packet)) // the driver keeps these very bytes
	if err != nil {
		return
	}
	f, err := frame.Parse(bytes)
	if err != nil {
		return
	}
	sender := m.sender(f.Addr2)
	freq := cmp.Or(sender.channel.Freq, m.config.Channel.Freq)
	if !m.wiphy.Channel(freq).MayBeacon(m.desc.Features) {
		return
	}
	m.proc.Trace(traceInject, "%s to %s", f.Kind, f.Addr1)
	if !m.offers(freq, request.Rate) {
		request.Rate, request.Attempts = Rate{}, 0
	} else if request.Attempts == 0 { // a chosen rate comes with its own count of tries
		request.Attempts = 1
	}
	if sender == m.vif {
		m.hand(Tx{Bytes: bytes, Freq: freq, Rate: request.Rate, NoAck: request.NoAck, Attempts: request.Attempts}, true)
		return
	}
	tx := sender.managementFrame(f, nil)
	tx.rate, tx.injected = request.Rate, &request
	tx.noAck, tx.unencrypted = request.NoAck, !request.Encrypt
	if sender.channel.Freq == 0 {
		tx.freq = freq
	}
	tx.send()
}

// sender returns the interface that has an address, or else the monitor.
func (m *monitor) sender(addr dot11.MAC) *vif {
	for _, v := range m.vifs {
		if v.addr == addr && !v.iface.Type().IsSoftware() {
			return v
		}
	}
	return m.vif
}

// offers reports whether the hardware has a rate on a channel.
func (l *local) offers(freq dot11.Freq, rate Rate) bool {
	own := abilitiesOf(l.band(freq))
	switch {
	case rate.Kbps == 0:
		return false
	case rate.HT:
		return own.hasHT && own.ht.MCS[rate.MCS/8]&(1<<(rate.MCS%8)) != 0
	case rate.VHT:
		return own.hasVHT
	}
	return own.legacy&phy.LegacySet([]byte{byte(rate.Kbps / 500)}) != 0
}
