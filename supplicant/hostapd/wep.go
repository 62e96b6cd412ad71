package hostapd

import (
	"bytes"
	"fmt"
	"io"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

const challengeLen = 128

// installWEPKeys follows hostapd_setup_encryption. The same keys serve every station, and broadcasts.
func (b *bss) installWEPKeys() error {
	// The driver sends with the key that it got last.
	for i := range uint8(len(b.config.WEPKeys)) {
		index := (b.config.WEPDefaultKey + 1 + i) % uint8(len(b.config.WEPKeys))
		data := b.config.WEPKeys[index]
		if suite, ok := crypt.WEPCipher(data); ok {
			err := b.driver.SetKey(Key{Index: index, Suite: suite, Data: data})
			if err != nil {
				return fmt.Errorf("could not install WEP key %d: %w", index, err)
			}
		}
	}
	return nil
}

// authSharedKey follows auth_shared_key. The kernel has decrypted frame 3, and drops one under a wrong key.
func (b *bss) authSharedKey(s *station, request frame.Auth, encrypted bool) frame.Auth {
	reply := frame.Auth{Algorithm: dot11.AuthSharedKey, Transaction: request.Transaction + 1}
	if request.Transaction == 1 {
		reply.Data, reply.Status = b.challenge(s)
		b.proc.Trace(pointSharedKey, "%s is challenged", s.addr)
		return reply
	}
	answer, _ := frame.Elements(request.Data).Find(frame.IDChallenge)
	if !encrypted || s.challenge == nil || !bytes.Equal(answer, s.challenge) {
		reply.Status = dot11.StatusChallengeFail
	} else {
		s.challenge = nil
		b.authenticated(s)
	}
	b.proc.Trace(pointSharedKey, "%s: %s", s.addr, outcome(reply.Status))
	return reply
}

// challenge stays the same until it is answered, since the station may ask twice before it hears the first reply.
func (b *bss) challenge(s *station) (frame.Elements, dot11.Status) {
	if s.challenge == nil {
		text := make([]byte, challengeLen)
		_, err := io.ReadFull(b.proc.Entropy(), text)
		if !b.succeeded("draw a challenge", err) {
			return nil, dot11.StatusUnspecified
		}
		s.challenge = text
	}
	return frame.Elements{}.With(frame.IDChallenge, s.challenge...), dot11.StatusSuccess
}
