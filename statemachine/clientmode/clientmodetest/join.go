package clientmodetest

import (
	"cmp"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// How long the fake takes, in round figures from the real one.
const (
	stepTime     = 30 * time.Millisecond
	notFoundTime = 10 * time.Second
	roamTimeout  = 15 * time.Second
	dhcpTimeout  = 18 * time.Second
)

var factoryMAC = dot11.MAC{0x00, 0x1a, 0x11, 0, 0, 1}

func (f *Fake) connect(target clientmode.Target) {
	if f.busy {
		f.forget(clientmode.LeftByPhone)
	}
	f.target, f.busy = target, true
	f.status.Target, f.status.TargetBSSID, f.status.MAC = target.ID, target.BSSID, cmp.Or(target.MAC, factoryMAC)
	f.listener.OnPhaseChanged(clientmode.Transitioning)
	f.announce(wifi.Connecting)
	f.after(stepTime, f.join)
}

// choose returns the strongest access point of the network, or the one with that BSSID.
func (f *Fake) choose(bssid dot11.MAC) (best AccessPoint, found bool) {
	for _, ap := range f.inRange {
		suits := ap.SSID == f.target.SSID && offers(ap, f.target.Security) && (f.target.Hidden || !ap.Hidden)
		if suits && cmp.Or(bssid, ap.BSSID) == ap.BSSID && (!found || ap.Signal > best.Signal) {
			best, found = ap, true
		}
	}
	return best, found
}

func (f *Fake) answer(ap AccessPoint) clientmode.Outcome {
	const full, refusedTemporarily, noBandwidth = 17, 30, 33
	switch {
	case ap.Deaf:
		return clientmode.AssociationTimedOut
	case ap.Rejects == full, ap.Rejects == refusedTemporarily, ap.Rejects == noBandwidth:
		return clientmode.AccessPointFull
	case ap.Rejects != dot11.StatusSuccess:
		return clientmode.AssociationRejected
	case ap.Security.NeedsPassphrase() && ap.Passphrase != f.target.Passphrase:
		return clientmode.WrongPassword
	case ap.Security.IsEnterprise() && ap.Passphrase != f.target.EAP.Password:
		return clientmode.EAPFailure
	}
	return clientmode.Success
}

func (f *Fake) join() {
	ap, found := f.choose(f.target.BSSID)
	if !found {
		f.after(notFoundTime, func() { f.end(clientmode.NetworkNotFound) })
		return
	}
	f.status.TargetBSSID = ap.BSSID
	outcome := f.answer(ap)
	if outcome == clientmode.WrongPassword || outcome == clientmode.EAPFailure {
		f.listener.OnSupplicantStateChanged(wifi.SupplicantDisconnected, true)
	}
	if outcome != clientmode.Success {
		attempt := f.ended(outcome)
		if ap.Rejects != dot11.StatusSuccess && !ap.Deaf {
			attempt.Detail = fmt.Sprintf("status %d", ap.Rejects)
		}
		f.report(attempt)
		return
	}
	f.link(ap)
	f.announce(wifi.ObtainingIPAddr)
	if f.deadDHCP && !f.target.Static.Address.IsValid() {
		f.after(dhcpTimeout, func() { f.end(clientmode.DHCPFailure) })
	} else {
		f.after(stepTime, f.provision)
	}
}

func (f *Fake) link(ap AccessPoint) {
	const rate = 54
	s := &f.status
	s.NetworkID, s.SSID, s.BSSID, s.Frequency = f.target.ID, ap.SSID, ap.BSSID, ap.Frequency
	s.Iface, s.Security, s.Metered = "wlan0", cmp.Or(f.target.Security, dot11.Open), f.target.Metered
	s.Standard, s.LinkSpeed, s.RxLinkSpeed = wifi.StandardLegacy, rate, rate
	s.SupplicantState = wifi.SupplicantCompleted
	f.listener.OnSupplicantStateChanged(wifi.SupplicantCompleted, false)
	f.measure(ap.Signal)
	f.listener.OnL2Connected(f.status)
}

func (f *Fake) measure(rssi dot11.DBm) {
	before := f.status.RSSI
	f.status.RSSI = rssi
	bars := func(rssi dot11.DBm) int { return wifi.CalculateSignalLevel(rssi, wifi.RSSILevels) }
	if before == wifi.InvalidRSSI || bars(rssi) != bars(before) {
		f.listener.OnRSSIChanged(rssi)
	}
}

func (f *Fake) provision() {
	f.status.Link = lease(f.target.Static)
	f.status.IP = f.status.Link.Address.Addr()
	f.listener.OnLease(f.status)
	f.succeed()
}

func (f *Fake) succeed() {
	f.status.Connected = true
	f.listener.OnAttemptEnded(f.ended(clientmode.Success))
	f.listener.OnPhaseChanged(clientmode.Connected)
	f.announce(wifi.Connected)
}

func (f *Fake) roam(bssid dot11.MAC) {
	f.status.Target, f.status.TargetBSSID = f.target.ID, bssid
	f.listener.OnPhaseChanged(clientmode.Transitioning)
	ap, found := f.choose(bssid)
	if !found || f.answer(ap) != clientmode.Success {
		f.after(roamTimeout, f.lose)
		return
	}
	f.after(stepTime, func() {
		f.link(ap)
		f.listener.OnNetworkStateChanged(wifi.Connected)
		f.succeed()
	})
}

func (f *Fake) ended(outcome clientmode.Outcome) clientmode.Attempt {
	bssid := cmp.Or(f.status.TargetBSSID, f.status.BSSID)
	f.status.Target, f.status.TargetBSSID = wifi.NoNetwork, dot11.MAC{}
	return clientmode.Attempt{Network: f.target.ID, SSID: f.target.SSID, BSSID: bssid, Outcome: outcome}
}

// lose ends a link, or an attempt at one, that nothing was wrong with.
func (f *Fake) lose() {
	switch {
	case f.roaming():
		f.forget(clientmode.LostInRoam)
		f.listener.OnPhaseChanged(clientmode.Disconnected)
	case f.status.Connected:
		f.end(clientmode.LinkEnded)
	default:
		f.end(clientmode.LocalDisconnection)
	}
}

func (f *Fake) roaming() bool { return f.status.Connected && f.status.Target != wifi.NoNetwork }

func (f *Fake) end(outcome clientmode.Outcome) { f.report(f.ended(outcome)) }

func (f *Fake) report(attempt clientmode.Attempt) {
	f.forget(clientmode.LeftByPhone)
	f.listener.OnAttemptEnded(attempt)
	f.listener.OnPhaseChanged(clientmode.Disconnected)
}

func (f *Fake) forget(cause clientmode.LossCause) {
	last := f.status
	f.step.Stop()
	f.status, f.busy = clientmode.Idle(), false
	if last.SupplicantState != wifi.SupplicantDisconnected {
		f.listener.OnSupplicantStateChanged(wifi.SupplicantDisconnected, false)
	}
	f.announce(wifi.Disconnected)
	f.listener.OnDisconnected(clientmode.Loss{Status: last, Cause: cause})
}
