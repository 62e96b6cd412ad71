package supplicant

import (
	"math"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/frame"
)

// callback is a client that listens to an interface. Its death link keeps the reference.
type callback struct {
	aidl.StaIfaceCallbackProxy
	death *binder.DeathLink
}

func (i *staIface) RegisterCallback(object binder.Binder) error {
	err := i.enter("ATTACH")
	switch {
	case err != nil:
		return err
	case object == nil:
		return aidl.FailureArgsInvalid.Errorf("the callback is null")
	case slices.ContainsFunc(i.callbacks, func(c *callback) bool { return c.Binder == object }):
		return nil
	}
	c := &callback{StaIfaceCallbackProxy: aidl.StaIfaceCallbackProxy{Binder: object}}
	c.death, err = object.LinkToDeath(func() {
		i.callbacks = slices.DeleteFunc(i.callbacks, func(other *callback) bool { return other == c })
	})
	if err != nil {
		return aidl.FailureUnknown.Errorf("%v", err)
	}
	i.callbacks = append(i.callbacks, c)
	return nil
}

// handle follows the notify methods of aidl_manager.cpp.
func (i *staIface) handle(e event) {
	_, closing := e.(interfaceClosed)
	for _, c := range i.callbacks {
		if closing {
			c.death.Unlink()
		} else {
			i.station.logFailure("invoke an AIDL callback", i.tell(c, e))
		}
	}
	if closing {
		i.closed, i.callbacks = true, nil
	}
}

func (i *staIface) tell(c aidl.StaIfaceCallback, e event) error {
	s := i.station
	switch e := e.(type) {
	case stateChanged:
		return c.OnSupplicantStateChanged(s.stateChangeData())
	case associationBegun:
		return c.OnBSSIDChanged(aidl.AssocStart, e.BSSID)
	case associated:
		return c.OnBSSIDChanged(aidl.AssocComplete, e.BSSID)
	case authRejected:
		if e.final {
			return c.OnAssociationRejected(e.rejectionData(e.answer.Status, false))
		}
	case assocRejected:
		if e.final {
			return c.OnAssociationRejected(e.rejectionData(e.status, false))
		}
	case attemptTimedOut:
		if s.state < stateAssociated {
			return c.OnAssociationRejected(e.rejectionData(dot11.StatusUnspecified, true))
		}
		return c.OnAuthenticationTimeout(e.BSSID)
	case disconnected:
		return c.OnDisconnected(e.bssid, e.local, e.reason)
	case channelSwitched:
		if e.finished {
			return c.OnBSSFrequencyChanged(e.to.Primary)
		}
	case networkNotFound:
		for n := range s.enabledNetworks() {
			return c.OnNetworkNotFound(n.SSID()) // a select leaves only one
		}
	case eapProgress:
		return tellOfEAP(c, s.link.BSSID, e.Event)
	case steeringAnswered:
		return c.OnBSSTMHandlingDone(s.link.transitionData(e))
	case networkPaused:
		return c.OnAuxiliarySupplicantEvent(aidl.SSIDTempDisabled, s.link.BSSID, e.String())
	case networkAdded:
		return c.OnNetworkAdded(aidl.NetworkID(e.ID()))
	case networkRemoved:
		return c.OnNetworkRemoved(aidl.NetworkID(e.ID()))
	case masterKeyAdded:
		return c.OnPMKSACacheAdded(aidl.PMKSACacheData{
			BSSID: e.key.Peer, Expiration: int64(e.key.Expires / time.Second), Entry: serializeMasterKey(e.key),
		})
	}
	return nil
}

func (s *station) stateChangeData() aidl.StateChangeData {
	data := aidl.StateChangeData{State: wifi.SupplicantState(s.state), ID: -1}
	if l := s.link; l != nil {
		data.ID, data.SSID, data.BSSID = aidl.NetworkID(l.network.ID()), l.SSID, l.BSSID
	}
	if s.state >= stateAssociated {
		data.KeyMgmt, data.Frequency = nameOf(s.link.suite.Selector).mask, s.link.Freq
	}
	return data
}

func (l *link) rejectionData(status dot11.Status, timedOut bool) aidl.AssociationRejectionData {
	return aidl.AssociationRejectionData{SSID: l.SSID, BSSID: l.BSSID, Status: status, TimedOut: timedOut}
}

func (l *link) transitionData(e steeringAnswered) aidl.BSSTMData {
	const modes = aidl.BSSTMESSDisassociationImminent<<1 - 1 // these bits are the frame's
	var delay time.Duration
	switch {
	case e.Mode&frame.BTMTermination != 0:
		delay = min(time.Duration(e.TerminationMinutes)*time.Minute, math.MaxInt32*time.Millisecond)
	case e.Mode&frame.BTMDisassocImminent != 0:
		delay = l.beacons(int(e.DisassocTimer))
	}
	return aidl.BSSTMData{
		Status: aidl.BSSTMStatus(e.status), Flags: aidl.BSSTMFlags(e.Mode) & modes,
		AssocRetryDelay: int32(delay.Milliseconds()),
	}
}

// tellOfEAP passes on what Android's daemon does. None of our methods has an error code for onEapFailure.
func tellOfEAP(c aidl.StaIfaceCallback, bssid dot11.MAC, e eap.Event) error {
	switch e.(type) {
	case eap.Selected:
		return c.OnAuxiliarySupplicantEvent(aidl.EAPMethodSelected, bssid, e.String())
	case eap.CertificateError:
		return c.OnAuxiliarySupplicantEvent(aidl.OpenSSLFailure, bssid, e.String())
	}
	return nil
}
