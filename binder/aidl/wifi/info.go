package wifi

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"time"
	"unicode/utf8"

	"github.com/wifistack/wifistack/dot11"
)

const (
	// InvalidRSSI is the signal while there is no link.
	InvalidRSSI dot11.DBm = -127
	// RSSILevels is the number of steps in which RSSI_CHANGED reports the signal.
	RSSILevels = 5
	// UnknownSSID is the name shown when there is none, or the app may not know it.
	UnknownSSID = "<unknown ssid>"
)

// RedactedMAC returns the address shown to an app that may not know the real one.
func RedactedMAC() dot11.MAC { return dot11.MAC{2} }

// Info describes the current connection: WifiInfo.
type Info struct {
	// SSID is empty if there is no network or the app may not know its name.
	SSID            dot11.SSID
	BSSID           dot11.MAC
	MAC             dot11.MAC
	IP              netip.Addr
	NetworkID       NetworkID
	Security        dot11.Security
	SupplicantState SupplicantState
	RSSI            dot11.DBm
	LinkSpeed       int32 // in Mbit/s; -1 without a link
	Frequency       dot11.Freq
	Metered         bool
	// Standard and RxLinkSpeed are Android 15's. LinkSpeed is the rate of sending.
	Standard    Standard
	RxLinkSpeed int32
}

// QuotedSSID is WifiInfo.getSSID: text in double quotes, other bytes as hex
// digits, or [UnknownSSID]. The text is safe for a terminal.
func (i Info) QuotedSSID() string {
	switch {
	case i.SSID == "":
		return UnknownSSID
	case utf8.ValidString(string(i.SSID)):
		return `"` + i.SSID.String() + `"`
	}
	return hex.EncodeToString([]byte(i.SSID))
}

// String has the form of WifiInfo.toString.
func (i Info) String() string {
	bssid, ip, security := "<none>", "null", "none"
	if !i.BSSID.IsZero() {
		bssid = i.BSSID.String()
	}
	if i.IP.IsValid() {
		ip = "/" + i.IP.String()
	}
	if i.Security != "" {
		security = string(i.Security)
	}
	return fmt.Sprintf("SSID: %s, BSSID: %s, MAC: %s, IP: %s, Security type: %s, Supplicant state: %s, "+
		"RSSI: %d, Link speed: %dMbps, Frequency: %dMHz, Net ID: %d, Metered hint: %t",
		i.QuotedSSID(), bssid, i.MAC, ip, security, i.SupplicantState,
		i.RSSI, i.LinkSpeed, i.Frequency, i.NetworkID, i.Metered)
}

// NetworkInfo is the state of the connection, as a broadcast carries it.
type NetworkInfo struct {
	State DetailedState
	// SSID is the network concerned, which Android calls the extra info.
	SSID dot11.SSID
}

// IsConnected reports whether the phone has joined and has an address.
func (n NetworkInfo) IsConnected() bool { return n.State == Connected }

// DhcpInfo is the current lease. The zero value means that there is none.
type DhcpInfo struct {
	Address netip.Prefix
	Gateway netip.Addr
	DNS     []netip.Addr
	Server  netip.Addr
	Lease   time.Duration
	// CaptivePortalAPI is the URL of DHCP option 114 (RFC 8910), if the server sent one.
	CaptivePortalAPI string
}

// PacketCounts counts the link's packets.
type PacketCounts struct {
	TxGood, TxBad, RxGood uint64
}
