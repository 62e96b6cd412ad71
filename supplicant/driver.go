package supplicant

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Driver is what the daemon needs from the kernel, after struct wpa_driver_ops.
// [NewNL80211] returns the real one.
type Driver interface {
	// Open makes an interface a station's and brings it up. Events go to listener, in loop.
	Open(loop *sim.Loop, ifname string, listener Listener) (Device, error)
}

// Device is an opened interface. Its methods are called only from the daemon's
// loop, and may wait. A refusal wraps the errno that Linux gives.
type Device interface {
	// Close ends any connection and scheduled scan. No event follows.
	Close()
	// Addr returns the interface's address.
	Addr() dot11.MAC
	// Capabilities describes the radio under the rules now in force.
	Capabilities() (Capabilities, error)
	// SetUp brings the interface up or down. [Listener.InterfaceChanged] follows a change.
	SetUp(up bool) error
	// SetCountry asks for a country's radio rules.
	SetCountry(country dot11.Country) error
	// SetPowerSave lets the radio doze between beacons, or not.
	SetPowerSave(enabled bool) error
	// SetTxPower limits the transmit power.
	SetTxPower(limit dot11.DBm) error

	// Scan starts a scan. It is EBUSY during another.
	Scan(scan Scan) error
	// AbortScan ends the scan early. It is ENOENT without one.
	AbortScan() error
	// ScanResults returns the kernel's table of access points.
	ScanResults() ([]ScanResult, error)
	// StartSchedScan has the radio repeat a scan by itself, and report when it hears one of matches.
	StartSchedScan(scan Scan, interval time.Duration, matches []dot11.SSID) error
	// StopSchedScan ends that. It is ENOENT without one.
	StopSchedScan() error

	// Authenticate sends an Authentication frame, and silently leaves any other
	// access point. It is ENOENT for one that the kernel has not heard lately,
	// and EALREADY for the current one.
	Authenticate(request AuthRequest) error
	// Associate asks for an association.
	Associate(request AssocRequest) error
	// Deauthenticate leaves an access point, or gives up joining it, and drops
	// the keys. No [Listener.Disconnected] follows.
	Deauthenticate(bssid dot11.MAC, reason dot11.Reason) error

	// SendEAPOL sends a packet that passes even a closed port.
	SendEAPOL(to dot11.MAC, packet []byte, encrypt bool) error
	// SendFrame sends a management frame to the current access point.
	SendFrame(frame []byte) error
	// SetKey installs a key.
	SetKey(key Key) error
	// Authorize opens the port to data.
	Authorize(bssid dot11.MAC) error
	// LinkStats measures the link to the current access point. It is ENOENT for any other.
	LinkStats(bssid dot11.MAC) (LinkStats, error)
	// MonitorSignal asks for [Listener.SignalChanged]. A threshold of 0 turns that off.
	MonitorSignal(threshold, hysteresis dot11.DBm) error
}

// AddressChanger is a [Device] whose address can change, which mac_addr and preassoc_mac_addr need.
type AddressChanger interface {
	// SetAddr changes the interface's address. That ends any connection, scan
	// and scheduled scan, but no [Listener.InterfaceChanged] follows.
	SetAddr(addr dot11.MAC) error
}

// portCloser is a [Device] that can undo Authorize.
type portCloser interface {
	closePort(bssid dot11.MAC) error
}

// Listener hears a [Device]'s events. A frame is whole, and decrypted.
type Listener interface {
	// InterfaceChanged reports that the interface went down or away, or came up.
	InterfaceChanged(up bool)
	// CountryChanged reports new radio rules.
	CountryChanged(country dot11.Country)
	// EventsLost reports that the kernel had no room for some events.
	EventsLost()

	// ScanStarted reports a scan, whoever asked for it.
	ScanStarted()
	// ScanDone reports its end, and what it covered.
	ScanDone(scan Scan, aborted bool)
	// SchedScanResults reports that a scheduled scan heard a match.
	SchedScanResults()

	// AuthAnswered delivers the access point's Authentication frame.
	AuthAnswered(frame []byte)
	// AssocAnswered delivers its association or reassociation response.
	AssocAnswered(frame []byte)
	// TimedOut reports that it answered neither.
	TimedOut(bssid dot11.MAC)
	// Disconnected reports the end of a link: by the kernel's own choice if local.
	Disconnected(bssid dot11.MAC, reason dot11.Reason, local bool)
	// UnprotectedDisconnect reports a notice to leave that was ignored for want of protection.
	UnprotectedDisconnect(bssid dot11.MAC, reason dot11.Reason)

	// EAPOLReceived delivers a handshake message.
	EAPOLReceived(from dot11.MAC, packet []byte)
	// FrameReceived delivers an Action frame: an SA Query, or one of 802.11k or 802.11v.
	FrameReceived(frame []byte)
	// SignalChanged reports that the signal crossed the monitored threshold.
	SignalChanged(above bool)
	// BeaconsLost reports that the access point has gone quiet.
	BeaconsLost()
}

// MichaelListener is a [Listener] that takes part in TKIP's countermeasures. The daemon's is one.
type MichaelListener interface {
	// MichaelFailure reports a packet that decrypted but was forged, under the pairwise key or a group key.
	MichaelFailure(pairwise bool)
}

// Capabilities describes a radio.
type Capabilities struct {
	Channels          []Channel // those that are not disabled
	SAE               bool
	MaxScanSSIDs      int
	MaxSchedScanSSIDs int // 0 without scheduled scans
	MaxMatchSets      int
	// Ciphers are those that the radio has. CCMP and BIP go without saying.
	Ciphers []dot11.Cipher
	// Streams is the number of spatial streams. Zero counts as one.
	Streams int
	// FT says that Authenticate takes [dot11.AuthFT], and RRM that Associate takes RRM.
	FT, RRM bool
}

func (c *Capabilities) has(cipher dot11.Cipher) bool {
	return cipher == dot11.CipherCCMP || slices.Contains(c.Ciphers, cipher)
}

// Channel is a channel with the rules that apply to it now.
type Channel struct {
	Freq        dot11.Freq
	NoIR, Radar bool
}

// Scan says where and how to look for networks.
type Scan struct {
	SSIDs []dot11.SSID // "" is the wildcard; none makes the scan passive
	Freqs []dot11.Freq // none means all
	BSSID dot11.MAC    // zero means any
	Flush bool         // forget what this scan does not hear
}

// ScanResult is an access point as the kernel last heard it.
type ScanResult struct {
	BSSID          dot11.MAC
	Freq           dot11.Freq
	Signal         dot11.DBm
	Capability     uint16
	BeaconInterval uint16
	TSF            uint64
	IEs, BeaconIEs []byte
	Age            time.Duration
}

// Target names an access point in the kernel's table.
type Target struct {
	BSSID dot11.MAC
	Freq  dot11.Freq
	SSID  dot11.SSID
}

// AuthRequest is one step of authentication.
type AuthRequest struct {
	Target
	Algorithm dot11.AuthAlgorithm
	// Data is, for SAE, the frame's body from the transaction number on.
	Data []byte
	// Key is the default key of a WEP network. The kernel answers a Shared Key challenge with it.
	Key *Key
	// IEs are the elements of a fast transition.
	IEs []byte
}

// AssocRequest asks to join a network.
type AssocRequest struct {
	Target
	Previous dot11.MAC // the access point that a roaming station comes from
	IEs      []byte
	AKM      dot11.AKM // zero in an open or WEP network, whose port opens by itself
	MFP      bool
	WPA      bool // the first WPA, and not RSN
	// The ciphers. With an AKM, zero stands for CCMP.
	Pairwise, Group dot11.Cipher
	Overrides       Overrides
	// RRM announces that the station takes part in the radio measurements of 802.11k.
	RRM bool
}

// Key is a key to install.
type Key struct {
	Peer     dot11.MAC // zero for a group key
	Index    uint8
	Data     []byte
	Sequence uint64 // the last packet number already used
	// Suite, if zero, is CCMP or, at index 4 or 5, BIP.
	Suite dot11.Cipher
	// Default marks the WEP key to send with.
	Default bool
}

// Cipher returns the key's cipher suite.
func (k Key) Cipher() dot11.Cipher {
	const firstIGTK = 4
	if k.Index >= firstIGTK {
		return cmp.Or(k.Suite, dot11.CipherBIP)
	}
	return cmp.Or(k.Suite, dot11.CipherCCMP)
}

// LinkStats is the kernel's account of a link. An average of 0 is unknown.
type LinkStats struct {
	Signal, AverageSignal, AverageBeaconSignal dot11.DBm
	TxRate, RxRate                             int // kbit/s
	TxPackets, TxFailed, RxPackets             uint32
}
