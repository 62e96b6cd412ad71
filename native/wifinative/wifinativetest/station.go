package wifinativetest

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/sim"
)

const (
	stepTime  = 10 * time.Millisecond
	retryTime = 5 * time.Second
)

// station is the fake's supplicant. Like the real one, it tries a network until it is told to stop.
type station struct {
	handle func(wifinative.Event)
	timer  *sim.Timer
	next   func()
	// target is the access point that it is joining or has joined.
	target AccessPoint
}

func (n *Native) after(d time.Duration, step func()) {
	n.station.next = step
	n.station.timer.Reset(d)
}

func (n *Native) emit(event wifinative.Event) {
	if n.station.handle == nil {
		return
	}
	n.loop.Post(func() {
		if n.station.handle != nil {
			n.station.handle(event)
		}
	})
}

func (n *Native) enter(state wifi.SupplicantState) {
	ap := n.station.target
	n.emit(wifinative.StateChange{
		State: state, Network: n.State.Network.ID, SSID: ap.SSID, BSSID: ap.BSSID, Frequency: ap.Frequency,
	})
}

// choose returns the strongest access point of the network.
func (n *Native) choose(network wifinative.Network) (best AccessPoint, found bool) {
	for _, ap := range n.inRange {
		suits := ap.SSID == network.SSID && ap.offers(network.Security) && (network.Hidden || !ap.Hidden)
		if suits && cmp.Or(network.BSSID, ap.BSSID) == ap.BSSID && (!found || ap.Signal > best.Signal) {
			best, found = ap, true
		}
	}
	return best, found
}

func (n *Native) authenticate() {
	network := n.State.Network
	ap, found := n.choose(network)
	if !found {
		n.emit(wifinative.NetworkNotFound{SSID: network.SSID})
		n.after(retryTime, n.authenticate)
		return
	}
	n.approach(ap)
}

func (n *Native) approach(ap AccessPoint) {
	n.station.target, n.State.BSSID = ap, dot11.MAC{}
	n.emit(wifinative.TargetBSSID{BSSID: ap.BSSID})
	n.enter(wifi.SupplicantAuthenticating)
	n.after(stepTime, n.associate)
}

func (n *Native) associate() {
	ap, network := n.station.target, n.State.Network
	rejection := wifinative.AssociationRejection{SSID: ap.SSID, BSSID: ap.BSSID, Status: ap.Rejects}
	switch {
	case ap.Deaf:
		rejection.Status, rejection.TimedOut = dot11.StatusUnspecified, true
	case network.Security == dot11.WPA3 && network.Passphrase != ap.Passphrase:
		rejection.Status = dot11.StatusUnspecified
		if !network.HasEverConnected {
			n.blamePassphrase()
		}
	case ap.Rejects == dot11.StatusSuccess:
		n.enter(wifi.SupplicantAssociating)
		n.enter(wifi.SupplicantAssociated)
		n.emit(wifinative.AssociatedBSSID{BSSID: ap.BSSID})
		n.after(stepTime, n.handshake)
		return
	}
	n.emit(rejection)
	n.idle()
	n.after(retryTime, n.authenticate)
}

func (n *Native) blamePassphrase() {
	ap := n.station.target
	n.emit(wifinative.AuthenticationFailure{
		SSID: ap.SSID, BSSID: ap.BSSID, Reason: wifinative.AuthFailureWrongPassword,
	})
}

func (n *Native) handshake() {
	ap, network := n.station.target, n.State.Network
	security := cmp.Or(network.Security, dot11.Open)
	if security.IsEnterprise() && network.EAP.Password != ap.Passphrase {
		const reasonEAPFailed = 23
		n.emit(wifinative.AuthenticationFailure{SSID: ap.SSID, BSSID: ap.BSSID, Reason: wifinative.AuthFailureEAP})
		n.sendAway(reasonEAPFailed)
		return
	}
	if security != dot11.Open {
		n.enter(wifi.SupplicantFourWayHandshake)
	}
	if security.NeedsPassphrase() && network.Passphrase != ap.Passphrase {
		n.blamePassphrase()
		n.sendAway(dot11.Reason4WayTimeout)
		return
	}
	n.State.BSSID = ap.BSSID
	n.emit(wifinative.Connection{Network: network.ID, SSID: ap.SSID, BSSID: ap.BSSID, Security: security})
	n.enter(wifi.SupplicantCompleted)
	if n.find(ap.BSSID) < 0 {
		n.loseLink()
	}
}

// sendAway is the access point's end of an attempt.
func (n *Native) sendAway(reason dot11.Reason) {
	ap := n.station.target
	n.emit(wifinative.Disconnection{SSID: ap.SSID, BSSID: ap.BSSID, Reason: reason})
	n.idle()
	n.after(retryTime, n.authenticate)
}

// Steer is a BSS transition request from the phone's access point, if it has one. The supplicant follows it unless
// the other is out of range, or the network is pinned to another.
func (n *Native) Steer(to dot11.MAC, disassociationImminent bool) {
	const noSuitableCandidates = 7
	if n.State.BSSID.IsZero() {
		return
	}
	answer := wifinative.BSSTransition{DisassociationImminent: disassociationImminent}
	at := n.find(to)
	if at < 0 || cmp.Or(n.State.Network.BSSID, to) != to {
		answer.Status = noSuitableCandidates
	}
	n.emit(answer)
	if answer.Status == 0 {
		n.approach(n.inRange[at])
	}
}

func (n *Native) idle() {
	n.station.target, n.State.BSSID = AccessPoint{}, dot11.MAC{}
	n.enter(wifi.SupplicantDisconnected)
}

// leave ends the link, or the attempt at one, by the phone's own choice.
func (n *Native) leave(reason dot11.Reason) {
	n.station.timer.Stop()
	if ap := n.station.target; !ap.BSSID.IsZero() {
		n.emit(wifinative.Disconnection{SSID: ap.SSID, BSSID: ap.BSSID, Reason: reason, LocallyGenerated: true})
		n.idle()
	}
}

func (n *Native) loseLink() {
	if n.State.BSSID.IsZero() {
		return
	}
	n.leave(dot11.ReasonInactivity)
	if n.State.AutoReconnect {
		n.after(retryTime, n.authenticate)
	}
}
