package factory

import (
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const (
	connectionTimeout = 30 * time.Second // NETWORK_CONNECTION_TIMEOUT_MS
	maxRetries        = 3                // USER_SELECTED_NETWORK_CONNECT_RETRY_MAX
)

// joining is a request whose access point is being joined.
type joining struct {
	*Request
	accessPoint
	network wifi.NetworkID
	retries int
}

// link is a network that the phone is on for one request or more.
type link struct {
	accessPoint
	network  wifi.NetworkID
	requests []*Request
}

func (f *Factory) startJoining(r *Request, target accessPoint) {
	// With another passphrase an app would get in on what the first one knows.
	l := f.link
	if l != nil && l.accessPoint == target && sameCredentials(l.requests[0].Specifier, r.Specifier) {
		l.requests = append(l.requests, r)
		f.available(r)
		return
	}
	f.dropLink("another request took the radio")
	f.joining = &joining{Request: r, accessPoint: target, network: wifi.NoNetwork}
	f.settle()
	f.connect()
}

func sameCredentials(a, b wifi.NetworkSpecifier) bool {
	return a.Passphrase == b.Passphrase && a.Enterprise.Equal(b.Enterprise)
}

// connect follows connectToNetwork.
func (f *Factory) connect() {
	j := f.joining
	f.note(traceConnect, "%s, attempt %d of %d", j.accessPoint, j.retries+1, maxRetries+1)
	var err error
	j.network, err = f.addNetwork(j)
	if err == nil {
		err = f.config.Networks.UpdateBeforeConnect(j.network, j.UID, true)
	}
	if err != nil {
		f.cancel(err.Error())
		return
	}
	f.timeout.Reset(connectionTimeout)
	f.config.Connection.StartConnectToNetwork(j.network, j.bssid)
}

// addNetwork follows addNetworkToWifiConfigManager: a network that already has the key is used as it is.
func (f *Factory) addNetwork(j *joining) (wifi.NetworkID, error) {
	c := network.FromConfiguration(wifi.Configuration{
		SSID: j.ssid, BSSID: j.bssid, Security: j.security, Passphrase: j.Specifier.Passphrase,
		Hidden: j.Specifier.Hidden, Private: true, Enterprise: j.Specifier.Enterprise,
	})
	c.Origin = network.Specifier
	for _, existing := range f.config.Networks.ConfiguredNetworksForSSID(c.SSID) {
		if sameProfile(c, existing) {
			return existing.ID, nil
		}
	}
	result, err := f.config.Networks.AddOrUpdateNetwork(c, j.UID)
	return result.ID, err
}

// sameProfile reports whether two networks have one key, or would have but for an upgrade of security.
func sameProfile(c, other *network.Config) bool {
	probe := *c
	probe.Security = other.Security
	inCommon := func(params network.SecurityParams) bool { return other.Params(params.Type) != nil }
	return probe.Key() == other.Key() && slices.ContainsFunc(c.Security, inCommon)
}

// OnAttemptEnded follows handleConnectionAttemptEnded.
func (f *Factory) OnAttemptEnded(attempt clientmode.Attempt) {
	succeeded := attempt.Outcome == clientmode.Success
	switch j := f.joining; {
	case j != nil && j.network == attempt.Network && succeeded:
		f.timeout.Stop()
		f.joining, f.link = nil, &link{j.accessPoint, j.network, []*Request{j.Request}}
		f.available(j.Request)
	case j != nil && j.network == attempt.Network:
		f.attemptFailed(attempt.Outcome)
	case f.link != nil && f.link.network == attempt.Network && !succeeded:
		f.dropLink("the link ended")
		f.settle()
	}
}

// OnPhaseChanged notices that the phone has been sent to another network, which ends no attempt.
func (f *Factory) OnPhaseChanged(clientmode.Phase) {
	if f.link != nil && f.config.Connection.Status().NetworkID != f.link.network {
		f.dropLink("the phone left the network")
		f.settle()
	}
}

func (f *Factory) available(r *Request) {
	f.note(traceAvailable, "%s for %s", f.link.accessPoint, f.packageOf(r))
	r.Listener.OnAvailable(f.config.Connection.Status().Info)
}

func (f *Factory) attemptFailed(outcome clientmode.Outcome) {
	j := f.joining
	f.note(traceFailure, "%s: %s", outcome, j.accessPoint)
	switch {
	case outcome == clientmode.WrongPassword:
		f.fail(failureOf(outcome), "wrong password; check the specifier's")
	case j.retries == maxRetries:
		f.fail(failureOf(outcome), fmt.Sprintf("%s, in the last of %d attempts", outcome, maxRetries+1))
	default:
		j.retries++
		f.connect()
	}
	f.settle()
}

// failureOf follows internalConnectionEventToLocalOnlyFailureCode.
func failureOf(outcome clientmode.Outcome) wifi.RequestFailure {
	switch outcome {
	case clientmode.AssociationRejected, clientmode.AccessPointFull, clientmode.AssociationTimedOut:
		return wifi.RequestFailedAssociation
	case clientmode.WrongPassword, clientmode.EAPFailure, clientmode.AuthenticationTimedOut:
		return wifi.RequestFailedAuthentication
	case clientmode.DHCPFailure:
		return wifi.RequestFailedIPProvisioning
	case clientmode.NetworkNotFound:
		return wifi.RequestFailedNotFound
	case clientmode.NoResponse:
		return wifi.RequestFailedNoResponse
	default:
		return wifi.RequestFailedUnknown
	}
}

func (f *Factory) stopJoining(why string) {
	if j := f.joining; j != nil {
		f.joining = nil
		f.timeout.Stop()
		f.leave(j.network, why)
	}
}

// dropLink ends the link, if there is one, and the requests that are left on it.
func (f *Factory) dropLink(why string) {
	l := f.link
	if l == nil {
		return
	}
	f.link = nil
	f.note(traceTeardown, "%s: %s", why, l.accessPoint)
	for _, r := range l.requests {
		r.Listener.OnLost()
	}
	f.leave(l.network, why)
}

// leave follows disconnectAndRemoveNetworkFromWifiConfigManager. A saved network stays.
func (f *Factory) leave(id wifi.NetworkID, why string) {
	c := f.config.Networks.ConfiguredNetwork(id)
	if c == nil {
		return // whoever removed it has seen to the link
	}
	_ = f.config.Connection.Disconnect(id, why) // fails only while Wi-Fi is off
	if c.Origin != network.Specifier {
		return
	}
	err := f.config.Networks.RemoveNetwork(id, c.CreatorUID)
	if err != nil {
		f.log.Note("Failed to remove network %d: %v", id, err)
	}
}
