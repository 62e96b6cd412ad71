// Package radiusmsg reads and writes the RADIUS packets that carry EAP between
// an access point and its server (RFC 2865, 2548, 3579 and 3580).
//
// It models hostap's src/radius/radius.c, over layeh.com/radius. It knows no
// accounting, and takes no packet without a Message-Authenticator but a bare reject.
package radiusmsg

import (
	"fmt"
	"io"
	"net/netip"
	"strings"
	"time"

	"layeh.com/radius"

	"github.com/wifistack/wifistack/dot11"
)

// Port is where a server listens, on UDP.
const Port = 1812

// Code is the kind of a packet.
type Code uint8

// The kinds of packet.
const (
	AccessRequest   Code = 1
	AccessAccept    Code = 2
	AccessReject    Code = 3
	AccessChallenge Code = 11
)

func (c Code) String() string { return radius.Code(c).String() }

// Values of attributes.
const (
	PortWireless   = 19 // NAS-Port-Type: IEEE 802.11
	ServiceFramed  = 2  // Service-Type
	Reauthenticate = 1  // Termination-Action: when the session times out, ask again
)

// Message is a packet. A field with its zero value stands for an absent attribute.
type Message struct {
	Code Code
	ID   uint8
	// Authenticator is the request's random number, also in a reply to it.
	Authenticator [16]byte

	UserName      string
	NASIP         netip.Addr
	NASIdentifier string
	NASPort       uint32
	NASPortType   uint32
	ServiceType   uint32
	// CalledStation is from [CalledStation], and CallingStation from [CallingStation].
	CalledStation, CallingStation string
	ConnectInfo                   string
	SessionID                     string // Acct-Session-Id
	// FramedMTU limits the EAP packets that the server sends.
	FramedMTU uint32
	// MobilityDomain and the three suite selectors are those of RFC 7268.
	MobilityDomain, PairwiseCipher, GroupCipher, AKMSuite uint32

	// EAP is one whole EAP packet, however many attributes it takes.
	EAP []byte
	// State ties a request to the challenge before it.
	State []byte
	// ProxyState is what proxies have added to a request. Its reply returns it.
	ProxyState [][]byte

	ReplyMessage      string
	SessionTimeout    time.Duration
	TerminationAction uint32
	// MSK travels encrypted in an Access-Accept: its first half, which is the
	// usual PMK, as MS-MPPE-Recv-Key, and its second as MS-MPPE-Send-Key.
	MSK []byte
}

// NewRequest returns an Access-Request with a fresh authenticator.
func NewRequest(id uint8, entropy io.Reader) Message {
	m := Message{Code: AccessRequest, ID: id}
	_, _ = io.ReadFull(entropy, m.Authenticator[:]) // a world's stream does not end
	return m
}

// Reply returns an empty answer to the request m.
func (m Message) Reply(code Code) Message {
	return Message{Code: code, ID: m.ID, Authenticator: m.Authenticator, ProxyState: m.ProxyState}
}

// String sums a packet up, and keeps the MSK out of anything that prints one.
func (m Message) String() string { return fmt.Sprintf("%v id=%d", m.Code, m.ID) }

// CallingStation spells a station's address as RFC 3580 asks: 02-00-00-02-00-07.
func CallingStation(station dot11.MAC) string {
	return strings.ToUpper(strings.ReplaceAll(station.String(), ":", "-"))
}

// CalledStation spells an access point's address and its SSID as RFC 3580 asks.
func CalledStation(bssid dot11.MAC, ssid dot11.SSID) string {
	return CallingStation(bssid) + ":" + string(ssid)
}

// The attributes that need more than a line in a table.
const (
	typeNASIP          radius.Type = 4
	typeState          radius.Type = 24
	typeVendor         radius.Type = 26
	typeSessionTimeout radius.Type = 27
	typeProxyState     radius.Type = 33
	typeEAP            radius.Type = 79
	typeAuthenticator  radius.Type = 80
)

// field ties an attribute to its place in a Message.
type field[T string | uint32] struct {
	typ   radius.Type
	value *T
}

func (m *Message) texts() []field[string] {
	return []field[string]{
		{1, &m.UserName}, {32, &m.NASIdentifier}, {30, &m.CalledStation}, {31, &m.CallingStation},
		{77, &m.ConnectInfo}, {44, &m.SessionID}, {18, &m.ReplyMessage},
	}
}

func (m *Message) numbers() []field[uint32] {
	return []field[uint32]{
		{61, &m.NASPortType}, {6, &m.ServiceType}, {5, &m.NASPort}, {186, &m.PairwiseCipher}, {187, &m.GroupCipher},
		{188, &m.AKMSuite}, {177, &m.MobilityDomain}, {12, &m.FramedMTU}, {29, &m.TerminationAction},
	}
}
