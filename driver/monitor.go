package driver

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/radiotap"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

func (a *adapter) SetMonitorChannel(channel cfg80211.ChannelDef) error {
	a.freq = channel.Freq
	a.configure()
	return nil
}

// capture shows the monitor interfaces a frame. One that the radio sent has no signal.
func (d *device) capture(rx air.Rx) {
	header := radiotap.Header{TSF: d.proc.Now(), Freq: rx.Freq, Signal: rx.Signal, Rate: phy.Rate(rx.Rate)}
	packet := append(header.Append(nil), rx.Bytes...)
	for _, a := range d.adapters {
		if a.kind == cfg80211.Monitor {
			a.iface.Netdev().Receive(packet)
		}
	}
}

// inject sends the frame after a radiotap header as it is, at the basic rate.
func (a *adapter) inject(packet []byte) {
	const minHeader = 8
	freq := a.radio.Freq()
	if len(packet) < minHeader || packet[0] != 0 || !a.wiphy.Channel(freq).MayProbe() {
		return
	}
	start := int(binary.LittleEndian.Uint16(packet[2:]))
	if start < minHeader || start > len(packet) {
		return
	}
	if _, err := frame.Parse(packet[start:]); err == nil {
		a.enqueue(outgoing{Tx: air.Tx{Bytes: packet[start:], Freq: freq}})
	}
}
