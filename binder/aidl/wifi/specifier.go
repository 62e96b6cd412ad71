package wifi

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// NetworkSpecifier describes a network that an app needs for itself, such as a camera's: WifiNetworkSpecifier.
// It must give an SSID or a BSSID.
type NetworkSpecifier struct {
	// SSID is the network's name or, with Prefix, how that begins. Empty is any.
	SSID   dot11.SSID
	Prefix bool
	// BSSID is the access point's address, of which only the bits in BSSIDMask count. Without a mask all do.
	BSSID, BSSIDMask dot11.MAC
	// Security is open, which is the default, owe, wpa2, wpa3, enterprise or wpa3-enterprise.
	Security   dot11.Security
	Passphrase string
	// Enterprise is for the last two. It must name both an authority and the server.
	Enterprise *EnterpriseConfig
	// Hidden makes scans ask for the network by name.
	Hidden bool
}

func (s NetworkSpecifier) mask() dot11.MAC {
	if s.BSSIDMask.IsZero() && !s.BSSID.IsZero() {
		return dot11.Broadcast()
	}
	return s.BSSIDMask
}

// NamesSSID reports whether only one SSID matches.
func (s NetworkSpecifier) NamesSSID() bool { return s.SSID != "" && !s.Prefix }

// NamesBSSID reports whether only one BSSID matches.
func (s NetworkSpecifier) NamesBSSID() bool { return s.mask() == dot11.Broadcast() }

// Matches reports whether an access point's name and address fit. It does not look at security.
func (s NetworkSpecifier) Matches(ssid dot11.SSID, bssid dot11.MAC) bool {
	for i, bits := range s.mask() {
		if (bssid[i]^s.BSSID[i])&bits != 0 {
			return false
		}
	}
	return ssid == s.SSID || !s.NamesSSID() && strings.HasPrefix(string(ssid), string(s.SSID))
}

// String leaves out the passphrase.
func (s NetworkSpecifier) String() string {
	text := fmt.Sprintf("\"%s\"", s.SSID)
	if !s.NamesSSID() {
		text += "*"
	}
	text += " " + string(cmp.Or(s.Security, dot11.Open))
	switch {
	case s.NamesBSSID():
		text += " at " + s.BSSID.String()
	case !s.BSSIDMask.IsZero():
		text += fmt.Sprintf(" at %s/%s", s.BSSID, s.BSSIDMask)
	}
	return text
}

// Validate reports, as an [*Error], why the network cannot be requested.
func (s NetworkSpecifier) Validate() error {
	switch {
	case s.SSID == "" && s.mask().IsZero():
		return Errorf(InvalidArguments, "the specifier matches every network; give an SSID or a BSSID")
	case s.BSSID.IsGroup() || s.NamesBSSID() && s.BSSID.IsZero():
		return Errorf(InvalidArguments, "no access point has the address %s; give another, or none", s.BSSID)
	case s.Hidden && !s.NamesSSID():
		return Errorf(InvalidArguments, "a hidden network answers only to its whole name; give that as the SSID")
	}
	const anyName = "*"
	return validateFromApp(cmp.Or(s.SSID, anyName), s.Security, s.Passphrase, s.Enterprise)
}

// WriteToParcel implements [binder.Parcelable].
func (s *NetworkSpecifier) WriteToParcel(p *binder.Parcel) {
	writeSSID(p, s.SSID)
	p.WriteBool("isPrefix", s.Prefix)
	writeMAC(p, "baseAddress", s.BSSID)
	writeMAC(p, "mask", s.BSSIDMask)
	p.WriteString("security", string(s.Security))
	p.WriteSecret("preSharedKey", s.Passphrase)
	p.WriteBool("hiddenSSID", s.Hidden)
	enterpriseConfig.Write(p, s.Enterprise)
}

// ReadFromParcel implements [binder.Parcelable].
func (s *NetworkSpecifier) ReadFromParcel(p *binder.Parcel) {
	*s = NetworkSpecifier{
		SSID: readSSID(p), Prefix: p.ReadBool(), BSSID: readMAC(p), BSSIDMask: readMAC(p),
		Security: dot11.Security(p.ReadString()), Passphrase: p.ReadString(), Hidden: p.ReadBool(),
		Enterprise: enterpriseConfig.Read(p),
	}
}

// RequestID numbers network requests from 1, so that an answer to an old one cannot settle a new one.
type RequestID int32

// PendingRequest is what the user is shown of a network request.
type PendingRequest struct {
	ID      RequestID
	Package string
	// Matches are the access points that fit, strongest first. They change as the phone scans.
	Matches []ScanResult
}

var matches = binder.List("scanResults", binder.Value[ScanResult]("result"))

// WriteToParcel implements [binder.Parcelable].
func (r *PendingRequest) WriteToParcel(p *binder.Parcel) {
	requestID.Write(p, r.ID)
	packageName.Write(p, r.Package)
	matches.Write(p, r.Matches)
}

// ReadFromParcel implements [binder.Parcelable].
func (r *PendingRequest) ReadFromParcel(p *binder.Parcel) {
	*r = PendingRequest{ID: requestID.Read(p), Package: packageName.Read(p), Matches: matches.Read(p)}
}

// RequestFailure says why a requested network is unavailable: WifiManager.STATUS_LOCAL_ONLY_CONNECTION_FAILURE_*.
// It is an error itself, for use with errors.Is.
type RequestFailure int32

// The failures.
const (
	RequestFailedUnknown RequestFailure = iota
	RequestFailedAssociation
	RequestFailedAuthentication
	RequestFailedIPProvisioning
	RequestFailedNotFound
	RequestFailedNoResponse
	RequestFailedUserReject
)

func (f RequestFailure) String() string {
	return enumName(f, 0, "UNKNOWN ASSOCIATION AUTHENTICATION IP_PROVISIONING NOT_FOUND NO_RESPONSE USER_REJECT")
}

func (f RequestFailure) Error() string { return "STATUS_LOCAL_ONLY_CONNECTION_FAILURE_" + f.String() }
