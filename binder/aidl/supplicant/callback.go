package supplicant

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
)

// StaIfaceCallback is ISupplicantStaIfaceCallback. Its calls are one-way, and arrive in order.
type StaIfaceCallback interface {
	OnAssociationRejected(data AssociationRejectionData) error
	// OnAuthenticationTimeout means that the handshake after the association did not end in time.
	OnAuthenticationTimeout(bssid dot11.MAC) error
	OnAuxiliarySupplicantEvent(event AuxiliaryEvent, bssid dot11.MAC, reason string) error
	// OnBSSTMHandlingDone comes before the roam that an accepted request leads to.
	OnBSSTMHandlingDone(data BSSTMData) error
	OnBSSIDChanged(reason BSSIDChangeReason, bssid dot11.MAC) error
	// OnDisconnected comes before the change of state to DISCONNECTED.
	OnDisconnected(bssid dot11.MAC, local bool, reason dot11.Reason) error
	// OnEAPFailure carries a method's own error code, which only SIM cards' methods have. PEAP, TTLS and TLS
	// fail with OnDisconnected, in the state ASSOCIATED.
	OnEAPFailure(bssid dot11.MAC, code int32) error
	OnNetworkAdded(id NetworkID) error
	OnNetworkNotFound(name dot11.SSID) error
	OnNetworkRemoved(id NetworkID) error
	OnBSSFrequencyChanged(freq dot11.Freq) error
	OnSupplicantStateChanged(data StateChangeData) error
	OnPMKSACacheAdded(data PMKSACacheData) error
}

var (
	events = &binder.Interface[StaIfaceCallback]{
		Descriptor: descriptor + "ISupplicantStaIfaceCallback", Source: source + "ISupplicantStaIfaceCallback.aidl",
		Dir: trace.Up, Native: true,
		Doc: "The supplicant tells the framework what has happened, and does not wait for an answer.",
	}

	onAssociationRejected = binder.Proc1(events.Method(2, "onAssociationRejected").OneWay(),
		StaIfaceCallback.OnAssociationRejected, associationRejectionData)
	onAuthenticationTimeout = binder.Proc1(events.Method(3, "onAuthenticationTimeout").OneWay(),
		StaIfaceCallback.OnAuthenticationTimeout, mac("bssid"))
	onAuxiliarySupplicantEvent = binder.Proc3(events.Method(4, "onAuxiliarySupplicantEvent").OneWay().Minor(),
		StaIfaceCallback.OnAuxiliarySupplicantEvent,
		binder.Int[AuxiliaryEvent]("eventCode"), mac("bssid"), binder.String[string]("reasonString"))
	onBSSTMHandlingDone = binder.Proc1(events.Method(5, "onBssTmHandlingDone").OneWay(),
		StaIfaceCallback.OnBSSTMHandlingDone, bssTMData)
	onBSSIDChanged = binder.Proc2(events.Method(6, "onBssidChanged").OneWay().Minor(),
		StaIfaceCallback.OnBSSIDChanged, binder.Int[BSSIDChangeReason]("reason"), mac("bssid"))
	onDisconnected = binder.Proc3(events.Method(7, "onDisconnected").OneWay(),
		StaIfaceCallback.OnDisconnected, mac("bssid"), binder.Bool("locallyGenerated"), reasonCode)
	onEAPFailure = binder.Proc2(events.Method(13, "onEapFailure").OneWay(),
		StaIfaceCallback.OnEAPFailure, mac("bssid"), binder.Int[int32]("errorCode"))
	onNetworkAdded = binder.Proc1(events.Method(20, "onNetworkAdded").OneWay().Minor(),
		StaIfaceCallback.OnNetworkAdded, networkID)
	onNetworkNotFound = binder.Proc1(events.Method(21, "onNetworkNotFound").OneWay(),
		StaIfaceCallback.OnNetworkNotFound, ssid)
	onNetworkRemoved = binder.Proc1(events.Method(22, "onNetworkRemoved").OneWay().Minor(),
		StaIfaceCallback.OnNetworkRemoved, networkID)
	onBSSFrequencyChanged = binder.Proc1(events.Method(33, "onBssFrequencyChanged").OneWay(),
		StaIfaceCallback.OnBSSFrequencyChanged, frequency)
	onSupplicantStateChanged = binder.Proc1(events.Method(34, "onSupplicantStateChanged").OneWay().Minor(),
		StaIfaceCallback.OnSupplicantStateChanged, stateChangeData)
	onPMKSACacheAdded = binder.Proc1(events.Method(36, "onPmkSaCacheAdded").OneWay().Minor(),
		StaIfaceCallback.OnPMKSACacheAdded, pmksaCacheData)
)

// NewStaIfaceCallbackStub returns an object whose calls go to server.
func NewStaIfaceCallbackStub(p *binder.Process, server StaIfaceCallback) *binder.Local {
	return events.NewStub(p, server)
}

// StaIfaceCallbackProxy calls a [StaIfaceCallback].
type StaIfaceCallbackProxy struct{ binder.Binder }

// OnAssociationRejected implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnAssociationRejected(data AssociationRejectionData) error {
	return onAssociationRejected(p.Binder, data)
}

// OnAuthenticationTimeout implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnAuthenticationTimeout(bssid dot11.MAC) error {
	return onAuthenticationTimeout(p.Binder, bssid)
}

// OnBSSIDChanged implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnBSSIDChanged(reason BSSIDChangeReason, bssid dot11.MAC) error {
	return onBSSIDChanged(p.Binder, reason, bssid)
}

// OnDisconnected implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnDisconnected(bssid dot11.MAC, local bool, reason dot11.Reason) error {
	return onDisconnected(p.Binder, bssid, local, reason)
}

// OnNetworkAdded implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnNetworkAdded(id NetworkID) error {
	return onNetworkAdded(p.Binder, id)
}

// OnNetworkNotFound implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnNetworkNotFound(name dot11.SSID) error {
	return onNetworkNotFound(p.Binder, name)
}

// OnNetworkRemoved implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnNetworkRemoved(id NetworkID) error {
	return onNetworkRemoved(p.Binder, id)
}

// OnBSSFrequencyChanged implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnBSSFrequencyChanged(freq dot11.Freq) error {
	return onBSSFrequencyChanged(p.Binder, freq)
}

// OnSupplicantStateChanged implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnSupplicantStateChanged(data StateChangeData) error {
	return onSupplicantStateChanged(p.Binder, data)
}

// OnPMKSACacheAdded implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnPMKSACacheAdded(data PMKSACacheData) error {
	return onPMKSACacheAdded(p.Binder, data)
}

// OnAuxiliarySupplicantEvent implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnAuxiliarySupplicantEvent(event AuxiliaryEvent, bssid dot11.MAC, reason string) error {
	return onAuxiliarySupplicantEvent(p.Binder, event, bssid, reason)
}

// OnBSSTMHandlingDone implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnBSSTMHandlingDone(data BSSTMData) error {
	return onBSSTMHandlingDone(p.Binder, data)
}

// OnEAPFailure implements [StaIfaceCallback].
func (p StaIfaceCallbackProxy) OnEAPFailure(bssid dot11.MAC, code int32) error {
	return onEAPFailure(p.Binder, bssid, code)
}
