package hostapdtest

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// Peer is another radio near a fake [Driver], played by the test. Each method
// returns once the daemon has dealt with what was sent.
type Peer struct {
	Addr dot11.MAC
	// Frames and EAPOL are what it has received, oldest first.
	Frames, EAPOL [][]byte
	// Gone makes it hear and acknowledge nothing.
	Gone bool
	// Signal is how strong its frames arrive.
	Signal dot11.DBm

	driver    *Driver
	lastHeard time.Duration
	sent      uint64
}

// NewPeer puts a radio in range.
func (d *Driver) NewPeer(addr dot11.MAC) *Peer {
	p := &Peer{Addr: addr, driver: d}
	d.peers = append(d.peers, p)
	return p
}

// SendFrame sends a management frame.
func (p *Peer) SendFrame(frame []byte) {
	p.send(func(l hostapd.Listener) {
		if measuring, ok := l.(hostapd.SignalListener); ok {
			measuring.FrameHeard(frame, p.Signal)
		} else {
			l.FrameReceived(frame)
		}
	})
}

// SendEAPOL sends a handshake message.
func (p *Peer) SendEAPOL(packet []byte) {
	p.send(func(l hostapd.Listener) { l.EAPOLReceived(p.Addr, packet) })
}

// SendData sends a data frame, which the daemon hears of only if the peer is not associated.
func (p *Peer) SendData() {
	p.send(func(l hostapd.Listener) {
		if p.driver.Stations[p.Addr] == nil {
			l.UnknownStation(p.Addr)
		}
	})
}

// SendForgery sends a packet that fails TKIP's Michael check.
func (p *Peer) SendForgery() {
	p.send(func(l hostapd.Listener) {
		if michael, ok := l.(hostapd.MichaelListener); ok {
			michael.MichaelFailure(p.Addr)
		}
	})
}

func (p *Peer) send(event func(hostapd.Listener)) {
	p.lastHeard = p.driver.sched.Now()
	p.sent++
	p.driver.emit(event)
	p.driver.sched.Settle()
}
