package air

import (
	"bytes"
	"encoding/binary"
)

func isUnicast(frame []byte) bool { return len(frame) >= ackLen && frame[receiverAt]&1 == 0 }

func isDiscovery(frame []byte) bool {
	return len(frame) > 0 && (frame[0] == controlBeacon || frame[0] == controlProbeRequest || frame[0] == controlProbeResponse)
}

// Kind is a sort of frame, as far as a listener without keys can tell.
type Kind string

// The kinds of frame.
const (
	Beacon        Kind = "beacon"
	ProbeRequest  Kind = "probe-request"
	ProbeResponse Kind = "probe-response"
	Auth          Kind = "auth"
	AssocRequest  Kind = "assoc-request"  // reassociation too
	AssocResponse Kind = "assoc-response" // reassociation too
	Deauth        Kind = "deauth"
	Disassoc      Kind = "disassoc"
	Action        Kind = "action"
	Handshake1    Kind = "handshake-1" // the messages of a 4-way handshake that is not itself encrypted
	Handshake2    Kind = "handshake-2"
	Handshake3    Kind = "handshake-3"
	Handshake4    Kind = "handshake-4"
	Data          Kind = "data"
	Null          Kind = "null"
	Ack           Kind = "ack"
	Other         Kind = "other"
)

// Kinds returns every kind.
func Kinds() []Kind {
	return []Kind{
		Beacon, ProbeRequest, ProbeResponse, Auth, AssocRequest, AssocResponse, Deauth, Disassoc, Action,
		Handshake1, Handshake2, Handshake3, Handshake4, Data, Null, Ack, Other,
	}
}

var managementKinds = [16]Kind{
	AssocRequest, AssocResponse, AssocRequest, AssocResponse, ProbeRequest, ProbeResponse, Other, Other,
	Beacon, Other, Disassoc, Auth, Deauth, Action, Action, Other,
}

// Classify returns the kind of any bytes.
func Classify(frame []byte) Kind {
	switch {
	case len(frame) >= ackLen && frame[0] == controlAck:
		return Ack
	case len(frame) < headerLen:
		return Other
	case kindOf(frame).IsManagement():
		return managementKinds[frame[0]>>4]
	case !kindOf(frame).IsData():
		return Other
	case !kindOf(frame).HasPayload():
		return Null
	case frame[1]&flagProtected != 0:
		return Data
	case kindOf(frame).IsQoS():
		return classifyPayload(frame[min(headerLen+2, len(frame)):])
	}
	return classifyPayload(frame[headerLen:])
}

// classifyPayload tells the handshake's messages apart (IEEE 802.11-2020 12.7.6).
func classifyPayload(payload []byte) Kind {
	const (
		snapEAPOL     = "\xaa\xaa\x03\x00\x00\x00\x88\x8e"
		packetKey     = 3
		infoAt        = 5
		nonceAt       = 17
		nonceLen      = 32
		infoPairwise  = 0x0008
		infoAck       = 0x0080
		infoMIC       = 0x0100
		infoIsRequest = 0x0800
	)
	eapol, ok := bytes.CutPrefix(payload, []byte(snapEAPOL))
	if !ok || len(eapol) < nonceAt+nonceLen || eapol[1] != packetKey {
		return Data
	}
	switch binary.BigEndian.Uint16(eapol[infoAt:]) & (infoPairwise | infoAck | infoMIC | infoIsRequest) {
	case infoPairwise | infoAck:
		return Handshake1
	case infoPairwise | infoAck | infoMIC:
		return Handshake3
	case infoPairwise | infoMIC:
		if [nonceLen]byte(eapol[nonceAt:]) == [nonceLen]byte{} {
			return Handshake4
		}
		return Handshake2
	}
	return Data
}
