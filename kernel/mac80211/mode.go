package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// mode is an interface's role. Each has a type of its own, which takes from
// [basicMode] what it has no use for.
type mode interface {
	// needs adds to config what the interface needs of the radio.
	needs(config *Config)
	// awake reports whether the interface keeps the receiver from dozing.
	awake() bool
	// clear ends what the interface is doing. The caller drops its stations, keys and channel.
	clear()
	restarted()
	// abilities returns what the interface offers its peers.
	abilities() abilities
	// switched follows the radio to the channel that was announced.
	switched()
	// switchFailed ends the network, as the radio cannot go there. With quiet, it may send no farewell.
	switchFailed(quiet bool)

	// transmit takes a packet from the network stack.
	transmit(bytes []byte)
	// nextHop returns the station through which a packet reaches addr, or nil.
	nextHop(addr dot11.MAC) *station
	// dataHeader addresses a packet to a station, or with nil to all.
	dataHeader(packet frame.Ethernet, to *station) frame.Header
	// bssidFor returns the BSSID of the management frames to a station.
	bssidFor(to *station) dot11.MAC
	// wrap may add to a data frame what only this kind of network has, and unwrap may take such a frame.
	wrap(tx *txFrame)
	unwrap(rx *rxFrame) error
	// admit returns the traffic class that a packet may use, when it asks for priority.
	admit(priority uint8) uint8
	// holds may keep a frame back, to resume it later.
	holds(tx *txFrame) bool

	// beaconHeard runs in the receive interrupt, and must not keep the bytes.
	beaconHeard(rx Rx)
	// accepts reports whether a frame that has the interface's address, or a group's, is meant for it.
	accepts(f *frame.Frame) bool
	// notice may add the sender of an accepted frame to the stations.
	notice(f *frame.Frame)
	// heardFrom notes the header of a frame from one of the interface's stations, which may be a PS-Poll.
	heardFrom(rx *rxFrame)
	// strangerHeard notes data from a station that is not associated.
	strangerHeard(addr dot11.MAC)
	// actionReceived reports whether an Action frame was for the kernel, and not for user space.
	actionReceived(rx *rxFrame) bool
	// managementReceived takes a management frame that user space has not claimed.
	managementReceived(rx *rxFrame)
	// packetReceived takes a packet that has passed every check, and acceptsPacket makes the last of those.
	acceptsPacket(rx *rxFrame) bool
	packetReceived(packet frame.Ethernet)

	// portOpened says that a station's packets now pass, or pass by another VLAN.
	portOpened(s *station)
	stationRemoved(s *station)
	// frameSent notes the outcome of a frame to a station.
	frameSent(to *station, acked bool)
	// describeStation adds what the role knows of a station.
	describeStation(s *station, info *cfg80211.StationInfo)
}

// basicMode sends nothing and accepts nothing.
type basicMode struct{ *vif }

func (b basicMode) needs(config *Config) {
	config.Addrs = append(config.Addrs, b.addr)
	config.Requests = config.Requests || b.groupFrames
}

func (b basicMode) abilities() abilities                           { return abilitiesOf(b.band(b.bss.channel.Freq)) }
func (basicMode) switched()                                        {}
func (b basicMode) switchFailed(bool)                              { b.iface.GiveUp() }
func (basicMode) admit(priority uint8) uint8                       { return priority }
func (basicMode) actionReceived(*rxFrame) bool                     { return false }
func (basicMode) acceptsPacket(*rxFrame) bool                      { return false }
func (b basicMode) awake() bool                                    { return b.channel.Freq != 0 }
func (b basicMode) bssidFor(*station) dot11.MAC                    { return b.addr }
func (b basicMode) nextHop(addr dot11.MAC) *station                { return b.station(addr) }
func (basicMode) clear()                                           {}
func (basicMode) restarted()                                       {}
func (basicMode) transmit([]byte)                                  {}
func (basicMode) dataHeader(frame.Ethernet, *station) frame.Header { return frame.Header{} }
func (basicMode) holds(*txFrame) bool                              { return false }
func (basicMode) beaconHeard(Rx)                                   {}
func (basicMode) accepts(*frame.Frame) bool                        { return false }
func (basicMode) notice(*frame.Frame)                              {}
func (basicMode) heardFrom(*rxFrame)                               {}
func (basicMode) strangerHeard(dot11.MAC)                          {}
func (basicMode) managementReceived(in *rxFrame)                   { in.cook() }
func (basicMode) packetReceived(frame.Ethernet)                    {}
func (basicMode) portOpened(*station)                              {}
func (basicMode) stationRemoved(*station)                          {}

func (basicMode) wrap(*txFrame)                                   {}
func (basicMode) unwrap(*rxFrame) error                           { return nil }
func (basicMode) frameSent(*station, bool)                        {}
func (basicMode) describeStation(*station, *cfg80211.StationInfo) {}

func (v *vif) setMode(kind cfg80211.IfType) error {
	switch basic := (basicMode{v}); kind.Role() {
	case cfg80211.Station:
		v.mode = &managed{basicMode: basic}
	case cfg80211.AP:
		v.mode = &accessPoint{basicMode: basic}
	case cfg80211.Monitor:
		v.mode = &monitor{basicMode: basic}
	case cfg80211.APVLAN:
		v.mode = &vlan{basicMode: basic}
	case cfg80211.AdHoc:
		v.mode = &adHoc{basicMode: basic}
	case cfg80211.MeshPoint:
		v.mode = &meshPoint{basicMode: basic}
	case cfg80211.OCB:
		v.mode = &ocb{basicMode: basic}
	case cfg80211.P2PDevice:
		v.mode = p2pDevice{basic}
	default:
		return linux.EOPNOTSUPP
	}
	return nil
}
