package native

import (
	"slices"
	"strconv"

	"github.com/wifistack/wifistack/dot11"
)

// State is the supplicant's wpa_state. The numbers are hostap's, and equal those
// of Android's SupplicantState.
type State int

// The states, in the order of a connection.
const (
	StateDisconnected State = iota
	StateInterfaceDisabled
	StateInactive
	StateScanning
	StateAuthenticating
	StateAssociating
	StateAssociated
	StateFourWayHandshake
	StateGroupHandshake
	StateCompleted
)

func stateNames() []string {
	return []string{
		"DISCONNECTED", "INTERFACE_DISABLED", "INACTIVE", "SCANNING", "AUTHENTICATING",
		"ASSOCIATING", "ASSOCIATED", "4WAY_HANDSHAKE", "GROUP_HANDSHAKE", "COMPLETED",
	}
}

func (s State) String() string {
	if s < StateDisconnected || s > StateCompleted {
		return "state " + strconv.Itoa(int(s))
	}
	return stateNames()[s]
}

// Status is the reply to STATUS. What describes the network is zero without one.
type Status struct {
	State     State
	Address   dot11.MAC
	NetworkID NetworkID
	BSSID     dot11.MAC
	SSID      dot11.SSID
	Freq      dot11.Freq
	KeyMgmt   string // such as WPA2-PSK or SAE
}

// Status reads the connection's state. An Android supplicant also repeats its
// STATE-CHANGE and CONNECTED events, which brings a new monitor up to date.
func (n *WifiNative) Status() (Status, error) { return n.status("STATUS") }

// StatusNoEvents is Status without the repeated events.
func (n *WifiNative) StatusNoEvents() (Status, error) { return n.status("STATUS-NO_EVENTS") }

func (n *WifiNative) status(command string) (Status, error) {
	reply, err := n.StringCommand(command)
	if err != nil {
		return Status{}, err
	}
	f := lines(reply)
	state := slices.Index(stateNames(), f.get("wpa_state"))
	if state < 0 {
		return Status{}, badReply(command, reply)
	}
	return Status{
		State:     State(state),
		Address:   macOrZero(f.get("address")),
		NetworkID: f.networkID(),
		BSSID:     macOrZero(f.get("bssid")),
		SSID:      unescape(f.get("ssid")),
		Freq:      dot11.Freq(f.number("freq", 0)),
		KeyMgmt:   f.get("key_mgmt"),
	}, nil
}

// Disconnect leaves the network, and joins none until told to.
func (n *WifiNative) Disconnect() error {
	n.proc.Trace(traceDisconnect, "%s", n.iface)
	return n.BooleanCommand("DISCONNECT")
}

// Reconnect undoes Disconnect.
func (n *WifiNative) Reconnect() error { return n.BooleanCommand("RECONNECT") }

// Reassociate joins again, even if connected.
func (n *WifiNative) Reassociate() error { return n.BooleanCommand("REASSOCIATE") }

// Roam moves to another access point of the current network.
func (n *WifiNative) Roam(bssid dot11.MAC) error {
	return n.expectOK(traceRoam, "ROAM "+bssid.String())
}

// Signal is the reply to SIGNAL_POLL.
type Signal struct {
	RSSI      dot11.DBm
	LinkSpeed int // Mbit/s
	Freq      dot11.Freq
}

// SignalPoll measures the current link.
func (n *WifiNative) SignalPoll() (Signal, error) {
	v, err := n.numbers("SIGNAL_POLL", "RSSI", "LINKSPEED", "FREQUENCY")
	return Signal{RSSI: signedLevel(v[0]), LinkSpeed: v[1], Freq: dot11.Freq(v[2])}, err
}

// PacketCounts is the reply to PKTCNT_POLL.
type PacketCounts struct{ TxGood, TxBad, RxGood int }

// PacketCountPoll counts the current link's frames.
func (n *WifiNative) PacketCountPoll() (PacketCounts, error) {
	v, err := n.numbers("PKTCNT_POLL", "TXGOOD", "TXBAD", "RXGOOD")
	return PacketCounts{TxGood: v[0], TxBad: v[1], RxGood: v[2]}, err
}

// numbers returns a value for each key; after an error they are all zero.
func (n *WifiNative) numbers(command string, keys ...string) ([]int, error) {
	values := make([]int, len(keys))
	reply, err := n.StringCommand(command)
	if err != nil {
		return values, err
	}
	for i, key := range keys {
		values[i], err = strconv.Atoi(lines(reply).get(key))
		if err != nil {
			clear(values)
			return values, badReply(command, reply)
		}
	}
	return values, nil
}

// SetSignalMonitor asks for a [SignalChangeEvent] whenever the signal crosses
// threshold by more than hysteresis decibels. A threshold of 0 turns that off.
func (n *WifiNative) SetSignalMonitor(threshold dot11.DBm, hysteresis int) error {
	return n.do("SIGNAL_MONITOR THRESHOLD=%d HYSTERESIS=%d", threshold, hysteresis)
}
