package air

import (
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/trace"
)

func point(name, clause, doc string) *trace.Point {
	return &trace.Point{Layer: trace.Air, Dir: trace.Down, Name: name, Source: "IEEE 802.11-2020: " + clause, Doc: doc}
}

func minor(p *trace.Point) *trace.Point {
	p.Minor = true
	return p
}

var points = map[Kind]*trace.Point{
	Beacon: point("Beacon", "9.3.3.2",
		"An access point announces itself about ten times a second. "+
			"A scanning radio that is on the channel hears it without asking."),
	ProbeRequest: point("Probe Request", "9.3.3.9",
		"A scanning station asks who is on this channel. Naming a network is the only way to find a hidden one."),
	ProbeResponse: point("Probe Response", "9.3.3.10",
		"An access point answers a probe with its network's name (SSID), its own address (BSSID), its rates and its "+
			"security."),
	Auth: point("Authentication", "9.3.3.11",
		"The first step of joining. It is a formality for open and WPA2 networks; for WPA3 it carries the SAE "+
			"password exchange, for a fast transition the nonces, and for WEP perhaps a challenge."),
	AssocRequest: point("Association Request", "9.3.3.5",
		"The station asks to join, and says which rates it will use. On a protected network, the RSN element names "+
			"its choice of cipher, such as CCMP, and of key management (AKM), such as PSK. It also says whether "+
			"management frames are to be protected (PMF, also called MFP or 802.11w)."),
	AssocResponse: point("Association Response", "9.3.3.6",
		"The access point accepts or refuses the station, and gives it an association id (AID)."),
	Deauth: point("Deauthentication", "9.3.3.12",
		"One side ends the link and gives a reason. It is a notice, so it cannot be refused."),
	Disassoc: point("Disassociation", "9.3.3.4",
		"One side ends the association but leaves the authentication standing."),
	Action: point("Action", "9.3.3.13",
		"A management request within a link: to start a block-ack session, say, to ask for neighbours, to suggest a "+
			"roam, or to check by an SA Query that the peer still has its keys."),
	Handshake1: point("EAPOL-Key 1/4", "12.7.6.2",
		"The four-way (4-way) handshake begins: the access point sends a random number, the ANonce. From it and the "+
			"master key (PMK) that both hold, the station can derive the session key (PTK). A PMKID, if there is "+
			"one, names that master key."),
	Handshake2: point("EAPOL-Key 2/4", "12.7.6.3",
		"The station sends its own random number, the SNonce, so that the access point can derive the session key "+
			"too. The MIC signs the message with that key: a wrong WPA2 passphrase shows here as a bad signature."),
	Handshake3: point("EAPOL-Key 3/4", "12.7.6.4",
		"The access point proves that it has the same key. From WPA2 on it also hands over the group key (GTK), "+
			"which protects broadcasts, in the encrypted key data."),
	Handshake4: point("EAPOL-Key 4/4", "12.7.6.5",
		"The station confirms. Both sides now install the keys and encrypt what follows."),
	Data: point("Data", "9.3.2.1",
		"A packet crosses the air, encrypted unless the network is open or EAP has yet to yield a key."),
	Null: minor(point("Null", "9.3.2.1",
		"A data frame with no data. Its acknowledgement shows that the peer is there, and one bit tells of dozing "+
			"or waking.")),
	Ack:   minor(point("Ack", "9.3.1.3", "The receiver confirms a unicast frame.")),
	Other: minor(point("Frame", "9.2", "A frame of a rarer kind, such as a Block Ack Request.")),
}

var retryPoint = minor(point("Retry", "10.3.4.4",
	"No acknowledgement came, so the hardware sends the frame again with its Retry bit set."))

// routineData is for a packet that arrives, and whose sender and receiver tell of it in steps of their own.
var routineData = minor(new(*points[Data]))

func isRoutine(note string) bool { return note == "TCP" || note == "DNS" }

func (r *Radio) traceAttempt(t Transmission, p *pending, heard bool) {
	outcome := ""
	switch {
	case p.dropped:
		outcome = ", dropped by a fault"
	case heard:
		outcome = fmt.Sprintf(", %d dBm", t.Signal())
	case isUnicast(t.Bytes):
		outcome = ", lost"
	}
	if p.retries > 0 {
		r.proc.Trace(retryPoint, "attempt %d%s", p.retries+1, outcome)
		return
	}
	kind := t.Kind()
	step := points[kind]
	if kind == Data && heard && !p.dropped && isRoutine(p.Note) {
		step = routineData
	}
	r.proc.TraceWire(step, trace.Wire{Protocol: trace.Dot11, Bytes: t.Bytes},
		"%s%d MHz%s", subject(kind, t.Bytes, p.Note), t.Freq, outcome)
}

func (r *Radio) traceBeacon(t Transmission, signal dot11.DBm) {
	r.proc.TraceWire(points[Beacon], trace.Wire{Protocol: trace.Dot11, Bytes: slices.Clone(t.Bytes)},
		"%s%d MHz, %d dBm", subject(Beacon, t.Bytes, ""), t.Freq, signal)
}

// subject returns the start of a detail: the sender's note, or the network that the frame names.
func subject(kind Kind, bytes []byte, note string) string {
	at := headerLen
	switch {
	case note != "":
		return note + ", "
	case kind == Beacon || kind == ProbeResponse:
		at = beaconElementsAt
	case kind != ProbeRequest:
		return ""
	}
	if ssid, named := frame.Elements(bytes[min(at, len(bytes)):]).SSID(); named && !ssid.IsHidden() {
		return ssid.String() + ", "
	}
	return ""
}
