package eap

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestThePeerTakesNoEarlySuccess(t *testing.T) {
	for _, f := range flavours {
		config := f.config()
		config.FragmentSize = 100
		_, server := converse(config, serverConfig())
		requests := server.sent[:len(server.sent)-1]
		for heard := range len(requests) + 1 {
			for _, lowerLayer := range []bool{false, true} {
				config.Entropy = f.config().Entropy
				p, id := NewPeer(config), uint8(0)
				for _, request := range requests[:heard] {
					id = p.Receive(request).Send[1]
				}
				step := p.LowerLayerSuccess()
				if !lowerLayer && step.Outcome == Continuing {
					step = p.Receive(Packet{Code: CodeSuccess, ID: id}.Bytes())
				}
				assert.Equal(t, heard == len(requests), step.Outcome == Succeeded, "%v after %d requests", f, heard)
				assert.Equal(t, heard == len(requests), step.MSK != nil)
				p.Close()
			}
		}
	}
}

// against runs a peer against a server that sets up the tunnel as it should, and then follows a script.
func against(config PeerConfig, script func(*Server) error) end {
	s := NewServer(serverConfig())
	s.coroutine = newCoroutine(func(_ Packet, swap swap) error {
		hello, err := s.negotiate(swap)
		if err == nil {
			err = s.handshake(hello, swap)
		}
		if err != nil {
			return err
		}
		s.msk, _ = s.tunnel.export(labelTLS, mskSize)
		return script(s)
	})
	peer, _ := run(NewPeer(config), s, Packet{Code: CodeResponse, Type: TypeIdentity}.Bytes())
	return peer
}

func TestThePeerWantsProofInsideTheTunnel(t *testing.T) {
	v0, v1 := flavour{TypePEAP, "peapver=0", "auth=MSCHAPV2"}, flavour{TypePEAP, "", "auth=MSCHAPV2"}
	mschap := func(s *Server, op byte, body string) error {
		_, err := s.askPEAP(Packet{Type: TypeMSCHAPv2, Data: mschapPacket{op, 1, []byte(body)}.bytes()})
		return err
	}
	const challenge, zeros = "\x100123456789abcdef", "S=0000000000000000000000000000000000000000"
	for name, c := range map[string]struct {
		flavour flavour
		script  func(*Server) error
	}{
		"no inner method in version 0": {v0, func(s *Server) error { return s.endPEAPv0(nil) }},
		"no inner method in version 1": {v1, (*Server).endPEAPv1},
		"no challenge":                 {v0, func(s *Server) error { return mschap(s, opSuccess, zeros) }},
		"no proof": {v0, func(s *Server) error {
			_ = mschap(s, opChallenge, challenge)
			return s.endPEAPv0(nil)
		}},
		"a false proof": {v0, func(s *Server) error {
			_ = mschap(s, opChallenge, challenge)
			return mschap(s, opSuccess, zeros)
		}},
		"no protected result": {v0, func(s *Server) error {
			s.identity = ana
			_, err := s.innerEAP(s.askPEAP)
			return err
		}},
		"a binding to another key": {v0, func(s *Server) error {
			s.identity = ana
			_, _ = s.innerEAP(s.askPEAP)
			return s.endPEAPv0(nil)
		}},
		"no proof in TTLS": {flavour{TypeTTLS, "", "auth=MSCHAPV2"}, func(s *Server) error {
			_, err := s.exchangeAVPs(nil)
			return err
		}},
		"a false proof in TTLS": {flavour{TypeTTLS, "", "auth=MSCHAPV2"}, func(s *Server) error {
			first, _ := s.exchangeAVPs(nil)
			return s.sendAcknowledged(avp(avpMSCHAP2Success,
				slices.Concat(first[avpMSCHAP2Response][:1], []byte(zeros))))
		}},
	} {
		peer := against(c.flavour.config(), c.script)
		require.Equal(t, Failed, peer.Outcome, name)
		assert.Equal(t, Unproven, peer.Failure.Cause, "%s: %v", name, peer.Failure)
	}
}

func TestThePeerGivesNoPlainPasswordUnlessAllowed(t *testing.T) {
	var answer Packet
	against(flavours[0].config(), func(s *Server) (err error) {
		answer, err = s.askPEAP(Packet{Type: TypeGTC, Data: []byte("Password")})
		return err
	})
	assert.Equal(t, TypeNak, answer.Type)
	assert.Equal(t, []byte{byte(TypeMSCHAPv2)}, answer.Data)
}

func TestRetransmissionsStraysAndReauthentication(t *testing.T) {
	p := NewPeer(flavours[0].config())
	defer p.Close()
	var keys [][]byte
	for range 2 {
		s := NewServer(serverConfig())
		request := s.Receive(nil)
		for request.Outcome == Continuing {
			response := p.Receive(request.Send).Send
			assert.Equal(t, response, p.Receive(request.Send).Send)
			strays := []Packet{{Code: CodeFailure, ID: response[1] + 9}, {Code: CodeResponse, Type: TypePEAP}}
			for _, stray := range strays {
				step := p.Receive(stray.Bytes())
				assert.Equal(t, Step{Events: step.Events}, step)
				assert.IsType(t, Discarded(""), step.Events[0])
			}
			request = s.Receive(response)
			assert.Nil(t, s.Receive(response).Send, "the server takes no response twice")
		}
		step := p.Receive(request.Send)
		require.Equal(t, Succeeded, step.Outcome)
		keys = append(keys, step.MSK)
		assert.Equal(t, Continuing, p.Receive(request.Send).Outcome, "there is one outcome")
	}
	assert.NotEqual(t, keys[0], keys[1])
}

func TestNotificationsAreShownAndBounded(t *testing.T) {
	p := NewPeer(flavours[0].config())
	defer p.Close()
	notify := func(id int) Step {
		return p.Receive(Packet{Code: CodeRequest, ID: uint8(id), Type: TypeNotification,
			Data: []byte("hi\x1b")}.Bytes())
	}
	for id := range maxRounds {
		step := notify(id)
		assert.Equal(t, []byte{2, byte(id), 0, 5, 2}, step.Send)
		assert.Equal(t, `CTRL-EVENT-EAP-NOTIFICATION hi\x1b`, step.Events[0].String())
	}
	assert.Equal(t, Failed, notify(maxRounds).Outcome)
}

func TestBadFragmentsEndTheConversation(t *testing.T) {
	for want, data := range map[string][]byte{
		"does not give its message's length": {flagMore, 22},
		"over the limit":                     {flagLength | flagMore, 0, 1, 0, 1, 22},
		"do not add up":                      {flagLength, 0, 0, 0, 1, 22, 3},
		"too short":                          {flagLength, 0},
	} {
		p := NewPeer(flavours[0].config())
		p.Receive(Packet{Code: CodeRequest, ID: 1, Type: TypePEAP, Data: []byte{flagStart}}.Bytes())
		p.Receive(Packet{Code: CodeRequest, ID: 2, Type: TypePEAP, Data: data}.Bytes())
		assert.ErrorContains(t, p.Receive(Packet{Code: CodeFailure, ID: 2}.Bytes()).Failure, want)
	}
}
