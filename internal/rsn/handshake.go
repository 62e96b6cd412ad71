package rsn

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// Why a frame is dropped. The handshake is as it was, and may still succeed.
var (
	ErrUnexpected = errors.New("unexpected EAPOL-Key frame")
	ErrReplay     = errors.New("EAPOL-Key frame with a stale replay counter")
	ErrMIC        = errors.New("EAPOL-Key frame with an invalid MIC")
)

// Failure is an error that ends the association.
type Failure struct {
	Reason dot11.Reason // to deauthenticate with
	Cause  string
}

func (f *Failure) Error() string { return f.Cause }

// Refusal is an error that an access point answers with a status code.
type Refusal struct {
	Status dot11.Status
	Cause  string
}

func (r *Refusal) Error() string { return r.Cause }

// Association is what both sides have agreed before the 4-way handshake.
type Association struct {
	Protocol Protocol
	AKM      dot11.AKM // one that [Supports] accepts
	// The ciphers. Zero stands for CCMP.
	Pairwise, Group dot11.Cipher

	PMK     PMK
	PMKID   frame.PMKID // zero with a pre-shared key; the authenticator names it in message 1
	AP      dot11.MAC
	Station dot11.MAC
	// The elements of the beacon or probe response, and of the association request.
	// Each side repeats its security elements under the MIC, which exposes a downgrade.
	APElements      frame.Elements
	StationElements frame.Elements
	// MFP is true if both sides can protect management frames.
	MFP bool

	// The rest is for the suites of 802.11r. ResponseElements are those of the association
	// response, which name the mobility domain and the key holders.
	SSID             dot11.SSID
	ResponseElements frame.Elements
	// KeyLifetime is what the authenticator announces for the PMK-R0. Zero means [R0KeyLifetime].
	KeyLifetime time.Duration
}

// Step is what to do next, in the order of its fields.
type Step struct {
	// Received is the message that led to the step, if one did.
	Received Message

	// Send is an EAPOL packet for the peer, or nil; Sent tells which message it is.
	Send []byte
	Sent Message
	// Encrypt is false while the peer may not have a pairwise key yet.
	Encrypt bool

	// Keys to install, or nil. A key is never handed out twice. TKIP's
	// have Michael's key for sending before that for receiving, as nl80211 wants.
	TK   []byte
	GTK  *GroupKey
	IGTK *GroupKey

	// Complete is true when a handshake has just succeeded.
	Complete bool
	// GroupRekeyRequested is true when a station asks the authenticator for new group keys.
	GroupRekeyRequested bool
	// MichaelFailure is true when a station reports a forged TKIP packet: see [MichaelGuard].
	MichaelFailure bool
}

// terms is an association, with the algorithms that follow from it.
type terms struct {
	Association
	*Suite
	dialect
	hierarchy
}

func newTerms(a Association) terms {
	a.Pairwise = cmp.Or(a.Pairwise, dot11.CipherCCMP)
	a.Group = cmp.Or(a.Group, dot11.CipherCCMP)
	t := terms{a, suiteOf(a.AKM, a.Pairwise), dialects[a.Protocol], flatHierarchy{}}
	if t.FT {
		t.useR1(a.firstR1())
	}
	return t
}

// setPMK starts over from another master key.
func (t *terms) setPMK(pmk PMK, id frame.PMKID) {
	t.PMK, t.PMKID = pmk, id
	*t = newTerms(t.Association)
}

// hierarchy is the way from the master key to the keys of one association.
type hierarchy interface {
	ptk(t *terms, anonce, snonce Nonce) PTK
}

// flatHierarchy takes one step (12.7.1.3).
type flatHierarchy struct{}

func (flatHierarchy) ptk(t *terms, anonce, snonce Nonce) PTK {
	return DerivePTK(t.AKM, t.Pairwise, t.PMK, t.AP, t.Station, anonce, snonce)
}

// parse reads a packet and checks its descriptor.
func (t *terms) parse(packet []byte) (KeyFrame, error) {
	f, err := ParseKeyFrame(packet)
	switch version := f.Info & InfoVersion; {
	case err != nil:
		return KeyFrame{}, err
	case f.Protocol != t.Protocol:
		return KeyFrame{}, fmt.Errorf("%w: descriptor type %d", ErrUnexpected, descriptors[f.Protocol])
	case version != t.version:
		return KeyFrame{}, fmt.Errorf("%w: descriptor version %d", ErrUnexpected, version)
	}
	return f, nil
}

func (t *terms) derive(anonce, snonce Nonce) PTK { return t.ptk(t, anonce, snonce) }

func newNonce(random io.Reader) (nonce Nonce, err error) {
	_, err = io.ReadFull(random, nonce[:])
	return nonce, err
}
