package mac80211

import (
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// vif is one virtual interface, after struct ieee80211_sub_if_data. It holds what
// all roles have, and implements [cfg80211.InterfaceOps].
type vif struct {
	*local
	iface *cfg80211.Interface
	mode  mode
	up    bool
	addr  dot11.MAC // as it was when the interface came up

	channel  cfg80211.ChannelDef // zero while it needs none
	keys     groupKeys
	privacy  bool // packets must be encrypted
	sequence uint16

	powerSave bool // outlives a change of role, as cfg80211's record of it does
}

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

	// transmit takes a packet from the network stack.
	transmit(bytes []byte)
	// nextHop returns the station through which a packet reaches addr, or nil.
	nextHop(addr dot11.MAC) *station
	// dataHeader addresses a packet to a station, or with nil to all.
	dataHeader(packet frame.Ethernet, to *station) frame.Header
	// holds may keep a frame back, to resume it later.
	holds(tx *txFrame) bool

	// beaconHeard runs in the receive interrupt, and must not keep the bytes.
	beaconHeard(rx Rx)
	// accepts reports whether a frame that has the interface's address, or a group's, is meant for it.
	accepts(f *frame.Frame) bool
	// heardFrom notes the header of a frame from one of the interface's stations.
	heardFrom(rx *rxFrame)
	// strangerHeard notes data from a station that is not associated.
	strangerHeard(addr dot11.MAC)
	// managementReceived takes a management frame that user space has not claimed.
	managementReceived(rx *rxFrame)
	// packetReceived takes a packet that has passed every check.
	packetReceived(packet frame.Ethernet)

	// stationChanged follows a change in a station's flags, and stationRemoved its end.
	stationChanged(s *station, before cfg80211.StationFlags)
	stationRemoved(s *station)
}

// basicMode sends nothing and accepts nothing.
type basicMode struct{ *vif }

func (b basicMode) needs(config *Config)                           { config.Addrs = append(config.Addrs, b.addr) }
func (b basicMode) awake() bool                                    { return b.channel.Freq != 0 }
func (b basicMode) nextHop(addr dot11.MAC) *station                { return b.station(addr) }
func (basicMode) clear()                                           {}
func (basicMode) restarted()                                       {}
func (basicMode) transmit([]byte)                                  {}
func (basicMode) dataHeader(frame.Ethernet, *station) frame.Header { return frame.Header{} }
func (basicMode) holds(*txFrame) bool                              { return false }
func (basicMode) beaconHeard(Rx)                                   {}
func (basicMode) accepts(*frame.Frame) bool                        { return false }
func (basicMode) heardFrom(*rxFrame)                               {}
func (basicMode) strangerHeard(dot11.MAC)                          {}
func (basicMode) managementReceived(*rxFrame)                      {}
func (basicMode) packetReceived(frame.Ethernet)                    {}
func (basicMode) stationChanged(*station, cfg80211.StationFlags)   {}
func (basicMode) stationRemoved(*station)                          {}

func (v *vif) setMode(kind cfg80211.IfType) error {
	switch basic := (basicMode{v}); kind {
	case cfg80211.Station:
		v.mode = &managed{basicMode: basic}
	case cfg80211.AP:
		v.mode = &accessPoint{basicMode: basic}
	case cfg80211.Monitor:
		v.mode = &monitor{basicMode: basic}
	default:
		return unix.EOPNOTSUPP
	}
	return nil
}

func (v *vif) Open() error {
	v.up, v.addr = true, v.iface.Addr()
	v.vifs = append(v.vifs, v)
	v.configure()
	return nil
}

func (v *vif) Stop() {
	v.reset()
	v.up = false
	v.vifs = slices.DeleteFunc(slices.Clone(v.vifs), func(other *vif) bool { return other == v })
	v.configure()
}

// Remove has nothing to release: only an interface that is up is known to the radio.
func (v *vif) Remove() {}

func (v *vif) ChangeType(to cfg80211.IfType) error {
	v.reset()
	err := v.setMode(to)
	v.configure()
	return err
}

func (v *vif) Transmit(bytes []byte) { v.mode.transmit(bytes) }

// reset ends whatever the interface is doing.
func (v *vif) reset() {
	if v.scanning == v {
		v.hw.DropScan()
	}
	v.dropNetwork()
}

// dropNetwork ends the interface's network, with its stations and keys, and lets go of the channel.
func (v *vif) dropNetwork() {
	v.mode.clear()
	v.removeStations()
	v.keys, v.privacy = groupKeys{}, false
	v.iface.SetCarrier(false)
	v.releaseChannel()
}

// logf writes a line for dmesg.
func (v *vif) logf(format string, args ...any) {
	v.log.Info(v.iface.Name() + ": " + fmt.Sprintf(format, args...))
}
