package supplicant

import (
	"cmp"
	"errors"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
)

// The timers of IEEE 802.1X, and hostap's own.
const (
	// firstStartDelay is short, but long enough for most access points to speak first.
	firstStartDelay = 2 * time.Second
	startPeriod     = 30 * time.Second
	maxStarts       = 3
	// authPeriod is the wait for the server's next request.
	authPeriod = 30 * time.Second
	// longSilence is more than any server that is up would take.
	longSilence = 10 * time.Second
	// eapTimeout runs from the first packet to the last key, and failureTimeout from an EAP-Failure.
	eapTimeout     = 70 * time.Second
	failureTimeout = 2 * time.Second
)

// portState is a state of 802.1X's supplicant machine, numbered as in hostap.
type portState int

const (
	portDisconnected   portState = 1
	portLogoff         portState = 2
	portConnecting     portState = 3
	portAuthenticating portState = 4
	portAuthenticated  portState = 5
	portHeld           portState = 7
	portForcedOpen     portState = 9
)

// port is the [keying] of 802.1X, after eapol_supp_sm.c. The access point lets nothing pass but EAP,
// which it relays to a server. If that is satisfied, both ends have a master key for the 4-way handshake.
type port struct {
	openSystem
	state  portState
	timer  *sim.Timer // until the next EAPOL-Start, or the end of the wait for a request
	starts int
	heard  bool // the access point has sent something
	reauth *sim.Timer

	offered *rsn.PMKSA // the cached key that the association request named, until the access point decides
	hasKey  bool
	expires time.Duration // of the key

	peer       *eap.Peer     // nil between conversations
	answeredAt time.Duration // when the peer last sent a response
	failed     bool
	session    eapSession
}

// port returns the link's 802.1X, if it has any.
func (l *link) port() (*port, bool) {
	k := l.keying
	if t, ok := k.(*transition); ok {
		k = t.keying
	}
	p, ok := k.(*port)
	return p, ok
}

// port is the same for the current association.
func (s *station) port() (*port, bool) {
	if s.state < stateAssociated {
		return nil, false
	}
	return s.link.port()
}

func (p *port) request() (frame.Elements, error) {
	p.offered = p.cachedKey()
	if p.offered == nil {
		return p.l.firstElements(), nil
	}
	return p.l.firstElements(p.offered.PMKID), nil
}

func (p *port) shortcut() bool { return p.offered != nil }

func (p *port) associated(frame.Elements) {
	if p.s.loggedOff {
		p.logOff()
	} else {
		p.connect()
	}
	p.s.awaitHandshake()
}

func (p *port) completed() {
	p.timer.Stop()
	p.state, p.hasKey = portAuthenticated, true
	p.confirmKey()
}

// stop explains a silence that has lasted, since Android gives up just before authPeriod is over.
func (p *port) stop() {
	if waited := p.s.proc.Now() - p.answeredAt; p.state == portAuthenticating && waited >= longSilence {
		p.reportSilence(waited.Round(time.Second))
	}
	p.timer.Stop()
	p.reauth.Stop()
	p.hangUp()
}

func (p *port) hangUp() {
	if p.peer != nil {
		p.peer.Close()
		p.peer = nil
	}
}

func (p *port) after(delay time.Duration, do func()) {
	p.timer.Stop()
	p.timer = p.s.loop.AfterFunc(delay, do)
}

// connect waits for the access point to begin.
func (p *port) connect() {
	p.state, p.starts = portConnecting, 0
	p.after(firstStartDelay, func() { p.start("the access point has not begun") })
}

// start follows eapol_sm_txStart.
func (p *port) start(why string) {
	p.starts++
	p.s.counts.starts++
	if p.starts < maxStarts {
		p.after(startPeriod, func() { p.start("the last one got no answer") })
	}
	packet := p.packet(rsn.PacketStart, nil)
	p.s.proc.TraceWire(pointEAPOLStart, eapolWire(packet), "%s", why)
	p.send(packet)
}

// serverSilent is the end of authWhile. The access point may start anew, perhaps with another server.
func (p *port) serverSilent() {
	p.reportSilence(authPeriod)
	p.state, p.starts = portConnecting, 0
	p.after(firstStartDelay, func() { p.start("the conversation has stalled") })
}

func (p *port) packet(kind rsn.PacketType, body []byte) []byte {
	return rsn.Packet{Version: p.s.eapolVersion(), Type: kind, Body: body}.Bytes()
}

// send encrypts once there is a pairwise key, as in a reauthentication.
func (p *port) send(packet []byte) {
	s := p.s
	s.counts.eapolSent++
	s.logFailure("send an EAPOL frame", s.device.SendEAPOL(p.l.BSSID, packet, s.state == stateCompleted))
}

// received follows eapol_sm_rx_eapol.
func (p *port) received(raw []byte) bool {
	s, c := p.s, &p.s.counts
	packet, err := rsn.ParsePacket(raw)
	if err != nil {
		c.invalid++
		return false
	}
	c.eapolReceived++
	c.lastVersion, c.lastSource = packet.Version, p.l.BSSID
	if !p.heard && s.state != stateCompleted {
		p.heard = true
		p.l.timeout.Reset(eapTimeout)
	}
	switch {
	case p.state == portLogoff:
	case packet.Type == rsn.PacketKey:
		return p.hasKeyFor(raw)
	case packet.Type == rsn.PacketEAP:
		p.converse(raw, packet.Body)
	}
	return false
}

// reauthThreshold is how much of its life, in percent, a master key has behind it when the station asks for a new one.
func (s *station) reauthThreshold() int {
	const standard = 70
	return cmp.Or(min(max(s.config.Int("dot11RSNAConfigPMKReauthThreshold"), 0), 100), standard)
}

// planReauth follows pmksa_cache_reauth.
func (p *port) planReauth() {
	s := p.s
	due := p.expires - s.keyLifetime()/100*time.Duration(100-s.reauthThreshold())
	p.reauth.Stop()
	causal.Detached(s.proc, func() {
		p.reauth = s.loop.AfterFunc(max(due-s.proc.Now(), 0), func() { p.renew("the master key is getting old") })
	})
}

// renew follows eapol_sm_request_reauth. Data flows meanwhile, under the old keys.
func (p *port) renew(why string) {
	if p.state == portAuthenticated {
		p.starts = 0
		p.start(why)
	}
}

func (s *station) reauthenticate() error {
	p, ok := s.port()
	if !ok || p.state != portAuthenticated {
		return errors.New("there is no connection that 802.1X has authenticated")
	}
	p.renew("REAUTHENTICATE asks for it")
	return nil
}

// setLoggedOff follows eapol_sm_notify_logoff.
func (s *station) setLoggedOff(off bool) {
	p, ok := s.port()
	changed := s.loggedOff != off
	s.loggedOff = off
	switch {
	case !ok || !changed:
	case off:
		p.logOff()
	default:
		p.connect()
	}
}

// logOff keeps the association, but closes the port at both ends.
func (p *port) logOff() {
	s, l := p.s, p.l
	p.stop()
	p.state, p.hasKey, p.offered = portLogoff, false, nil
	s.counts.logoffs++
	packet := p.packet(rsn.PacketLogoff, nil)
	s.proc.TraceWire(pointEAPOLLogoff, eapolWire(packet), "%s", l.BSSID)
	p.send(packet)
	if closer, ok := s.device.(portCloser); ok && l.portOpen {
		s.logFailure("close the port", closer.closePort(l.BSSID))
	}
	l.portOpen, l.root = false, nil
}
