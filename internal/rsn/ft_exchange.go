package rsn

import (
	"crypto/hmac"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// The places of the two signed frames in a fast transition, which go into their MICs (13.8.4 and 13.8.5).
const (
	sequenceRequest  = 5
	sequenceResponse = 6
)

// exchange is what both sides of a fast transition know once its Authentication frames have crossed.
type exchange struct {
	domain         frame.MobilityDomain
	r0Holder       string
	r1Holder       dot11.MAC
	anonce, snonce Nonce
	key            R1Key
}

// element returns the fields that each later Fast BSS Transition element repeats.
func (x *exchange) element() frame.FastTransition {
	return frame.FastTransition{ANonce: x.anonce, SNonce: x.snonce, R0KH: x.r0Holder, R1KH: x.r1Holder}
}

// seal returns the elements of a reassociation frame. own has the sender's RSN and RSN Extension elements.
// The latter goes only to a peer that has shown one, as an older peer would leave it out of the MIC.
func (x *exchange) seal(t *terms, sequence byte, fte frame.FastTransition, own, peer frame.Elements) frame.Elements {
	extension := own.Get(frame.IDRSNX)
	fte.RSNXEUsed = extension != nil
	if peer.Get(frame.IDRSNX) == nil {
		extension = nil
	}
	fte.Protected = protectedCount(frame.Elements(extension))
	es := append(naming(own, x.key.Name).WithMobilityDomain(x.domain).WithFastTransition(fte), extension...)
	copy(es.Get(frame.IDFastTransition)[frame.TransitionMICAt:], x.mic(t, sequence, es))
	return es
}

// open checks the elements of a reassociation frame. Its errors are of type [*Refusal].
func (x *exchange) open(t *terms, sequence byte, es frame.Elements) (frame.FastTransition, error) {
	fte, err := es.FastTransition()
	domain, hasDomain := es.MobilityDomain()
	switch {
	case es.Get(frame.IDRSN) == nil:
		return fte, &Refusal{dot11.StatusUnspecified, "no RSN element"}
	case !names(es, x.key.Name):
		return fte, &Refusal{dot11.StatusInvalidPMKID, "no matching PMKR1Name in the RSN element"}
	case !hasDomain || domain.ID != x.domain.ID:
		return fte, errDomain()
	case err != nil:
		return fte, &Refusal{dot11.StatusInvalidFTE, "no valid Fast BSS Transition element"}
	case fte.SNonce != x.snonce || fte.ANonce != x.anonce:
		return fte, &Refusal{dot11.StatusInvalidFTE, "the nonces differ from the authentication's"}
	case fte.R0KH != x.r0Holder || fte.R1KH != x.r1Holder:
		return fte, &Refusal{dot11.StatusInvalidFTE, "the key holders differ from the authentication's"}
	case fte.Protected != protectedCount(es):
		return fte, &Refusal{dot11.StatusUnspecified, "unexpected element count in MIC Control"}
	case !hmac.Equal(fte.MIC[:], x.mic(t, sequence, es)):
		return fte, &Refusal{dot11.StatusInvalidFTE, "invalid MIC in the Fast BSS Transition element"}
	}
	return fte, nil
}

func errDomain() error {
	return &Refusal{dot11.StatusInvalidMDE, "the Mobility Domain element is missing or names another domain"}
}

func protectedCount(es frame.Elements) uint8 {
	if es.Get(frame.IDRSNX) != nil {
		return 4
	}
	return 3
}

// mic needs es to have a whole Fast BSS Transition element.
func (x *exchange) mic(t *terms, sequence byte, es frame.Elements) []byte {
	const micLen = len(frame.FastTransition{}.MIC)
	fte := slices.Clone(es.Get(frame.IDFastTransition))
	clear(fte[frame.TransitionMICAt:][:micLen])
	message := slices.Concat(t.Station[:], t.AP[:], []byte{sequence},
		es.Get(frame.IDRSN), es.Get(frame.IDMobilityDomain), fte, es.Get(frame.IDRSNX))
	return t.mic(x.ptk(t).KCK, message)[:micLen]
}

func (x *exchange) ptk(t *terms) PTK { return x.key.ptk(t, x.anonce, x.snonce) }

// wrapGroupKey pads a key that is too short to wrap, as WEP's are.
func wrapGroupKey(kek []byte, key *GroupKey) frame.WrappedKey {
	plain := make([]byte, max(2*wordLen, (len(key.Key)+wordLen-1)/wordLen*wordLen))
	copy(plain, append(slices.Clip(key.Key), paddingStart))
	return frame.WrappedKey{ID: uint16(key.ID), Length: uint8(len(key.Key)), PN: key.PN, Wrapped: wrap(kek, plain)}
}

// unwrapGroupKey returns nil for a key that is absent or damaged.
func unwrapGroupKey(kek []byte, key frame.WrappedKey) *GroupKey {
	plain, ok := unwrap(kek, key.Wrapped)
	if !ok || int(key.Length) > len(plain) || key.ID > 0xff {
		return nil
	}
	return &GroupKey{ID: uint8(key.ID), Key: plain[:key.Length], PN: key.PN}
}
