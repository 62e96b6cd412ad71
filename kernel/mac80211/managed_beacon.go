package mac80211

import (
	"hash/crc32"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

// beaconHeard runs in the receive interrupt. It is the firmware's beacon filter:
// only a beacon that says something new wakes a thread.
func (m *managed) beaconHeard(rx Rx) {
	const transmitterAt, elementsAt = 10, frame.HeaderLen + frame.BeaconFixedLen
	l := m.link
	if l == nil || l.transmitter != dot11.MAC(rx.Bytes[transmitterAt:]) || len(rx.Bytes) < elementsAt {
		return
	}
	elements, genuine := m.verifyBeacon(rx.Bytes)
	if !genuine {
		return
	}
	l.alive, l.polls = m.proc.Now(), 0
	l.ap.signal, l.ap.lastActive = rx.Signal, l.alive
	l.ap.frames.add(rx.Signal, frameWeight)
	l.ap.beacons.add(rx.Signal, beaconWeight)
	l.ap.counters.Beacons++
	if l.ap.counters.Beacons == 1 {
		m.network.DTIMPeriod, _ = elements.DTIMPeriod()
	}
	m.checkSignal()
	if m.powerSave && elements.HasTrafficFor(l.ap.aid) {
		m.detached(m.wake)
	}
	if sum := beaconCRC(elements); sum != l.beaconCRC {
		l.beaconCRC = sum
		rx.Bytes = slices.Clone(rx.Bytes)
		m.detached(func() { m.hw.QueueWork(func() { m.beaconChanged(l, rx) }) })
	}
}

// beaconCRC tells cheaply, as in Linux, whether a beacon has anything new.
func beaconCRC(elements frame.Elements) uint32 { return crc32.ChecksumIEEE(afterTIM(elements)) }

// afterTIM returns the elements that follow the one which changes with every beacon.
func afterTIM(elements frame.Elements) frame.Elements {
	for rest := elements; len(rest) > 0; {
		e := rest.First()
		rest = rest[len(e):]
		if e.ID() == frame.IDTIM {
			return rest
		}
	}
	return elements
}

// verifyBeacon returns a beacon's elements, and false if the network signs its beacons and this one fails.
func (m *managed) verifyBeacon(beacon []byte) (frame.Elements, bool) {
	const reportEvery = 10 * time.Second
	if !m.keys.hasAny(firstBeaconKey, 2) {
		return beacon[frame.HeaderLen+frame.BeaconFixedLen:], true
	}
	f, _ := frame.Parse(beacon) // a damaged one names no key
	in := rxFrame{Frame: f, vif: m.vif}
	if err := in.open(); err == nil && slices.Contains(m.beaconKeys(), in.key) && len(in.Body) >= frame.BeaconFixedLen {
		return in.Body[frame.BeaconFixedLen:], true
	}
	if l, now := m.link, m.proc.Now(); now >= l.nextForgeryReport {
		l.nextForgeryReport = now + reportEvery
		m.iface.RxUnprotectedMLME(slices.Clone(beacon))
	}
	return nil, false
}

func (m *managed) beaconKeys() []crypt.Key {
	return []crypt.Key{m.keys.slots[firstBeaconKey].active, m.keys.slots[firstBeaconKey+1].active}
}

// beaconChanged is the rest of ieee80211_rx_mgmt_beacon.
func (m *managed) beaconChanged(l *link, rx Rx) {
	beacon, err := frame.ParseBeacon(rx.Bytes[frame.HeaderLen:])
	if err != nil || m.link != l || rx.Freq != m.channel.Freq {
		return
	}
	m.iface.InformBSS(rx.Freq, rx.Signal, rx.Bytes)
	for _, profile := range beacon.Elements.Profiles(l.transmitter) {
		if profile.BSSID == l.ap.addr {
			beacon.Capability, beacon.Elements = frame.Capability(profile.Capability), profile.Elements
		}
	}
	m.followNotice(beacon.Elements, beacon.Timestamp)
	m.followBeacon(beacon.Capability, beacon.Elements)
	m.followSwitch(beacon.Elements)
}
