package hostapd

import (
	"cmp"
	"errors"
	"math"
	"net/netip"
	"slices"

	"github.com/wifistack/wifistack/internal/radiusmsg"
)

// enterpriseKeys are the settings of 802.1X that only make sense together.
type enterpriseKeys struct {
	ieee8021x  bool
	serverAddr netip.Addr
	serverPort uint16
}

func (f *configFile) setEnterprise(key, value string) (err error) {
	switch key {
	case "ieee8021x":
		return setBool(&f.ieee8021x, value)
	case "own_ip_addr":
		return setIP(&f.RADIUS.OwnIP, value)
	case "nas_identifier":
		f.NASIdentifier = value
	case "auth_server_addr":
		if f.serverAddr.IsValid() {
			return errors.New("only one server is supported")
		}
		return setIP(&f.serverAddr, value)
	case "auth_server_port":
		return setNumber(&f.serverPort, value, 1, math.MaxUint16)
	case "auth_server_shared_secret":
		f.RADIUS.Secret = value
	case "eap_reauth_period":
		err = setSeconds(&f.RADIUS.ReauthPeriod, value, 0)
		f.RADIUS.ReauthPeriod = cmp.Or(f.RADIUS.ReauthPeriod, -1)
	case "disable_pmksa_caching":
		return setBool(&f.DisablePMKSACaching, value)
	case "eapol_version":
		return oneOf(value, "2")
	case "okc", "rsn_preauth", "dynamic_vlan":
		return oneOf(value, "0")
	default:
		return errUnknownKey
	}
	return err
}

func setIP(field *netip.Addr, value string) (err error) {
	*field, err = netip.ParseAddr(value)
	if err != nil || !field.Is4() {
		return errors.New("expected an IPv4 address")
	}
	return nil
}

func (f *configFile) finishEnterprise() error {
	if f.serverAddr.IsValid() {
		f.RADIUS.Server = netip.AddrPortFrom(f.serverAddr, cmp.Or(f.serverPort, radiusmsg.Port))
	}
	switch usesEAP := slices.ContainsFunc(f.AKMs, isEAP); {
	case usesEAP && !f.ieee8021x:
		return errors.New("WPA-EAP and FT-EAP need ieee8021x=1")
	case f.ieee8021x && !usesEAP && len(f.AdvertisedElements) == 0:
		return errors.New("ieee8021x=1 without WPA is not supported; set wpa=2 and wpa_key_mgmt=WPA-EAP")
	}
	return nil
}
