package supplicanttest

import (
	"cmp"
	"slices"
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// How the fake service joins and leaves.

const scanInterval = 5 * time.Second

func (i *iface) scanAfter(delay time.Duration) {
	i.scanEnd.Stop()
	if i.selected != nil {
		i.scanEnd = i.search.AfterFunc(delay+ScanTime, i.choose)
	}
}

func (i *iface) choose() {
	n := i.selected
	fitting := slices.DeleteFunc(slices.Clone(i.service.aps), func(ap *AP) bool { return !n.fits(ap) })
	switch {
	case len(fitting) > 0:
		i.join(slices.MaxFunc(fitting, func(a, b *AP) int { return cmp.Compare(a.Signal, b.Signal) }))
	case i.ap == nil:
		i.tell(func(c listener) error { return c.OnNetworkNotFound(n.ssid) })
		i.scanAfter(scanInterval)
	}
}

func (i *iface) join(ap *AP) {
	suite, knows := i.selected.suiteFor(ap), i.selected.knowsSecretOf(ap)
	i.ap = nil
	i.enter(wifi.SupplicantAuthenticating, ap)
	if suite == aidl.KeyMgmtSAE && !knows {
		i.reject(ap, dot11.StatusChallengeFail)
		return
	}
	i.tell(func(c listener) error { return c.OnBSSIDChanged(aidl.AssocStart, ap.BSSID) })
	i.enter(wifi.SupplicantAssociating, ap)
	if ap.AssocStatus != dot11.StatusSuccess {
		i.reject(ap, ap.AssocStatus)
		return
	}
	i.ap = ap
	i.enter(wifi.SupplicantAssociated, ap)
	i.tell(func(c listener) error { return c.OnBSSIDChanged(aidl.AssocComplete, ap.BSSID) })
	switch {
	case suite == aidl.KeyMgmtNone:
		i.enter(wifi.SupplicantCompleted, ap)
	case ap.NoHandshake:
		i.tell(func(c listener) error { return c.OnAuthenticationTimeout(ap.BSSID) })
		i.leave()
	case ap.Security.IsEnterprise() && !knows:
		i.end(false, dot11.Reason(23))
	case suite == aidl.KeyMgmtPSK && !knows:
		i.enter(wifi.SupplicantFourWayHandshake, ap)
		i.end(false, dot11.Reason4WayTimeout)
	default:
		i.enter(wifi.SupplicantFourWayHandshake, ap)
		i.enter(wifi.SupplicantGroupHandshake, ap)
		i.enter(wifi.SupplicantCompleted, ap)
	}
}

func (i *iface) reject(ap *AP, status dot11.Status) {
	data := aidl.AssociationRejectionData{SSID: ap.SSID, BSSID: ap.BSSID, Status: status}
	i.tell(func(c listener) error { return c.OnAssociationRejected(data) })
	i.enter(wifi.SupplicantDisconnected, ap)
}

func (i *iface) leave() { i.end(true, dot11.ReasonDeauthLeaving) }

func (i *iface) end(local bool, reason dot11.Reason) {
	i.scanEnd.Stop()
	if ap := i.ap; ap != nil {
		i.ap = nil
		i.tell(func(c listener) error { return c.OnDisconnected(ap.BSSID, local, reason) })
		i.enter(wifi.SupplicantDisconnected, ap)
	}
}
