package mac80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Fast initial link setup (IEEE 802.11-2020 12.11.2.7) confirms its keys in the
// association frames, and so needs no 4-way handshake. User space runs the
// protocol. The kernel encrypts, because it adds elements of its own.

const filsNonceLen = 16

// clearLen returns the length of the part of a body that FILS leaves readable: up to
// the end of the FILS Session element. It is 0 if there is none.
func clearLen(body []byte, elements frame.Elements) int {
	length := len(body) - len(elements)
	for e := range elements.All() {
		length += len(e)
		if extension, _ := e.Extension(); extension == frame.ExtFILSSession {
			return length
		}
	}
	return 0
}

// sealFILS returns the body of an association request, encrypted if the request has a key.
func (m *managed) sealFILS(request *cfg80211.AssocRequest, fields frame.AssocRequest) ([]byte, error) {
	body := fields.Append(nil)
	if request.FILSKey == nil {
		return body, nil
	}
	at, nonces := clearLen(body, fields.Elements), request.FILSNonces
	siv, err := crypt.NewSIV(request.FILSKey)
	if err != nil || at == 0 || len(nonces) != 2*filsNonceLen {
		return nil, linux.EINVAL
	}
	snonce, anonce := nonces[:filsNonceLen], nonces[filsNonceLen:]
	sealed := siv.Seal(body[at:], m.addr[:], request.BSS.BSSID[:], snonce, anonce, body[:at])
	return append(body[:at], sealed...), nil
}

// openFILS returns an association response in the clear, and whether it is genuine.
func (m *managed) openFILS(request *cfg80211.AssocRequest, f frame.Frame) (frame.Frame, bool) {
	answer, err := frame.ParseAssocResponse(f.Body)
	if err != nil || request.FILSKey == nil || answer.Status != dot11.StatusSuccess {
		return f, true
	}
	at, nonces := clearLen(f.Body, answer.Elements), request.FILSNonces
	siv, _ := crypt.NewSIV(request.FILSKey) // sealFILS has tried it
	snonce, anonce := nonces[:filsNonceLen], nonces[filsNonceLen:]
	rest, genuine := siv.Open(f.Body[at:], f.Addr2[:], m.addr[:], anonce, snonce, f.Body[:at])
	f.Body = slices.Concat(f.Body[:at], rest)
	return f, genuine
}
