package eap

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func FuzzParsers(f *testing.F) {
	f.Add(Packet{Code: CodeRequest, Type: typeTLV, Data: verdict{success: true}.bytes()}.Bytes())
	f.Add(verdict{binding: newBinder(0, make([]byte, 64), nil).tlv(bindingRequest, make([]byte, 32))}.bytes())
	f.Add(append(avp(avpEAP, []byte("odd")), avp(avpMSCHAPError, nil)...))
	f.Add([]byte{21, 3, 3, 0, 2, 2, 48})
	f.Add([]byte("peapver=0 auth=PAP"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, err := Parse(data); err == nil && p.Code.hasType() {
			assert.True(t, bytes.HasPrefix(data, p.Bytes()))
		}
		if fragment, err := parseFragment(data); err == nil {
			assert.True(t, bytes.HasSuffix(data, fragment.data))
		}
		if v, err := parseVerdict(data); err == nil {
			again, err := parseVerdict(v.bytes())
			require.NoError(t, err)
			assert.Equal(t, v, again)
		}
		values, _ := parseAVPs(data)
		for name, value := range values {
			again, err := parseAVPs(avp(name, value))
			require.NoError(t, err)
			assert.Equal(t, string(value), string(again[name]))
		}
		plainAlert(data)
		_, _ = new(PeerConfig).SetPhase1(string(data)), new(PeerConfig).SetPhase2(string(data))
	})
}

// FuzzOutside puts a packet of the fuzzer's in place of one of a real conversation.
func FuzzOutside(f *testing.F) {
	for i, flavour := range flavours {
		peer, server := converse(flavour.config(), serverConfig())
		f.Add(uint8(i), uint8(i%4), server.sent[i%4], peer.sent[i%4])
	}
	f.Fuzz(func(t *testing.T, which, rounds uint8, request, response []byte) {
		p, s := NewPeer(flavours[int(which)%len(flavours)].config()), NewServer(serverConfig())
		defer p.Close()
		defer s.Close()
		next := s.Receive(nil)
		for i := uint8(0); i < rounds%4; i++ { // no method can have finished by then
			next = s.Receive(p.Receive(next.Send).Send)
		}
		assert.NotEqual(t, Succeeded, p.Receive(request).Outcome)
		assert.NotEqual(t, Succeeded, s.Receive(response).Outcome)
	})
}

// FuzzInside sends the fuzzer's messages through a real tunnel, from each end. It knows no password.
func FuzzInside(f *testing.F) {
	challenge := Packet{Code: CodeRequest, Type: TypeMSCHAPv2,
		Data: mschapPacket{opChallenge, 1, []byte("\x100123456789abcdef")}.bytes()}
	identity := Packet{Code: CodeResponse, Type: TypeIdentity, Data: []byte(ana)}
	response := Packet{Code: CodeResponse, Type: TypeMSCHAPv2,
		Data: mschapPacket{opResponse, 1, bytes.Repeat([]byte{49}, 60)}.bytes()}
	for which := range uint8(len(flavours)) {
		for _, p := range [][2]Packet{{challenge, challenge}, {identity, response}} {
			f.Add(which, p[0].Bytes(), p[1].Bytes())
			f.Add(which, peapBytes(0, p[0]), peapBytes(0, p[1]))
			f.Add(which, avp(avpEAP, p[0].Bytes()), avp(avpEAP, p[1].Bytes()))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, first, second []byte) {
		flavour := flavours[int(which)%(len(flavours)-1)]
		speak := func(tunnel *tunnel) error {
			_, _ = tunnel.exchange(first)
			_, err := tunnel.exchange(second)
			return err
		}
		peer := against(flavour.config(), func(s *Server) error { return speak(&s.tunnel) })
		assert.False(t, peer.Outcome == Succeeded && bytes.HasSuffix([]byte(flavour.phase2), []byte("MSCHAPV2")))

		p, s := NewPeer(flavour.config()), NewServer(serverConfig())
		p.method = &peerMethod{kind: flavour.method, config: &p.config, journal: &p.journal}
		p.method.coroutine = newCoroutine(func(_ Packet, swap swap) error {
			m := p.method
			m.link = link{swap: swap, method: m.kind, size: defaultFragment}
			if m.kind == TypePEAP {
				_ = m.choosePEAPVersion(1)
			}
			if err := m.handshake(); err != nil {
				return err
			}
			if m.kind == TypePEAP {
				_, _ = m.tunnel.exchange(nil)
			}
			_ = speak(&m.tunnel)
			return m.acknowledge()
		})
		s.config.Methods = []Type{flavour.method}
		_, server := run(p, s, identity.Bytes())
		assert.Contains(t, server.log, "TLS done")
		assert.NotEqual(t, Succeeded, server.Outcome)
	})
}
