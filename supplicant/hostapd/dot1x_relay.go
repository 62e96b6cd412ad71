package hostapd

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/internal/rsn"
)

const (
	// A request to the station is repeated after firstRepeat, then after twice as long each time, up to lastRepeat.
	firstRepeat = 3 * time.Second
	lastRepeat  = 20 * time.Second
	maxRepeats  = 5
	// serverTimeout is how long the server has for each reply.
	serverTimeout = 30 * time.Second
	// framedMTU is the largest EAP packet that the server may send.
	framedMTU = 1400
)

// conversation is one run of EAP, like the pass-through half of src/eap_server/eap_server.c.
type conversation struct {
	// request is the last one to the station, and id its identifier.
	request eap.Packet
	id      uint8
	repeats int
	// patience, unless zero, is how long the server says that the station may take.
	patience time.Duration

	// relaying is true once the station has given its identity, and the server leads.
	relaying bool
	identity string
	state    []byte // the server's, to be returned to it
	pending  *radiusRequest

	serverMethod, stationMethod eap.Type
}

func (a *eapAuthenticator) askIdentity() {
	a.bss.emit(eapEvent{eapStarted, a.station.addr})
	a.bss.emit(identityProposed{})
	a.talk = conversation{id: a.talk.id + 1}
	a.ask(eap.Packet{Code: eap.CodeRequest, ID: a.talk.id, Type: eap.TypeIdentity})
}

func (a *eapAuthenticator) ask(request eap.Packet) {
	a.state, a.talk.request, a.talk.id, a.talk.repeats = awaitingStation, request, request.ID, 0
	a.sendRequest()
}

func (a *eapAuthenticator) sendRequest() {
	t := &a.talk
	if t.request.Type == eap.TypeIdentity {
		a.counts.identityRequests++
	} else {
		a.counts.requests++
	}
	a.timer.Reset(cmp.Or(t.patience, min(firstRepeat<<t.repeats, lastRepeat)))
	a.sendEAP(t.request)
}

func (a *eapAuthenticator) sendEAP(packet eap.Packet) {
	b, addr := a.bss, a.station.addr
	raw := rsn.Packet{Version: rsn.AuthenticatorVersion, Type: rsn.PacketEAP, Body: packet.Bytes()}.Bytes()
	a.counts.sent++
	if b.proc.Tracing() {
		b.proc.TraceWire(pointEAPSent, eapolWire(raw), "%s to %s", packet, addr)
	}
	b.succeeded("send an EAPOL frame", b.driver.SendEAPOL(addr, raw, a.link.authorized))
}

func (a *eapAuthenticator) repeatRequest() {
	b, addr := a.bss, a.station.addr
	retransmit, timeout := eapRetransmit, eapTimeout
	if a.talk.relaying {
		retransmit, timeout = eapRetransmit2, eapTimeout2
	}
	b.emit(eapEvent{retransmit, addr})
	a.talk.repeats++
	if a.talk.repeats <= maxRepeats {
		a.sendRequest()
		return
	}
	b.emit(eapEvent{timeout, addr})
	b.explain(pointPortAbort, module8021X, addr, "aborting authentication: EAP Timeout, the station does not answer")
	b.expel(addr, deauthentication, dot11.ReasonPrevAuthNotValid)
}

// relayResponse follows handle_eap_response. Only the first answer to the last request counts.
func (a *eapAuthenticator) relayResponse(packet rsn.Packet) {
	b, t := a.bss, &a.talk
	response, err := eap.Parse(packet.Body)
	if err != nil {
		a.counts.lengthErrors++
		return
	}
	if a.state != awaitingStation || response.Code != eap.CodeResponse || response.ID != t.id ||
		!t.relaying && response.Type != eap.TypeIdentity {
		b.proc.Trace(pointEAPOLOther, "%s: discard %s, which answers no open request", a.station.addr, response)
		return
	}
	if b.proc.Tracing() {
		b.proc.TraceWire(pointEAPReceived, eapolWire(packet.Bytes()), "%s from %s", response, a.station.addr)
	}
	if response.Type == eap.TypeIdentity {
		a.counts.identityResponses++
		t.identity = string(response.Data[:min(len(response.Data), radiusmsg.MaxValue)])
		b.explain(pointIdentity, module8021X, a.station.addr, "STA identity '%s'", printable.String(t.identity))
	} else {
		a.counts.responses++
	}
	a.state, t.relaying, t.stationMethod = awaitingServer, true, response.Type
	a.timer.Reset(serverTimeout)
	t.pending = b.radius.send(a.accessRequest(response), a.station.addr, a.relayReply)
}

// accessRequest follows ieee802_1x_encapsulate_radius.
func (a *eapAuthenticator) accessRequest(response eap.Packet) radiusmsg.Message {
	b, l := a.bss, a.link
	m := b.radius.newMessage()
	m.UserName, m.EAP, m.State = a.talk.identity, response.Bytes(), a.talk.state
	m.NASIP, m.NASIdentifier = b.config.RADIUS.OwnIP, b.config.NASIdentifier
	m.NASPortType, m.NASPort, m.ServiceType = radiusmsg.PortWireless, uint32(l.aid), radiusmsg.ServiceFramed
	m.CalledStation = radiusmsg.CalledStation(b.radio.Addr, b.config.SSID)
	m.CallingStation = radiusmsg.CallingStation(a.station.addr)
	m.ConnectInfo, m.SessionID = connectInfo(l.request.Elements, b.config.Freq), fmt.Sprintf("%016X", a.sessionID)
	m.PairwiseCipher, m.GroupCipher, m.AKMSuite = uint32(l.pairwise), uint32(b.offer.group), uint32(l.akm)
	m.FramedMTU = framedMTU
	if rsn.SuiteOf(l.akm).FT {
		m.MobilityDomain = uint32(binary.BigEndian.Uint16(b.offer.domain.ID[:]))
	}
	return m
}

// connectInfo knows only the rates from before 802.11n, as in the real daemon.
func connectInfo(station frame.Elements, freq dot11.Freq) string {
	standard := "802.11a"
	if freq.Band() == dot11.Band2GHz {
		standard = "802.11g"
	}
	halfMbps := slices.Max(append(plainRates(station.Rates()), 0))
	return fmt.Sprintf("CONNECT %gMbps %s", float64(halfMbps)/2, standard)
}

// relayReply follows ieee802_1x_receive_auth. The RADIUS code decides, whatever the EAP packet inside says.
func (a *eapAuthenticator) relayReply(reply radiusmsg.Message) {
	b, t, addr := a.bss, &a.talk, a.station.addr
	switch reply.Code {
	case radiusmsg.AccessAccept:
		a.counts.successes++
		a.link.session = session{identity: cmp.Or(reply.UserName, t.identity)}
		if reply.SessionTimeout > 0 {
			a.link.session.ends = b.proc.Now() + reply.SessionTimeout
		}
		a.renews = reply.TerminationAction == radiusmsg.Reauthenticate
		b.emit(eapEvent{eapSuccess2, addr})
		a.sendVerdict(eap.CodeSuccess, reply)
		a.accepted(reply.MSK)
	case radiusmsg.AccessReject:
		a.counts.failures++
		b.emit(eapEvent{eapFailure2, addr})
		a.sendVerdict(eap.CodeFailure, reply)
		a.fail("authentication failed - EAP type: " + describeMethod(t.serverMethod))
	default:
		a.relayChallenge(reply)
	}
}

func (a *eapAuthenticator) relayChallenge(challenge radiusmsg.Message) {
	a.counts.challenges++
	request, err := eap.Parse(challenge.EAP)
	if err != nil || request.Code != eap.CodeRequest {
		a.bss.explain(pointRADIUSDropped, module8021X, a.station.addr,
			"could not extract EAP-Message from RADIUS message")
		return
	}
	a.talk.state, a.talk.patience, a.talk.serverMethod = challenge.State, challenge.SessionTimeout, request.Type
	a.ask(request)
}

func (a *eapAuthenticator) sendVerdict(code eap.Code, reply radiusmsg.Message) {
	verdict, err := eap.Parse(reply.EAP)
	if err != nil || verdict.Code != code {
		verdict = eap.Packet{Code: code, ID: a.talk.id}
	}
	a.sendEAP(verdict)
}

func describeMethod(method eap.Type) string {
	if method == 0 {
		return "0 (unknown)"
	}
	return fmt.Sprintf("%d (%s)", uint8(method), method)
}
