package mac80211

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// profile returns the protocols that this station speaks.
func (m *mesh) profile() frame.MeshProfile {
	protocol := func(vendor bool) uint8 {
		if vendor {
			return frame.MeshVendor
		}
		return frame.MeshStandard
	}
	return frame.MeshProfile{
		PathSelection: protocol(m.setup.VendorPaths), Metric: protocol(m.setup.VendorMetric),
		Synchronization: protocol(m.setup.VendorSync), Authentication: m.setup.AuthProtocol,
	}
}

func (m *mesh) secured() bool { return m.setup.UserAuth || m.setup.Secure }

// matches reports whether a neighbour's elements are those of the same mesh, like mesh_matches_local.
func (m *mesh) matches(elements frame.Elements) bool {
	id, _ := elements.Find(frame.IDMeshID)
	config, ok := elements.MeshConfig()
	theirs := channelOf(elements.Operation(m.channel.Freq).Span, true)
	theirs.Narrow = m.channel.Narrow // no element tells of that
	return ok && dot11.SSID(id) == m.setup.ID && config.MeshProfile == m.profile() &&
		basicIn(elements)&m.abilities().legacy == m.basic && compatible(m.channel, theirs)
}

// rateList returns the band's rates, with the basic ones marked.
func (m *mesh) rateList() []frame.Rate {
	rates, basic := m.abilities().legacy.List(), m.basic.List()
	for n, rate := range rates {
		if slices.Contains(basic, rate) {
			rates[n] |= frame.RateBasic
		}
	}
	return rates
}

func (m *mesh) appendID(elements frame.Elements) frame.Elements {
	return elements.With(frame.IDMeshID, []byte(m.setup.ID)...)
}

func (m *mesh) appendRSN(elements frame.Elements) frame.Elements {
	return append(elements, frame.Elements(m.setup.IEs).Get(frame.IDRSN)...)
}

// appendVendors appends user space's elements, from the first that is a vendor's.
func (m *mesh) appendVendors(elements frame.Elements) frame.Elements {
	_, vendors := moveWhile(nil, m.setup.IEs, func(id frame.ElementID) bool { return id != frame.IDVendor })
	return append(elements, vendors...)
}

func (m *mesh) appendConfig(elements frame.Elements) frame.Elements {
	return elements.WithMeshConfig(frame.MeshConfig{
		MeshProfile: m.profile(), Peers: uint8(m.countLinks((*peerLink).established)),
		ToGate: m.tuning.ToGate || m.tuning.Gate || len(m.gates()) > 0, ToServer: m.tuning.ToServer,
		Accepting: m.accepting(), Forwarding: m.tuning.Forwarding, DeepSleep: m.sleepsDeeply(),
	})
}

func (m *mesh) appendHT(elements frame.Elements) frame.Elements {
	if own := m.abilities(); own.hasHT {
		return own.appendHT(elements).WithMeshHTOperation(m.channel.Span(), m.tuning.HTProtection)
	}
	return elements
}

// appendNewer appends what the station can do of the generations after HT, and how it uses them.
func (m *mesh) appendNewer(elements frame.Elements) frame.Elements {
	const noColor = 0x80
	own, span := m.abilities(), m.channel.Span()
	if own.hasVHT {
		elements = elements.WithVHTCapabilities(own.vht).WithVHTOperation(span)
	}
	if own.hasHE {
		elements = elements.WithHECapabilities(own.he).WithHEOperation(span, noColor)
	}
	if own.hasHE && own.he6GHz != 0 {
		elements = elements.WithHE6GHz(own.he6GHz)
	}
	return elements
}

// advertisement builds a beacon, or a probe response, which has no TIM element. Its SSID is empty, so that no
// station takes the mesh for an access point.
func (m *mesh) advertisement(kind frame.Kind, to dot11.MAC, tim frame.Elements) frame.Frame {
	rates := m.rateList()
	elements := m.appendSwitch(frame.Elements(nil).WithSSID("")).WithRates(rates).WithDSParams(m.channel.Freq.Channel())
	elements = append(elements, tim...).WithExtendedRates(rates)
	elements = m.appendConfig(m.appendID(m.appendHT(m.appendRSN(elements))))
	if m.nonPeerMode() != cfg80211.MeshActive || m.countLinks((*peerLink).sleptOn) > 0 {
		elements = elements.WithAwakeWindow(m.tuning.AwakeWindow)
	}
	body := frame.Beacon{
		Timestamp: m.tsf(), Interval: m.setup.BeaconInterval, Elements: m.appendVendors(m.appendNewer(elements)),
	}
	if m.secured() {
		body.Capability = frame.CapPrivacy
	}
	return frame.Frame{Header: frame.Management(kind, to, m.addr, m.addr), Body: body.Append(nil)}
}

func (m *mesh) sendBeacon() {
	beacon := m.advertisement(frame.KindBeacon, dot11.Broadcast(), frame.Elements(nil).WithTraffic(m.traffic()))
	beacon.Sequence = count(&m.sequence)
	m.showPowerMode(&beacon.Header, nil)
	rate := cmp.Or(m.slowed(Rate{Kbps: 100 * uint32(m.setup.BeaconRate)}), m.lowRate(m.channel.Freq, false))
	m.hw.Beacon(&Tx{Bytes: beacon.Bytes(), Freq: m.channel.Freq, Rate: rate, Backoff: m.backoff()})
	if m.dtimCount == 0 {
		m.dtimCount = m.setup.DTIMPeriod
		m.releaseAll(&m.heldForGroup)
	}
	m.dtimCount--
	m.countDown()
}

// answerProbe answers only a scan that asks for meshes: for this one, or with an empty id for any.
func (m *mesh) answerProbe(in *rxFrame) {
	elements := frame.Elements(in.Body)
	id, asked := elements.Find(frame.IDMeshID)
	ssid, _ := elements.Find(frame.IDSSID)
	if asked && len(ssid) == 0 && (len(id) == 0 || dot11.SSID(id) == m.setup.ID) && in.rx.Freq == m.channel.Freq {
		m.sendManagement(m.advertisement(frame.KindProbeResponse, in.Addr2, nil), nil)
	}
}

// neighbourHeard takes a beacon or a probe response, like ieee80211_mesh_rx_bcn_presp.
func (m *mesh) neighbourHeard(in *rxFrame) {
	beacon, err := frame.ParseBeacon(in.Body)
	elements := beacon.Elements
	if err != nil || in.rx.Freq != m.channel.Freq || !m.matches(elements) ||
		m.secured() != (elements.Get(frame.IDRSN) != nil) {
		return
	}
	config, _ := elements.MeshConfig()
	link := m.meet(in, elements)
	if link != nil {
		link.toGate, link.toServer = config.ToGate, config.ToServer
		// A world's clocks all run at one speed, so the offset never needs correcting.
		if in.Kind == frame.KindBeacon && !m.setup.VendorSync {
			link.clockOffset = new(time.Duration(beacon.Timestamp-m.tsf()) * time.Microsecond)
		}
		if link.state == cfg80211.PlinkListen && m.tuning.AutoOpen && config.Accepting && m.accepting() &&
			m.loudEnough(in) {
			link.open()
		}
		link.exchangeHeld(elements)
	}
	m.followSwitch(elements)
}

// meet returns the link with a frame's sender, brought up to date. If there is none and making one is user
// space's part, it tells user space instead, and returns nil.
func (m *mesh) meet(in *rxFrame, elements frame.Elements) *peerLink {
	link := m.links[in.Addr2]
	switch config, _ := elements.MeshConfig(); {
	case link != nil:
	case len(m.links) >= maxNeighbours:
		return nil
	case !m.setup.UserPeering && !m.setup.UserAuth:
		link = m.addNeighbour(in)
	default:
		if config.Accepting && m.accepting() && m.loudEnough(in) {
			m.iface.MeshCandidateHeard(cfg80211.MeshCandidate{Peer: in.Addr2, Signal: in.rx.Signal, IEs: elements})
		}
		return nil
	}
	link.learnAbilities(elements)
	return link
}

// loudEnough reports whether a frame's sender is worth a link.
func (m *mesh) loudEnough(in *rxFrame) bool {
	level := in.rx.Signal
	if in.from != nil {
		level = in.from.frames.level()
	}
	return m.tuning.MinSignal == 0 || level > m.tuning.MinSignal
}
