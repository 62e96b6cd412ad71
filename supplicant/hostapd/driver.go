package hostapd

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/sim"
)

// Driver is what hostapd needs from the kernel, after struct wpa_driver_ops.
// [NewNL80211] returns the real one. Its methods are called only from the
// daemon's loop, and may wait.
type Driver interface {
	// Open makes the interface an access point's and brings it up, with the
	// given address unless that is zero. Events go to listener, in loop.
	Open(loop *sim.Loop, ifname string, addr dot11.MAC, listener Listener) (Radio, error)
	// Close stops any access point, forgets its stations and keys, and makes
	// the interface a station's again. Open may follow.
	Close()

	// SetCountry asks for a country's radio rules.
	SetCountry(country dot11.Country) error
	// Channels returns the channels of a band that are not disabled, in ascending order.
	Channels(band dot11.Band) ([]Channel, error)
	// StartAP starts beaconing. It fails if the interface already does.
	StartAP(ap AP) error

	// SendFrame sends a management frame. With wantStatus, [Listener.FrameSent] follows.
	SendFrame(frame []byte, wantStatus bool) error
	// SendEAPOL sends a packet that passes even a closed port.
	SendEAPOL(to dot11.MAC, packet []byte, encrypt bool) error

	// AddStation adds an associated station. It fails for one that is there.
	AddStation(station StationParams) error
	// AuthorizeStation opens or closes a station's port to data.
	AuthorizeStation(addr dot11.MAC, authorized bool) error
	// RemoveStation forgets a station and its key, without telling it.
	RemoveStation(addr dot11.MAC) error
	// StationStats returns a station's counters.
	StationStats(addr dot11.MAC) (StationStats, error)
	// PollStation sends a station an empty frame. [Listener.StationAnswered] follows if it is still there.
	PollStation(addr dot11.MAC) error

	// SetKey installs a key. A group key also becomes the one to send with.
	SetKey(key Key) error
	// KeySequence returns the last packet number sent under a group key.
	KeySequence(index uint8) (uint64, error)
}

// Listener hears a [Driver]'s events.
type Listener interface {
	// FrameReceived delivers a management frame, decrypted.
	FrameReceived(frame []byte)
	// FrameSent tells whether a frame was acknowledged.
	FrameSent(frame []byte, acked bool)
	// EAPOLReceived delivers a handshake message.
	EAPOLReceived(from dot11.MAC, packet []byte)
	// StationAnswered reports that a poll was acknowledged.
	StationAnswered(addr dot11.MAC)
	// UnknownStation reports data from a station that is not associated.
	UnknownStation(addr dot11.MAC)
	// InterfaceDown reports that the interface went down or away, and the access point with it.
	InterfaceDown()
}

// MichaelListener is a [Listener] that takes part in TKIP's countermeasures. The daemon's is one.
type MichaelListener interface {
	// MichaelFailure reports a packet that decrypted but was forged.
	MichaelFailure(from dot11.MAC)
}

// SignalListener is a [Listener] that wants to know how strong a frame was. The daemon's is one.
type SignalListener interface {
	// FrameHeard takes the place of [Listener.FrameReceived]. A signal of zero is unknown.
	FrameHeard(frame []byte, signal dot11.DBm)
}

// Radio identifies an opened interface.
type Radio struct {
	Phy  string
	Addr dot11.MAC
}

// Channel is a channel with the rules that apply to it now.
type Channel struct {
	Freq     dot11.Freq
	MaxPower dot11.DBm
	// NoIR forbids being the first to transmit, as an access point is.
	NoIR bool
	// Radar is set if the channel needs radar detection that the radio does not do by itself.
	Radar bool
	// DFS and CAC, the time that a check takes, go with Radar.
	DFS DFSState
	CAC time.Duration
	// These are the wide channels that it must not be a part of.
	No40Above, No40Below, No80, No160 bool
}

// AP is what the kernel needs to beacon.
type AP struct {
	Freq           dot11.Freq
	HT             bool
	SSID           dot11.SSID
	Hidden         Hiding
	BeaconInterval uint16
	DTIMPeriod     uint8
	// The beacon, in two parts: the driver puts the TIM element between them.
	Head, Tail []byte
	Privacy    bool
	AKMs       []dot11.AKM
	Isolate    bool
	// These count only with AKMs. WPA is the first WPA, and a cipher that is left out is CCMP.
	WPA, WPAOnly bool
	Pairwise     []dot11.Cipher
	Group        dot11.Cipher
	// The rest of a wide channel's [Span].
	Width            dot11.Width
	Center1, Center2 dot11.Freq
}

// Span returns the whole channel.
func (ap AP) Span() Span {
	return Span{Primary: ap.Freq, Width: ap.Width, Center1: ap.Center1, Center2: ap.Center2}
}

// StationParams describes a station that has just associated.
type StationParams struct {
	Addr           dot11.MAC
	AID            uint16
	Capability     uint16
	ListenInterval uint16
	Rates          []byte
	HTCapabilities []byte // the element's data, or nil
	WMM, MFP       bool
	Authorized     bool
	// These are like HTCapabilities.
	VHTCapabilities, HECapabilities, HE6GHzCapabilities []byte
}

// StationStats is the kernel's account of a station.
type StationStats struct {
	Inactive             time.Duration
	Signal               dot11.DBm
	RxPackets, TxPackets uint64
	RxBytes, TxBytes     uint64
	RxRate, TxRate       Rate
}

// Rate is the speed of a frame: its Kbps, whether it is HT, its MCS index and its [dot11.Format].
type Rate = phy.Rate

// Key is a key to install.
type Key struct {
	Station dot11.MAC // zero for a group key
	Index   uint8
	Data    []byte
	// Suite, if zero, is CCMP or, at index 4 or 5, BIP.
	Suite dot11.Cipher
}

// Cipher returns the key's cipher suite.
func (k Key) Cipher() dot11.Cipher {
	if k.Index >= firstIGTK {
		return cmp.Or(k.Suite, dot11.CipherBIP)
	}
	return cmp.Or(k.Suite, dot11.CipherCCMP)
}
