package native

import (
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// Ping checks that the supplicant answers.
func (n *WifiNative) Ping() error {
	reply, err := n.StringCommand("PING")
	if err == nil && reply != "PONG" {
		return badReply("PING", reply)
	}
	return err
}

// StopSupplicant asks the daemon to exit. [SupplicantDisconnectedEvent] follows.
func (n *WifiNative) StopSupplicant() error { return n.BooleanCommand("TERMINATE") }

// Set changes a global setting of the supplicant, such as device_name.
func (n *WifiNative) Set(name string, value Value) error {
	if err := checkWord("setting", name); err != nil {
		return err
	}
	return n.do("SET %s %s", name, value)
}

// SetAutoConnect says whether the supplicant joins again by itself after a disconnection.
func (n *WifiNative) SetAutoConnect(on bool) error { return n.do("STA_AUTOCONNECT %d", bit(on)) }

// SetPowerSave lets the radio doze between beacons. It is turned off during DHCP.
func (n *WifiNative) SetPowerSave(on bool) error { return n.do("SET ps %d", bit(on)) }

// Capability lists what the supplicant supports of a field, such as key_mgmt.
func (n *WifiNative) Capability(field string) ([]string, error) {
	if err := checkWord("capability", field); err != nil {
		return nil, err
	}
	reply, err := n.StringCommand("GET_CAPABILITY " + field)
	return strings.Fields(reply), err
}

// MACAddress returns the interface's hardware address.
func (n *WifiNative) MACAddress() (dot11.MAC, error) {
	const command = "DRIVER MACADDR"
	reply, err := n.StringCommand(command)
	if err != nil {
		return dot11.MAC{}, err
	}
	_, text, _ := strings.Cut(reply, " = ")
	mac, err := dot11.ParseMAC(text)
	if err != nil {
		return dot11.MAC{}, badReply(command, reply)
	}
	return mac, nil
}

// StartDriver undoes StopDriver.
func (n *WifiNative) StartDriver() error { return n.BooleanCommand("DRIVER START") }

// StopDriver powers the radio down while the supplicant keeps running.
func (n *WifiNative) StopDriver() error { return n.BooleanCommand("DRIVER STOP") }

// SetCountryCode selects the regulatory rules.
func (n *WifiNative) SetCountryCode(country dot11.Country) error {
	if err := checkWord("country", string(country)); err != nil {
		return err
	}
	return n.do("DRIVER COUNTRY %s", strings.ToUpper(string(country)))
}

// Band limits scanning and joining, with the numbers of WIFI_FREQUENCY_BAND_*.
type Band uint8

// The choices of band.
const (
	BandAuto Band = iota
	Band5GHz
	Band2GHz
)

// SetBand limits the radio to a band.
func (n *WifiNative) SetBand(band Band) error { return n.do("DRIVER SETBAND %d", band) }
