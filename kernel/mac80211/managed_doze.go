package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/internal/frame"
)

// Power save (IEEE 802.11-2020 11.2.3): an idle station says that it dozes. Its
// access point then holds its packets, and says so in the beacons, until the
// station says that it is awake.
const dozeAfter = 100 * time.Millisecond

func (m *managed) powerSaveChanged() {
	switch {
	case m.link == nil:
	case !m.powerSave && m.link.dozing:
		m.wake()
	default:
		m.planDoze()
	}
}

func (m *managed) planDoze() {
	if m.powerSave {
		m.detached(func() { m.link.idle.Reset(dozeAfter) })
	}
}

func (m *managed) doze() {
	l := m.link
	switch left := l.lastBusy + dozeAfter - m.proc.Now(); {
	case !m.powerSave || l.dozing || !l.ap.authorized(): // opening the port plans another try
	case left > 0:
		l.idle.Reset(left)
	default:
		l.dozing = true
		m.updateDoze()
		m.sendNullToAP(nil)
	}
}

// busy notes a station's traffic. What it sends next tells the access point that it is awake.
func (m *managed) busy() {
	l := m.link
	l.lastBusy = m.proc.Now()
	if l.dozing {
		l.dozing = false
		m.updateDoze()
		m.planDoze()
	}
}

func (m *managed) wake() {
	m.busy()
	m.sendNullToAP(nil)
}

func (m *managed) sendNullToAP(done func(TxStatus)) {
	l := m.link
	header := frame.Header{Kind: frame.KindNull, Flags: frame.ToDS, Addr1: l.ap.addr, Addr2: m.addr, Addr3: l.ap.addr}
	if l.dozing {
		header.Flags |= frame.PowerSave
	}
	l.lastSent = m.proc.Now()
	m.sendManagement(frame.Frame{Header: header}, done)
}
