package radiusmsg

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"layeh.com/radius"

	"github.com/wifistack/wifistack/dot11"
)

const secret = "s3cret"

func pair() (request, accept Message) {
	mac := dot11.MAC{2, 0, 0, 0, 0xab, 7}
	request = Message{
		Code: AccessRequest, ID: 7, Authenticator: [16]byte{1, 2, 3}, UserName: "ana",
		NASIP:         netip.MustParseAddr("172.16.0.1"),
		NASIdentifier: "home", NASPort: 1, NASPortType: PortWireless, ServiceType: ServiceFramed, FramedMTU: 1400,
		CalledStation: CalledStation(mac, "Campus"), CallingStation: CallingStation(mac), AKMSuite: 0x000fac01,
		EAP: bytes.Repeat([]byte("eap"), 300), State: []byte("state"), ProxyState: [][]byte{{1}, {2}},
	}
	accept = request.Reply(AccessAccept)
	accept.EAP, accept.MSK = []byte{3, 1, 0, 4}, []byte(strings.Repeat("r", 32)+strings.Repeat("s", 32))
	accept.SessionTimeout, accept.TerminationAction = time.Hour, Reauthenticate
	return request, accept
}

func encode(tb testing.TB, m Message) []byte {
	data, err := m.Encode(secret, rand.Reader)
	require.NoError(tb, err)
	return data
}

func TestMessagesSurviveTheWire(t *testing.T) {
	request, accept := pair()
	got, err := ParseRequest(append(encode(t, request), "padding"...), secret)
	require.NoError(t, err)
	assert.Equal(t, request, got)
	assert.Equal(t, "02-00-00-00-AB-07:Campus", got.CalledStation)
	got, err = ParseReply(encode(t, accept), secret, request)
	require.NoError(t, err)
	assert.Equal(t, accept, got)
	assert.Equal(t, "Access-Accept id=7", fmt.Sprintf("%+v", got))

	request.UserName = strings.Repeat("x", MaxValue+1)
	_, err = request.Encode(secret, nil)
	assert.ErrorContains(t, err, "only 253 fit")
}

func TestNoAlteredPacketIsTaken(t *testing.T) {
	request, accept := pair()
	parse := map[Code]func([]byte, string) (Message, error){
		AccessRequest: ParseRequest,
		AccessAccept:  func(data []byte, secret string) (Message, error) { return ParseReply(data, secret, request) },
	}
	for _, m := range []Message{request, accept} {
		data := encode(t, m)
		_, err := parse[m.Code](data, "other")
		assert.ErrorIs(t, err, ErrNotAuthentic)
		for i := range data {
			altered := slices.Clone(data)
			altered[i] ^= 1
			_, err := parse[m.Code](altered, secret)
			assert.Error(t, err, "byte %d", i)
		}
	}
	_, err := ParseReply(encode(t, accept), secret, NewRequest(request.ID, rand.Reader))
	assert.ErrorIs(t, err, ErrNotAuthentic)
}

func TestOnlyABareRejectMayLackTheMessageAuthenticator(t *testing.T) {
	request, _ := pair()
	for code, taken := range map[Code]bool{AccessReject: true, AccessAccept: false, AccessChallenge: false} {
		bare := radius.Packet{Code: radius.Code(code), Identifier: request.ID, Authenticator: request.Authenticator,
			Secret: []byte(secret)}
		data, err := bare.Encode()
		require.NoError(t, err)
		_, err = ParseReply(data, secret, request)
		assert.Equal(t, taken, err == nil, code)
	}
}

func TestTheTraceMasksTheKeys(t *testing.T) {
	_, accept := pair()
	masked, err := radius.Parse(Wire(encode(t, accept)).Masked().Bytes, nil)
	require.NoError(t, err)
	keys := sealedKeys(masked)
	require.Len(t, keys, 2)
	for _, key := range keys {
		assert.Equal(t, strings.Repeat("*", 50), string(key.bytes))
	}
}

// FuzzParse signs whatever attributes it is given, so as to get past the checksums.
func FuzzParse(f *testing.F) {
	request, accept := pair()
	f.Add(encode(f, request)[headerSize+18:])
	f.Add(encode(f, accept)[headerSize+18:])
	f.Fuzz(func(t *testing.T, data []byte) {
		_, err := ParseRequest(data, "unknown to the fuzzer")
		require.Error(t, err)
		attributes, err := radius.ParseAttributes(data)
		if err != nil {
			return
		}
		p := radius.Packet{
			Code: radius.CodeAccessAccept, Identifier: request.ID, Authenticator: request.Authenticator,
			Secret: []byte(secret), Attributes: attributes,
		}
		p.Add(typeAuthenticator, make([]byte, 16))
		p.Attributes[len(attributes)].Attribute, _ = sign(&p)
		signed, _ := p.Encode()
		_, _ = ParseReply(signed, secret, request)
		for _, span := range Wire(signed).Secrets {
			assert.LessOrEqual(t, span.Offset+span.Length, len(signed))
		}
	})
}
