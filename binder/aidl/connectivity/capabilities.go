package connectivity

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
)

// Network identifies one connection, from when it comes up until it goes: the netId. The first is 100.
type Network int32

// NoNetwork stands for Android's null.
const NoNetwork Network = 0

func (n Network) String() string { return strconv.Itoa(int(n)) }

// Transport is a set of kinds of link. Each bit is at the place of Android's TRANSPORT_ number.
type Transport uint32

// The transports. The phone has only Wi-Fi, so a request for another is never satisfied.
const (
	TransportCellular Transport = 1 << 0
	TransportWifi     Transport = 1 << 1
	TransportEthernet Transport = 1 << 3
)

func (t Transport) String() string {
	return bitNames(uint64(t), 0, "CELLULAR WIFI BLUETOOTH ETHERNET", "|")
}

// Capability is a set of a network's qualities. Each bit is at the place of Android's NET_CAPABILITY_ number.
type Capability uint64

// The capabilities.
const (
	NotMetered Capability = 1 << (11 + iota)
	// Internet says that the network is meant to reach the internet, and Validated that it was seen to.
	Internet
	NotRestricted
	Trusted
	NotVPN
	Validated
	CaptivePortal
	NotRoaming
	Foreground
	NotCongested
	NotSuspended
	// PartialConnectivity says that the HTTP probe got through, and the HTTPS probe did not.
	PartialConnectivity Capability = 1 << 24
)

// Has reports whether all of wanted are in c.
func (c Capability) Has(wanted Capability) bool { return c&wanted == wanted }

func (c Capability) String() string {
	return bitNames(uint64(c), 11, "NOT_METERED INTERNET NOT_RESTRICTED TRUSTED NOT_VPN VALIDATED CAPTIVE_PORTAL "+
		"NOT_ROAMING FOREGROUND NOT_CONGESTED NOT_SUSPENDED OEM_PAID MCX PARTIAL_CONNECTIVITY", "&")
}

// NetworkCapabilities says what a network is good for.
type NetworkCapabilities struct {
	Transports   Transport
	Capabilities Capability
	// Wifi is the transport's own account of the link: getTransportInfo.
	Wifi wifi.Info
}

// Has reports whether the network has all of these capabilities.
func (c NetworkCapabilities) Has(wanted Capability) bool { return c.Capabilities.Has(wanted) }

// String has the form of Android's toString.
func (c NetworkCapabilities) String() string {
	return fmt.Sprintf("[ Transports: %s Capabilities: %s TransportInfo: <%s> SignalStrength: %d]",
		c.Transports, c.Capabilities, c.Wifi, c.Wifi.RSSI)
}

// NetworkRequest says which networks an app cares for. The zero value fits all.
type NetworkRequest struct {
	// Transports, unless zero, are the kinds of link that will do.
	Transports Transport
	// Capabilities must all be there.
	Capabilities Capability
	// Specifier asks Wi-Fi to join one network for this app alone. That has no [Internet], so leave that out.
	Specifier *wifi.NetworkSpecifier
}

// FitsCapabilities reports whether a network has the transport and the capabilities. It ignores the specifier.
func (r NetworkRequest) FitsCapabilities(c NetworkCapabilities) bool {
	return (r.Transports == 0 || r.Transports&c.Transports != 0) && c.Has(r.Capabilities)
}

// String has the form of Android's toString, and leaves out the passphrase.
func (r NetworkRequest) String() string {
	text := "["
	if r.Transports != 0 {
		text += " Transports: " + r.Transports.String()
	}
	if r.Capabilities != 0 {
		text += " Capabilities: " + r.Capabilities.String()
	}
	if r.Specifier != nil {
		text += " Specifier: <" + r.Specifier.String() + ">"
	}
	return text + " ]"
}

// nameOf picks a value's name from a list that starts at zero.
func nameOf[T ~int32](value T, names string) string {
	if list := strings.Fields(names); value >= 0 && int(value) < len(list) {
		return list[value]
	}
	return strconv.Itoa(int(value))
}

// bitNames names each bit of set from a list that starts at bit first.
func bitNames(set uint64, first int, names, separator string) string {
	var words []string
	list := strings.Fields(names)
	for bit := 0; set>>bit != 0; bit++ {
		switch {
		case set>>bit&1 == 0:
		case bit >= first && bit-first < len(list):
			words = append(words, list[bit-first])
		default:
			words = append(words, strconv.Itoa(bit))
		}
	}
	return strings.Join(words, separator)
}
