package cfg80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
)

// target finds the access point for one step of joining.
func (i *Interface) target(t Target) (*bssEntry, error) {
	if err := i.need(Station); err != nil {
		return nil, err
	}
	if !i.wiphy.Channel(t.Freq).Usable() || t.BSSID.IsZero() {
		return nil, linux.EINVAL
	}
	e := i.wiphy.find(t)
	if e == nil {
		return nil, linux.ENOENT
	}
	return e, nil
}

// mayChange keeps other sockets away from a connection that has an owner.
func (i *Interface) mayChange(caller Owner) error {
	if i.port.Owner != 0 && i.port.Owner != caller {
		return linux.EPERM
	}
	return i.need(Station)
}

func (i *Interface) connectedTo(bssid dot11.MAC) bool {
	return i.current != nil && i.current.BSSID == bssid
}

// hold points slot at an entry, or at none, and keeps that entry in the table.
func hold(slot **bssEntry, e *bssEntry) {
	if *slot != nil {
		(*slot).holds--
	}
	*slot = e
	if e != nil {
		e.holds++
	}
}

// checkAuth checks that a request has what its algorithm needs, and no more.
func (d *Description) checkAuth(r *AuthRequest) error {
	sae, fils := r.Algorithm == dot11.AuthSAE, r.Algorithm >= dot11.AuthFILS && r.Algorithm <= dot11.AuthFILSPK
	switch {
	case sae && !d.Features.Has(FeatureSAE), fils && !d.Features.Has(FeatureJoinOptions):
		return linux.EINVAL
	case (sae || fils) && len(r.Data) < 4, !sae && !fils && len(r.Data) > 0:
		return linux.EINVAL
	case r.Key != nil && d.unfitForJoining(*r.Key):
		return linux.EINVAL
	case !sae && r.Algorithm != dot11.AuthOpen && !d.Features.Has(FeatureJoinOptions):
		return linux.EOPNOTSUPP
	case r.Algorithm == dot11.AuthSharedKey && r.Key == nil:
		return linux.EINVAL
	}
	return nil
}

func (c control) Authenticate(target Target, request AuthRequest) error {
	i := c.i
	e, err := i.target(target)
	if err == nil {
		err = i.wiphy.desc.checkAuth(&request)
	}
	switch {
	case err != nil:
		return err
	case i.connectedTo(e.BSSID):
		return linux.EALREADY
	}
	request.BSS = e.BSS
	i.proc.Trace(pointAuth, "%s on %d MHz", e.BSSID, e.Freq)
	if err := i.ops.Authenticate(&request); err != nil {
		return err
	}
	if i.joining != nil && i.conn == nil { // the driver has dropped that attempt
		i.forget()
	}
	return nil
}

func (c control) Associate(target Target, request AssocRequest, port Port, caller Owner) error {
	i := c.i
	if err := i.mayChange(caller); err != nil {
		return err
	}
	e, err := i.target(target)
	if err != nil {
		return err
	}
	switch {
	case request.hasOptions() && !i.wiphy.desc.Features.Has(FeatureJoinOptions):
		return linux.EOPNOTSUPP
	case i.current != nil && !i.connectedTo(request.PrevBSSID):
		return linux.EALREADY
	}
	request.BSS = e.BSS
	i.proc.Trace(pointAssoc, "%s", e.BSSID)
	roaming := i.current != nil // until the driver leaves that access point
	if err := i.ops.Associate(&request); err != nil {
		return err
	}
	hold(&i.joining, e)
	i.port, i.roaming = port, roaming
	return nil
}

func (c control) Deauthenticate(request LeaveRequest, caller Owner) error {
	i := c.i
	switch err := i.mayChange(caller); {
	case err != nil:
		return err
	case request.Reason == 0:
		return linux.EINVAL
	case request.LocalOnly && !i.connectedTo(request.BSSID):
		return nil
	}
	i.proc.Trace(pointDeauth, "%s, reason %d", request.BSSID, request.Reason)
	return i.ops.Deauthenticate(&request)
}

func (c control) Disassociate(request LeaveRequest, caller Owner) error {
	i := c.i
	switch err := i.mayChange(caller); {
	case err != nil:
		return err
	case request.Reason == 0:
		return linux.EINVAL
	case !i.connectedTo(request.BSSID):
		return linux.ENOTCONN
	}
	i.proc.Trace(pointDisassoc, "%s, reason %d", request.BSSID, request.Reason)
	return i.ops.Disassociate(&request)
}

// bodyOf returns what follows the header of a management frame.
func bodyOf(bytes []byte) []byte { return bytes[min(bodyOffset, len(bytes)):] }

// RxMLME reports an Authentication, Deauthentication or Disassociation frame
// from the access point, decrypted.
func (i *Interface) RxMLME(bytes []byte) {
	auth, err := frame.ParseAuth(bodyOf(bytes))
	if err != nil || bytes[0] != typeAuth {
		i.left(bytes)
		return
	}
	i.proc.Trace(pointRxAuth, "authentication, status %d", auth.Status)
	i.emit(MLMEFrame{Step: Auth, Frame: bytes})
	i.connectAfterAuth(auth.Status)
}

// TxMLME reports a Deauthentication or Disassociation frame that the driver
// made, in the clear. It need not have been sent, as after beacon loss.
func (i *Interface) TxMLME(bytes []byte) { i.left(bytes) }

func (i *Interface) left(bytes []byte) {
	farewell, err := frame.ParseDeauth(bodyOf(bytes))
	if err != nil || bytes[0] != typeDeauth && bytes[0] != typeDisassoc {
		return
	}
	step := Deauth
	if bytes[0] == typeDisassoc {
		step = Disassoc
	}
	bssid, reason := dot11.MAC(bytes[bssidOffset:]), farewell.Reason
	i.proc.Trace(pointLeft, "%s, reason %d", bssid, reason)
	i.emit(MLMEFrame{Step: step, Frame: bytes})
	switch {
	case i.connectedTo(bssid):
		i.disconnected(reason, dot11.MAC(bytes[sourceOffset:]) != i.dev.Addr())
	case i.conn != nil && i.conn.target.BSSID == bssid:
		i.failed(ConnectResult{BSSID: bssid, Status: dot11.StatusUnspecified})
	case i.joining != nil && i.joining.BSSID == bssid:
		i.forget()
	}
}

// RxUnprotectedMLME reports a Deauthentication, Disassociation or Beacon frame that
// the driver dropped because it should have been protected.
func (i *Interface) RxUnprotectedMLME(bytes []byte) {
	if len(bodyOf(bytes)) < frame.ReasonField.End() {
		return
	}
	step := UnprotectedDeauth
	switch bytes[0] {
	case typeDisassoc:
		step = UnprotectedDisassoc
	case typeBeacon:
		step = UnprotectedBeacon
	}
	i.emit(MLMEFrame{Step: step, Frame: bytes})
}

// RxAssocResponse reports the answer to Associate, and the elements that the request had.
func (i *Interface) RxAssocResponse(bytes, requestIEs []byte) {
	answer, err := frame.ParseAssocResponse(bodyOf(bytes))
	if err != nil || i.joining == nil {
		return
	}
	result := ConnectResult{
		BSSID: i.joining.BSSID, Status: answer.Status,
		RequestIEs: requestIEs, ResponseIEs: answer.Elements,
	}
	i.proc.Trace(pointRxAssoc, "status %d", result.Status)
	i.emit(MLMEFrame{Step: Assoc, Frame: bytes, RequestIEs: requestIEs})
	if result.Status != dot11.StatusSuccess {
		i.failed(result)
		return
	}
	hold(&i.current, i.joining)
	hold(&i.joining, nil)
	i.roaming = false
	if i.channel.Freq != i.current.Freq { // the driver has not called UseChannel
		_, ht := answer.Elements.Find(frame.IDHTOperation)
		i.channel = ChannelDef{Freq: i.current.Freq, HT: ht}
	}
	i.planCountryHint()
	i.connected()
	i.emit(result)
}

// AuthTimeout reports that an access point did not answer Authenticate.
func (i *Interface) AuthTimeout(bssid dot11.MAC) { i.timedOut(Auth, TimeoutAuth, bssid) }

// AssocTimeout reports that an access point did not answer Associate.
func (i *Interface) AssocTimeout(bssid dot11.MAC) { i.timedOut(Assoc, TimeoutAssoc, bssid) }

func (i *Interface) timedOut(step Step, why Timeout, bssid dot11.MAC) {
	i.proc.Trace(pointTimeout, "%s", bssid)
	i.emit(MLMETimeout{Step: step, BSSID: bssid})
	if i.conn != nil {
		i.failed(ConnectResult{BSSID: bssid, Status: dot11.StatusUnspecified, Timeout: why})
	} else if i.current == nil {
		i.forget()
	}
}

// forget drops the connection, or the attempt at one.
func (i *Interface) forget() {
	hold(&i.current, nil)
	hold(&i.joining, nil)
	if i.conn != nil {
		i.conn.work.Stop()
	}
	if i.roaming {
		i.wiphy.networkEnded()
	}
	i.hintWaits, i.roaming = false, false
	i.conn, i.port, i.channel, i.switchingTo = nil, Port{}, ChannelDef{}, ChannelDef{}
}

func (i *Interface) failed(result ConnectResult) {
	i.forget()
	i.emit(result)
}

func (i *Interface) disconnected(reason dot11.Reason, byAP bool) {
	i.forget()
	i.emit(Disconnected{Reason: reason, ByAP: byAP})
	if i.tx.QoSMap != nil {
		i.proc.AfterFunc(0, i.dropQoSMap) // that calls the driver, whose report this is
	}
	i.wiphy.networkEnded()
}
