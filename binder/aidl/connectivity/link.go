package connectivity

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/printable"
)

// LinkProperties says how a network is addressed. Only holders of NETWORK_SETTINGS see the portal's two fields.
type LinkProperties struct {
	Interface string
	Address   netip.Prefix
	Gateway   netip.Addr
	DNS       []netip.Addr
	// DHCPServer is not valid for a static address.
	DHCPServer netip.Addr
	// CaptivePortalAPI is the URL of DHCP's option 114.
	CaptivePortalAPI string
	// CaptivePortalData is that API's last answer, or nil. The service fills it in.
	CaptivePortalData *CaptivePortalData
}

// Equal reports whether both say the same.
func (l LinkProperties) Equal(other LinkProperties) bool {
	a, b := l.CaptivePortalData, other.CaptivePortalData
	return l.Interface == other.Interface && l.Address == other.Address && l.Gateway == other.Gateway &&
		slices.Equal(l.DNS, other.DNS) && l.DHCPServer == other.DHCPServer &&
		l.CaptivePortalAPI == other.CaptivePortalAPI && (a == b || a != nil && b != nil && *a == *b)
}

// String has the form of Android's toString, and is safe for a terminal.
func (l LinkProperties) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "{InterfaceName: %s LinkAddresses: [ ", l.Interface)
	if l.Address.IsValid() {
		fmt.Fprintf(&text, "%s ", l.Address)
	}
	text.WriteString("] DnsAddresses: [ ")
	for _, server := range l.DNS {
		fmt.Fprintf(&text, "/%s ", server)
	}
	text.WriteString("]")
	if l.DHCPServer.IsValid() {
		fmt.Fprintf(&text, " ServerAddress: /%s", l.DHCPServer)
	}
	if l.CaptivePortalAPI != "" {
		fmt.Fprintf(&text, " CaptivePortalApiUrl: %s", l.CaptivePortalAPI)
	}
	if l.CaptivePortalData != nil {
		fmt.Fprintf(&text, " CaptivePortalData: %s", l.CaptivePortalData)
	}
	if l.Gateway.IsValid() {
		fmt.Fprintf(&text, " Routes: [ 0.0.0.0/0 -> %s %s ]", l.Gateway, l.Interface)
	}
	return printable.String(text.String() + "}")
}

// CaptivePortalData is what a portal's API has said of the phone's session (RFC 8908).
type CaptivePortalData struct {
	// Refreshed is when it was asked.
	Refreshed time.Time
	// Captive says that the user must sign in, at UserPortalURL.
	Captive       bool
	UserPortalURL string
	VenueInfoURL  string
	// SessionExtendable says that the user may return to the portal for more.
	SessionExtendable bool
	// ByteLimit is how much more the phone may transfer, or -1.
	ByteLimit int64
	// Expiry is when the session ends. It is zero if the portal did not say.
	Expiry time.Time
}

// String has the form of Android's toString, and is safe for a terminal.
func (d CaptivePortalData) String() string {
	return printable.String(fmt.Sprintf("CaptivePortalData {refreshTime: %d, userPortalUrl: %s, venueInfoUrl: %s, "+
		"isSessionExtendable: %t, byteLimit: %d, expiryTime: %d, captive: %t}", millis(d.Refreshed), d.UserPortalURL,
		d.VenueInfoURL, d.SessionExtendable, d.ByteLimit, millis(d.Expiry), d.Captive))
}

// millis is a time as Android counts it, where -1 is none.
func millis(t time.Time) int64 {
	if t.IsZero() {
		return -1
	}
	return t.UnixMilli()
}

func fromMillis(count int64) time.Time {
	if count == -1 {
		return time.Time{}
	}
	return time.UnixMilli(count).UTC()
}
