package hostapd

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
)

const (
	// maxBeginnings is how often EAP may begin without succeeding: reAuthMax.
	maxBeginnings = 2
	// failureDelay lets the station read an EAP-Failure before it is thrown out.
	failureDelay = 10 * time.Millisecond
)

// portState is what an [eapAuthenticator] waits for.
type portState uint8

const (
	awaitingKeys portState = iota // the master key is there, and the 4-way handshake is to prove it
	awaitingStation
	awaitingServer
	portAuthenticated
	portHeld // it has failed, and the station is about to be thrown out
)

// eapAuthenticator is a station's IEEE 802.1X port. It understands no EAP method: it asks who the user is, passes
// packets between the station and the RADIUS server, and gets the server's verdict with the master key.
//
// It follows src/ap/ieee802_1x.c and src/eapol_auth/eapol_auth_sm.c. This file is the life of the
// port, and dot1x_relay.go one conversation.
type eapAuthenticator struct {
	bss     *bss
	station *station
	link    *link

	state      portState
	beginnings int
	talk       conversation
	sessionID  uint64
	// origin is where the master key came from, if not from a conversation.
	origin string
	pmkid  frame.PMKID
	// renews is whether the user is checked again when the session ends, rather than thrown out.
	renews bool
	counts portCounters

	// timer is for whatever the state waits for. sessionTimer runs beside a reauthentication.
	timer, sessionTimer *sim.Timer
}

// newEAPAuthenticator returns a port in the state that a fast transition leaves it in.
func newEAPAuthenticator(b *bss, s *station, l *link) *eapAuthenticator {
	a := &eapAuthenticator{bss: b, station: s, link: l, origin: "FT", sessionID: b.proc.Rand().Uint64()}
	a.talk.id = uint8(b.proc.Rand().Uint32())
	a.timer, a.sessionTimer = b.loop.NewTimer(a.timeout), b.loop.NewTimer(a.sessionOver)
	return a
}

func (a *eapAuthenticator) admit(assoc *rsn.Association, chosen frame.RSN) (frame.Elements, dot11.Status) {
	a.origin = ""
	cached, ok := a.bss.keyFromCache(assoc, chosen, assoc.AKM)
	if ok {
		a.origin, a.renews, a.link.session = "PMKSA cache", true, session{cached.Identity, cached.Expires}
	}
	return nil, dot11.StatusSuccess
}

// start follows ieee802_1x_new_station.
func (a *eapAuthenticator) start() {
	if a.origin == "" {
		a.bss.explain(pointPortStart, module8021X, a.station.addr, "start authentication")
		a.begin()
		return
	}
	a.bss.explain(pointPortCached, module8021X, a.station.addr, "PMK from PMKSA cache - skip IEEE 802.1X/EAP")
	a.bss.startHandshake(a.station)
}

// begin starts a conversation, in place of any other. A port that is open stays so meanwhile.
func (a *eapAuthenticator) begin() {
	a.abandon()
	a.beginnings++
	if a.beginnings > maxBeginnings {
		a.fail("authentication has begun too often without success")
		return
	}
	a.origin = ""
	a.askIdentity()
}

// abandon ends the conversation under way, or the handshake that follows one.
func (a *eapAuthenticator) abandon() {
	a.bss.radius.cancel(a.talk.pending)
	if a.state == awaitingKeys {
		a.link.keys.SetPMK(a.link.master, a.pmkid)
	}
}

// receive follows ieee802_1x_receive.
func (a *eapAuthenticator) receive(packet rsn.Packet) {
	b, addr := a.bss, a.station.addr
	a.counts.received++
	a.counts.version = packet.Version
	switch {
	case a.state == portHeld || !a.link.acked:
	case packet.Type == rsn.PacketEAP:
		a.relayResponse(packet)
	case packet.Type == rsn.PacketStart:
		a.counts.starts++
		b.explain(pointEAPOLOther, module8021X, addr, "received EAPOL-Start from STA")
		a.begin()
	case packet.Type == rsn.PacketLogoff:
		a.counts.logoffs++
		a.fail("received EAPOL-Logoff from STA")
	default:
		a.counts.invalid++
	}
}

func (a *eapAuthenticator) timeout() {
	b, addr := a.bss, a.station.addr
	switch a.state {
	case awaitingStation:
		a.repeatRequest()
	case awaitingServer:
		b.explain(pointPortAbort, module8021X, addr, "aborting authentication: no reply from the RADIUS server in %s",
			serverTimeout)
		a.begin()
	case portAuthenticated:
		a.reauthenticate()
	case portHeld:
		b.expel(addr, deauthentication, dot11.Reason8021XFailed)
	case awaitingKeys:
	}
}

func (a *eapAuthenticator) reauthenticate() bool {
	if a.state == portAuthenticated {
		a.counts.reauthentications++
		a.bss.explain(pointReauth, module8021X, a.station.addr, "reauthentication")
		a.begin()
	}
	return true
}

// accepted takes the master key that the server has sent, and has the station prove that it knows it too.
func (a *eapAuthenticator) accepted(msk []byte) {
	b, l := a.bss, a.link
	var err error
	l.master, a.pmkid, err = rsn.SuiteOf(l.akm).FromMSK(msk, b.radio.Addr, a.station.addr)
	if err != nil {
		a.fail("no usable MS-MPPE keys in the Access-Accept: " + err.Error())
		return
	}
	if l.protocol == rsn.WPA {
		a.pmkid = frame.PMKID{} // it has no names for keys
	}
	a.state = awaitingKeys
	a.timer.Stop()
	l.keys.SetPMK(l.master, a.pmkid)
	b.startHandshake(a.station)
}

// keysInstalled follows ieee802_1x_finished.
func (a *eapAuthenticator) keysInstalled() {
	if a.state != awaitingKeys {
		return
	}
	b, user := a.bss, a.link.session
	a.state, a.beginnings = portAuthenticated, 0
	var left time.Duration
	if user.ends != 0 {
		left = max(user.ends-b.proc.Now(), time.Second)
	}
	b.explain(pointPortFinished, module8021X, a.station.addr, "authenticated - %s; identity '%s'",
		cmp.Or(a.origin, "EAP type: "+describeMethod(a.talk.serverMethod)), printable.String(user.identity))
	if a.origin == "" && a.link.protocol == rsn.RSN {
		b.cacheKey(rsn.PMKSA{
			Peer: a.station.addr, AKM: a.link.akm, PMK: a.link.master, PMKID: a.pmkid, Identity: user.identity,
		}, left)
	}
	causal.Detached(b.proc, func() {
		a.sessionTimer.Stop()
		if left > 0 {
			a.sessionTimer.Reset(left)
		}
		if period := b.config.RADIUS.reauthPeriod(); period > 0 {
			a.timer.Reset(period)
		}
	})
}

func (r *RADIUS) reauthPeriod() time.Duration { return max(cmp.Or(r.ReauthPeriod, time.Hour), 0) }

// sessionOver is the server's Session-Timeout.
func (a *eapAuthenticator) sessionOver() {
	if a.renews {
		a.reauthenticate()
		return
	}
	a.bss.explain(pointSessionOver, moduleMLME, a.station.addr, "deauthenticated due to session timeout")
	a.bss.expel(a.station.addr, deauthentication, dot11.ReasonPrevAuthNotValid)
}

// fail closes the port. The user's earlier keys go too, or they would let the station straight back in.
func (a *eapAuthenticator) fail(why string) {
	b, addr := a.bss, a.station.addr
	b.explain(pointPortFinished, module8021X, addr, "%s", why)
	a.abandon()
	a.sessionTimer.Stop()
	a.state = portHeld
	b.pmksa.Remove(addr)
	b.ftKeys.remove(addr)
	if a.link.authorized {
		b.succeeded("close a station's port", b.driver.AuthorizeStation(addr, false))
	}
	a.timer.Reset(failureDelay)
}

func (a *eapAuthenticator) stop() {
	a.timer.Stop()
	a.sessionTimer.Stop()
	a.bss.radius.cancel(a.talk.pending)
}
