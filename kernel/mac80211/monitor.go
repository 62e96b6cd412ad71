package mac80211

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/radiotap"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// monitor shows its netdev every frame on the channel, and sends what it is given as it is.
type monitor struct {
	basicMode
	wanted cfg80211.ChannelDef // counts only while no other interface has a channel
}

func (m *monitor) tune(channel cfg80211.ChannelDef) {
	m.wanted = channel
	m.configure()
}

func (m *monitor) needs(config *Config) {
	config.Monitor = true
	if m.wanted.Freq != 0 {
		config.Channel = m.wanted
	}
}

func (m *monitor) awake() bool { return m.wanted.Freq != 0 }

func (m *monitor) clear() { m.wanted = cfg80211.ChannelDef{} }

// Monitor shows the monitor interfaces a frame. One that the radio sent has no signal.
func (d *Device) Monitor(rx Rx) {
	header := radiotap.Header{TSF: d.local.proc.Now(), Freq: rx.Freq, Signal: rx.Signal, Rate: rx.Rate}
	packet := append(header.Append(nil), rx.Bytes...)
	for _, v := range d.local.vifs {
		if v.iface.Type() == cfg80211.Monitor {
			v.iface.Netdev().Receive(packet)
		}
	}
}

// transmit sends the frame after a radiotap header, at the basic rate.
func (m *monitor) transmit(packet []byte) {
	const minHeader = 8
	freq := m.config.Channel.Freq
	if len(packet) < minHeader || packet[0] != 0 || !m.wiphy.Channel(freq).MayProbe() {
		return
	}
	start := int(binary.LittleEndian.Uint16(packet[2:]))
	if start < minHeader || start > len(packet) {
		return
	}
	if _, err := frame.Parse(packet[start:]); err == nil {
		m.hw.Transmit(Tx{Bytes: packet[start:], Freq: freq})
	}
}
