package supplicant

import (
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/config"
)

const (
	// stepTimeout backs up the kernel's own, much shorter, limits on an answer.
	stepTimeout      = 7 * time.Second
	handshakeTimeout = 10 * time.Second
)

// link is a connection to one access point, or the attempt at one.
type link struct {
	Target
	security
	network *config.Network
	bss     *bss
	// previous is where a roaming station comes from, until it has arrived.
	previous dot11.MAC
	timeout  *sim.Timer
	rekey    *sim.Timer
	bgscan   *sim.Timer

	auth      AuthRequest
	searching bool // a scan is putting the access point back into the kernel's table
	searched  bool
	sae       *sae.Client
	owe       *rsn.OWE
	cached    bool // the master key is from an earlier SAE exchange

	operation frame.Operation // the generations and the channel, from the request to associate on

	assoc rsn.Association
	keys  *rsn.Supplicant
	// negotiating is true from a new pairwise key until the group keys that go with it.
	negotiating bool
	saQuery     saQuery
}

func (s *station) newLink(n *config.Network, b *bss) (*link, error) {
	sec, err := s.negotiate(n, b)
	if err != nil {
		return nil, err
	}
	return &link{Target: Target{BSSID: b.BSSID, Freq: b.Freq, SSID: b.ssid}, security: sec, network: n, bss: b}, nil
}

// join follows wpa_supplicant_associate. It takes the place of any attempt under way.
func (s *station) join(l *link) {
	s.cancelJoin()
	roams := s.state == stateCompleted && s.link.network == l.network && s.styleFor(l.network) == s.styleInUse()
	if !roams {
		s.leave()
	}
	s.next, s.reassociate = l, false
	s.scanner.timer.Stop()
	s.abortScan()
	s.addWork(workConnect, s.startJoin)
}

func (s *station) cancelJoin() {
	if s.next != nil {
		s.next = nil
		s.endWork(workConnect)
	}
}

// startJoin follows sme_send_authentication.
func (s *station) startJoin() {
	l := s.next
	var err error
	if old := s.link; old == nil {
		err = s.takeNetworkAddress(l.network)
	} else {
		old.stop()
		l.previous = old.BSSID
		if old.BSSID == l.BSSID {
			// The kernel will not authenticate with the access point that it is associated with.
			s.logFailure("deauthenticate", s.device.Deauthenticate(old.BSSID, dot11.ReasonPrevAuthNotValid))
		}
	}
	s.link, s.next = l, nil
	l.timeout = s.loop.NewTimer(s.stepTimedOut)
	l.assoc = rsn.Association{
		Protocol: l.protocol, AKM: l.akm, Pairwise: l.pairwise, Group: l.group, MFP: l.mfp,
		AP: l.BSSID, Station: s.device.Addr(), APElements: l.bss.IEs,
	}
	s.setState(stateAuthenticating)
	if err != nil {
		s.giveUp("Failed to set the MAC address", err)
		return
	}

	h := s.historyOf(l.network)
	entry, cached := h.masterKeys.Get(l.BSSID, l.akm, s.proc.Now())
	if cached || l.akm != dot11.AKMSAE {
		l.cached, l.assoc.PMK, l.assoc.PMKID = cached, entry.PMK, entry.PMKID
		s.authenticate(l.authRequest())
		return
	}
	if h.password == nil || h.passwordSSID != l.SSID {
		h.password, h.passwordSSID = sae.NewPassword(l.SSID, saePassword(l.network), l.network.Text("sae_password_id")), l.SSID
	}
	l.sae, err = sae.NewClient(h.password, l.assoc.Station, l.BSSID, l.hashToElement, s.proc.Entropy())
	if err != nil {
		s.giveUp("SME: Failed to build the SAE commit", err)
		return
	}
	s.sendSAE(l.sae.Commit())
}

func (l *link) authRequest() AuthRequest {
	return AuthRequest{Target: l.Target, Algorithm: l.algorithm, Key: l.defaultWEPKey()}
}

func (s *station) sendSAE(message frame.Auth) {
	const algorithmLen = 2
	s.authenticate(AuthRequest{Target: s.link.Target, Algorithm: dot11.AuthSAE, Data: message.Append(nil)[algorithmLen:]})
}

func (s *station) authenticate(request AuthRequest) {
	l := s.link
	l.auth = request
	s.say("SME: Trying to authenticate with %s", l)
	switch {
	case request.Algorithm == dot11.AuthSharedKey:
		s.proc.Trace(pointSharedKey, "%s, Shared Key", l.BSSID)
	case l.sae == nil:
		s.proc.Trace(pointAuthenticate, "%s, Open System", l.BSSID)
	case request.Data[0] == sae.Commit:
		s.proc.Trace(pointSAECommit, "%s", l.BSSID)
	default:
		s.proc.Trace(pointSAEConfirm, "%s", l.BSSID)
	}
	l.timeout.Reset(stepTimeout)
	err := s.device.Authenticate(request)
	if errors.Is(err, unix.ENOENT) && !l.searched {
		// The kernel forgets access points sooner than we do.
		err = s.device.Scan(Scan{SSIDs: []dot11.SSID{l.SSID}, Freqs: []dot11.Freq{l.Freq}})
		l.searched, l.searching = true, err == nil
	}
	if err != nil {
		s.giveUp("SME: Authentication request to the driver failed", err)
	}
}

func (l *link) String() string {
	return fmt.Sprintf("%s (SSID='%s' freq=%d MHz)", l.BSSID, escape(l.SSID), l.Freq)
}

// answer returns the body of a frame from the access point, if the station waits for one in that state.
func (s *station) answer(raw []byte, in state) ([]byte, bool) {
	f, err := frame.Parse(raw)
	return f.Body, err == nil && s.state == in && f.Addr2 == s.link.BSSID
}

// AuthAnswered follows sme_event_auth.
func (s *station) AuthAnswered(raw []byte) {
	body, ok := s.answer(raw, stateAuthenticating)
	answer, err := frame.ParseAuth(body)
	if !ok || err != nil {
		return
	}
	l := s.link
	s.proc.Trace(pointAuthAnswer, "transaction %d, status %d", answer.Transaction, answer.Status)
	switch {
	case l.sae != nil:
		s.continueSAE(answer)
	case answer.Status == dot11.StatusSuccess:
		s.associate()
	case l.cached:
		s.retryWithoutCachedKey()
	default:
		s.authRejected(answer)
	}
}

// continueSAE follows sme_sae_auth.
func (s *station) continueSAE(answer frame.Auth) {
	l := s.link
	next, err := l.sae.Receive(answer)
	_, rejected := errors.AsType[*sae.RejectedError](err)
	switch {
	case errors.Is(err, sae.ErrUnexpected):
	case rejected:
		s.authRejected(answer)
	case err != nil:
		s.giveUp("SME: SAE authentication failed", err)
	case next != nil:
		s.sendSAE(*next)
	default:
		l.assoc.PMK, l.assoc.PMKID, _ = l.sae.Keys()
		s.keepMasterKey(l)
		s.associate()
	}
}

func (s *station) authRejected(answer frame.Auth) {
	retry := answer.Status == dot11.StatusUnsupportedAuthAlg && s.link.mayTrySharedKey()
	s.emit(authRejected{link: s.link, answer: answer, final: !retry})
	if retry {
		s.trySharedKey()
	} else {
		s.abandon()
	}
}

// retryWithoutCachedKey is for an access point that has forgotten the key, as after a restart.
func (s *station) retryWithoutCachedKey() {
	l := s.link
	s.dropMasterKey(l.network, l.BSSID)
	l.stop()
	s.link, s.next = nil, &link{Target: l.Target, security: l.security, network: l.network, bss: l.bss, previous: l.previous}
	s.startJoin()
}

func (s *station) TimedOut(bssid dot11.MAC) {
	if (s.state == stateAuthenticating || s.state == stateAssociating) && s.link.BSSID == bssid {
		s.stepTimedOut()
	}
}

// stepTimedOut follows sme_auth_timer and wpa_supplicant_timeout.
func (s *station) stepTimedOut() {
	s.proc.Trace(pointTimeout, "%s in %s", s.link.BSSID, s.state)
	s.emit(attemptTimedOut{s.link})
	if s.state < stateAssociated {
		s.abandon()
	} else {
		s.breakLink(dot11.ReasonDeauthLeaving, s.passphraseInDoubt())
	}
}

func (s *station) giveUp(what string, err error) {
	s.say("%s: %s", what, err)
	s.abandon()
}
