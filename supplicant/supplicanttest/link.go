package supplicanttest

import (
	"cmp"
	"encoding/binary"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant"
)

const (
	answerDelay   = time.Millisecond
	answerTimeout = 600 * time.Millisecond
)

// session is both ends of the link to one access point.
type session struct {
	ap         *AP
	sae        *sae.Server
	associated bool
	keys       *rsn.Authenticator
	retry      *sim.Timer
	sent, got  uint32
}

// Current returns the access point that the station is associated with, or nil.
func (d *Driver) Current() *AP {
	if d.session == nil || !d.session.associated {
		return nil
	}
	return d.session.ap
}

func (d *Driver) associatedWith(bssid dot11.MAC) bool {
	return d.Current() != nil && d.Current().BSSID == bssid
}

func (d *Driver) drop() {
	if d.session != nil {
		d.session.retry.Stop()
	}
	d.session, d.Keys, d.Authorized = nil, nil, false
}

// Kick has the access point deauthenticate the station.
func (d *Driver) Kick(reason dot11.Reason) { d.end(reason, false) }

// LoseBeacons ends the link as the kernel does when the access point has gone quiet.
func (d *Driver) LoseBeacons() {
	d.Post(supplicant.Listener.BeaconsLost)
	d.end(dot11.ReasonInactivity, true)
}

func (d *Driver) end(reason dot11.Reason, local bool) {
	if s := d.session; s != nil {
		d.drop()
		d.Post(func(l supplicant.Listener) { l.Disconnected(s.ap.BSSID, reason, local) })
	}
}

// answer delivers something from the access point, if the session lasts until then.
func (d *Driver) answer(event func(supplicant.Listener)) {
	s := d.session
	d.proc.AfterFunc(answerDelay, func() {
		if d.session == s && !s.ap.Off {
			s.got++
			d.Post(event)
		}
	})
}

func (d *Driver) header(kind frame.Kind) []byte {
	bssid := d.session.ap.BSSID
	return frame.Management(kind, d.Addr(), bssid, bssid).Append(nil)
}

// approach reports whether the access point will answer.
func (d *Driver) approach(t supplicant.Target) (bool, error) {
	d.expire()
	i := slices.IndexFunc(d.APs, func(ap *AP) bool { return ap.BSSID == t.BSSID })
	switch {
	case !d.up:
		return false, linux.ENETDOWN
	case i < 0 || !slices.ContainsFunc(d.table, func(e entry) bool { return e.BSSID == t.BSSID && e.Freq == t.Freq && e.ssid == t.SSID }):
		return false, linux.ENOENT
	case d.associatedWith(t.BSSID):
		return false, linux.EALREADY
	case d.Current() != nil:
		d.end(dot11.ReasonUnspecified, true)
	}
	if d.session == nil || d.session.ap != d.APs[i] {
		d.session = &session{ap: d.APs[i]}
	}
	s := d.session
	s.sent++
	if s.ap.Off {
		d.proc.AfterFunc(answerTimeout, func() {
			if d.session == s {
				d.drop()
				d.Post(func(l supplicant.Listener) { l.TimedOut(t.BSSID) })
			}
		})
	}
	return !s.ap.Off, nil
}

// Authenticate answers Open System, Shared Key and SAE.
func (d *Driver) Authenticate(request supplicant.AuthRequest) error {
	if heard, err := d.approach(request.Target); !heard {
		return err
	}
	s, reply := d.session, d.session.ap.answerAuth(request)
	if request.Algorithm == dot11.AuthSAE {
		message, err := frame.ParseAuth(append(binary.LittleEndian.AppendUint16(nil, uint16(dot11.AuthSAE)), request.Data...))
		if err != nil {
			return linux.EINVAL
		}
		if s.sae == nil {
			password := sae.NewPassword(s.ap.SSID, s.ap.Passphrase, "")
			policy := &sae.Policy{Passwords: []*sae.Password{password}, HashToElement: true, HuntingAndPecking: !s.ap.HashToElementOnly}
			s.sae = sae.NewServer(policy, s.ap.BSSID, d.Addr(), d.proc.Entropy())
		}
		var result *sae.Result
		reply, result = s.sae.Receive(message)
		if result != nil {
			s.ap.masterKey = &rsn.PMKSA{PMK: result.PMK, PMKID: result.PMKID}
		}
	}
	if reply != nil {
		raw := reply.Append(d.header(frame.KindAuth))
		d.answer(func(l supplicant.Listener) { l.AuthAnswered(raw) })
	}
	return nil
}

// Associate starts the 4-way handshake too, in a secured network.
func (d *Driver) Associate(request supplicant.AssocRequest) error {
	if heard, err := d.approach(request.Target); !heard {
		return err
	}
	d.Overrides = request.Overrides
	s := d.session
	assoc := rsn.Association{
		AKM: request.AKM, AP: s.ap.BSSID, Station: d.Addr(), MFP: request.MFP,
		APElements: s.ap.securityElements(), StationElements: request.IEs,
		Pairwise: request.Pairwise, Group: cmp.Or(request.Group, dot11.CipherCCMP),
	}
	if request.WPA {
		assoc.Protocol = rsn.WPA
	}
	response := frame.AssocResponse{Capability: frame.CapESS, AID: 1}
	response.Elements, response.Status = d.agree(&assoc)
	if response.Status == dot11.StatusSuccess {
		response.Status = s.ap.AssocStatus
	}
	raw := response.Append(d.header(frame.KindAssocResponse))
	if response.Status != dot11.StatusSuccess {
		d.drop()
		d.Post(func(l supplicant.Listener) { l.AssocAnswered(raw) })
		return nil
	}
	d.answer(func(l supplicant.Listener) { l.AssocAnswered(raw) })
	s.associated, d.Authorized = true, request.AKM == 0
	if request.AKM != 0 && rsn.SuiteOf(request.AKM).Source != rsn.FromEAP && !s.ap.NoHandshake {
		s.keys = rsn.NewAuthenticator(assoc, s.ap.groupKeys(assoc.Group), d.proc.Entropy())
		s.retry = d.proc.NewTimer(func() { d.step(s.keys.Timeout()) })
		d.step(s.keys.Start())
	}
	return nil
}

// Deauthenticate is ENOTCONN for an access point that is neither joined nor being joined.
func (d *Driver) Deauthenticate(bssid dot11.MAC, _ dot11.Reason) error {
	if d.session == nil || d.session.ap.BSSID != bssid {
		return linux.ENOTCONN
	}
	d.drop()
	return nil
}

// SendEAPOL hands the packet to the access point's authenticator.
func (d *Driver) SendEAPOL(to dot11.MAC, packet []byte, _ bool) error {
	if !d.associatedWith(to) {
		return linux.ENOTCONN
	}
	s := d.session
	s.sent++
	if s.keys != nil && !s.ap.Off {
		d.step(s.keys.Receive(packet))
	}
	return nil
}

// SendFrame has the access point answer an SA Query request.
func (d *Driver) SendFrame(raw []byte) error {
	f, err := frame.Parse(raw)
	if err != nil || !d.associatedWith(f.Addr1) {
		return linux.ENOTCONN
	}
	d.session.sent++
	if query, err := frame.ParseSAQuery(f.Body); err == nil && !query.Response {
		response := frame.SAQuery{Response: true, ID: query.ID}.Append(d.header(frame.KindAction))
		d.answer(func(l supplicant.Listener) { l.FrameReceived(response) })
	}
	return nil
}

// SetKey adds to the field Keys.
func (d *Driver) SetKey(key supplicant.Key) error {
	switch {
	case d.Current() == nil:
		return linux.ENOLINK
	case len(key.Data) != crypt.KeyLen(key.Cipher()):
		return linux.EINVAL
	}
	d.Keys = append(d.Keys, key)
	return nil
}

// Authorize sets the field Authorized.
func (d *Driver) Authorize(bssid dot11.MAC) error {
	if !d.associatedWith(bssid) {
		return linux.ENOENT
	}
	d.Authorized = true
	return nil
}

// LinkStats reports the access point's present signal, at 65 Mbit/s.
func (d *Driver) LinkStats(bssid dot11.MAC) (supplicant.LinkStats, error) {
	if !d.associatedWith(bssid) {
		return supplicant.LinkStats{}, linux.ENOENT
	}
	s := d.session
	return supplicant.LinkStats{
		Signal: s.ap.Signal, AverageSignal: s.ap.Signal, AverageBeaconSignal: s.ap.Signal,
		TxRate: 65000, RxRate: 65000, TxPackets: s.sent, RxPackets: s.got,
	}, nil
}

// MonitorSignal reports once which side of the threshold the signal is on.
func (d *Driver) MonitorSignal(threshold, hysteresis dot11.DBm) error {
	if threshold > 0 || hysteresis < 0 {
		return linux.EINVAL
	}
	if ap := d.Current(); ap != nil && threshold != 0 {
		d.answer(func(l supplicant.Listener) { l.SignalChanged(ap.Signal > threshold) })
	}
	return nil
}
