package native

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// NetworkID is the supplicant's number for a saved network.
type NetworkID int

// NoNetwork stands where an event or a status names no network.
const NoNetwork NetworkID = -1

// Variable is a setting in a network block of wpa_supplicant.conf.
type Variable string

// The variables that the framework uses. Any other name works too.
const (
	VarSSID        Variable = "ssid"
	VarBSSID       Variable = "bssid"
	VarKeyMgmt     Variable = "key_mgmt"
	VarProto       Variable = "proto"
	VarAuthAlg     Variable = "auth_alg"
	VarPairwise    Variable = "pairwise"
	VarGroup       Variable = "group"
	VarPSK         Variable = "psk"
	VarSAEPassword Variable = "sae_password"
	VarPriority    Variable = "priority"
	VarScanSSID    Variable = "scan_ssid"
	VarIEEE80211W  Variable = "ieee80211w"
	VarWEPTxKeyIdx Variable = "wep_tx_keyidx"
)

// VarWEPKey returns the variable of a WEP key, from 0 to 3.
func VarWEPKey(index int) Variable { return Variable("wep_key" + strconv.Itoa(index)) }

// Value is a variable's value as wpa_supplicant.conf spells it. Keywords, such
// as "WPA-PSK SAE", convert directly; a user's text needs [Hex] or [Quoted].
type Value string

// Hex spells arbitrary bytes, such as an SSID or an SAE password.
func Hex[T ~string](raw T) Value {
	if raw == "" {
		return `""`
	}
	return Value(hex.EncodeToString([]byte(raw)))
}

// Quoted spells a passphrase. The supplicant takes everything up to the last
// quote, so quotes within it need no escape.
func Quoted(text string) Value { return Value(`"` + text + `"`) }

// Number spells an integer.
func Number(n int) Value { return Value(strconv.Itoa(n)) }

// SSID reads a value that is quoted or in hex.
func (v Value) SSID() (dot11.SSID, error) {
	if last := len(v) - 1; last > 0 && v[0] == '"' && v[last] == '"' {
		return dot11.SSID(v[1:last]), nil
	}
	raw, err := hex.DecodeString(string(v))
	if err != nil {
		return "", fmt.Errorf("%w: %q is neither quoted nor hex", ErrBadReply, string(v))
	}
	return dot11.SSID(raw), nil
}

// Int reads a value that is a number.
func (v Value) Int() (int, error) { return strconv.Atoi(string(v)) }

// Network is one row of LIST_NETWORKS.
type Network struct {
	ID           NetworkID
	SSID         dot11.SSID
	BSSID        dot11.MAC // zero for any
	Current      bool
	Disabled     bool
	TempDisabled bool // paused by the supplicant after a failure
}

// ListNetworks returns every saved network, over as many replies as that takes.
func (n *WifiNative) ListNetworks() ([]Network, error) {
	var networks []Network
	for command, last := "LIST_NETWORKS", NoNetwork; ; command = fmt.Sprintf("LIST_NETWORKS LAST_ID=%d", last) {
		reply, err := n.StringCommand(command)
		if err != nil {
			return nil, err
		}
		_, rows, found := strings.Cut(reply, "\n")
		if !found {
			n.lastListed = len(networks)
			return networks, nil
		}
		previous := last
		if networks == nil {
			networks = make([]Network, 0, n.lastListed+1)
		}
		for row := range strings.SplitSeq(rows, "\n") {
			network, ok := parseNetwork(row)
			if !ok {
				return nil, badReply(command, row)
			}
			networks, last = append(networks, network), network.ID
		}
		if last <= previous {
			return nil, badReply(command, rows)
		}
	}
}

func parseNetwork(row string) (Network, bool) {
	number, rest, _ := strings.Cut(row, "\t")
	ssid, rest, _ := strings.Cut(rest, "\t")
	bssid, flags, whole := strings.Cut(rest, "\t")
	id, err := strconv.Atoi(number)
	if err != nil || !whole || strings.Contains(flags, "\t") {
		return Network{}, false
	}
	network := Network{ID: NetworkID(id), SSID: unescape(ssid)}
	if bssid != "any" {
		network.BSSID = macOrZero(bssid)
	}
	if flags != "" {
		network.Current = strings.Contains(flags, "[CURRENT]")
		network.Disabled = strings.Contains(flags, "[DISABLED]")
		network.TempDisabled = strings.Contains(flags, "[TEMP-DISABLED]")
	}
	return network, true
}

// AddNetwork creates an empty, disabled network.
func (n *WifiNative) AddNetwork() (NetworkID, error) {
	id, err := n.IntCommand("ADD_NETWORK")
	if err != nil {
		return NoNetwork, err
	}
	return NetworkID(id), nil
}

// SetNetworkVariable changes one setting. The value appears in no error or trace detail.
func (n *WifiNative) SetNetworkVariable(id NetworkID, name Variable, value Value) error {
	if err := checkWord("variable", string(name)); err != nil {
		return err
	}
	return n.do("SET_NETWORK %d %s %s", id, name, value)
}

// GetNetworkVariable reads one setting. A secret reads as "*", and a setting
// without a value gives [ErrFailed].
func (n *WifiNative) GetNetworkVariable(id NetworkID, name Variable) (Value, error) {
	if err := checkWord("variable", string(name)); err != nil {
		return "", err
	}
	reply, err := n.StringCommand(fmt.Sprintf("GET_NETWORK %d %s", id, name))
	return Value(reply), err
}

// RemoveNetwork forgets a network, leaving it first if it is the current one.
func (n *WifiNative) RemoveNetwork(id NetworkID) error { return n.do("REMOVE_NETWORK %d", id) }

// EnableNetwork lets a network be joined.
func (n *WifiNative) EnableNetwork(id NetworkID) error { return n.do("ENABLE_NETWORK %d", id) }

// EnableNetworkWithoutConnect is EnableNetwork that does not make the supplicant look for it now.
func (n *WifiNative) EnableNetworkWithoutConnect(id NetworkID) error {
	return n.do("ENABLE_NETWORK %d no-connect", id)
}

// DisableNetwork keeps a network from being joined, leaving it if it is the current one.
func (n *WifiNative) DisableNetwork(id NetworkID) error { return n.do("DISABLE_NETWORK %d", id) }

// SelectNetwork joins a network and disables all the others.
func (n *WifiNative) SelectNetwork(id NetworkID) error {
	n.proc.Trace(traceSelectNetwork, "network %d", id)
	return n.do("SELECT_NETWORK %d", id)
}

// Reconfigure reads wpa_supplicant.conf again.
func (n *WifiNative) Reconfigure() error { return n.BooleanCommand("RECONFIGURE") }
