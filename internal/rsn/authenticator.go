package rsn

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

const (
	// RetryInterval is how long the authenticator waits for each answer.
	RetryInterval = time.Second
	// maxAttempts is the default of dot11RSNAConfigPairwiseUpdateCount and its group twin in hostapd.
	maxAttempts = 4
)

// GroupKeys returns the keys to hand a station now, with their packet numbers.
// igtk may be nil in a network without management frame protection.
type GroupKeys func() (gtk, igtk *GroupKey)

// Authenticator is an access point's side of the handshakes with one station.
// While it is [Authenticator.Waiting], the caller calls [Authenticator.Timeout]
// if [RetryInterval] passes after the last packet sent.
type Authenticator struct {
	assoc     terms
	groupKeys GroupKeys
	random    io.Reader

	// outstanding is the message that awaits its answer, or empty. It was sent
	// attempts times, with the replay counters that lead up to replay.
	outstanding Message
	attempts    uint64
	replay      uint64

	anonce  Nonce
	pending PTK  // from message 2 until message 4
	ptk     *PTK // nil until the first handshake is complete
	stale   bool // the 4-way handshake does not bring the current group keys
	// nextRequest is the lowest replay counter that the station's next request may have.
	nextRequest uint64
}

// NewAuthenticator returns an idle authenticator.
func NewAuthenticator(assoc Association, groupKeys GroupKeys, random io.Reader) *Authenticator {
	return &Authenticator{assoc: newTerms(assoc), groupKeys: groupKeys, random: random}
}

// SetPMK gives the master key for the next 4-way handshake, as EAP does each time that it
// succeeds. A 4-way handshake under way is abandoned; the keys in use stay.
func (a *Authenticator) SetPMK(pmk PMK, id frame.PMKID) {
	a.assoc.setPMK(pmk, id)
	if a.outstanding == Message1 || a.outstanding == Message3 {
		a.outstanding = ""
	}
}

// Waiting reports whether a handshake is under way.
func (a *Authenticator) Waiting() bool { return a.outstanding != "" }

// Start begins a 4-way handshake: the first, or one that renews the pairwise key.
// It does nothing during another one.
func (a *Authenticator) Start() (step Step, err error) {
	if a.outstanding == Message1 || a.outstanding == Message3 {
		return Step{}, nil
	}
	a.anonce, err = newNonce(a.random)
	if err != nil {
		return Step{}, err
	}
	return a.begin(Message1), nil
}

// RekeyGroup hands the station the current group keys: at once, or as part of
// the 4-way handshake under way, or after it.
func (a *Authenticator) RekeyGroup() Step {
	if a.ptk == nil || a.outstanding == Message1 || a.outstanding == Message3 {
		a.stale = a.outstanding == Message3
		return Step{}
	}
	return a.begin(GroupMessage1)
}

// Timeout repeats the outstanding message, or gives up with a [*Failure].
func (a *Authenticator) Timeout() (Step, error) {
	switch {
	case !a.Waiting():
		return Step{}, nil
	case a.attempts < maxAttempts:
		return a.transmit(), nil
	case a.outstanding == GroupMessage1:
		return Step{}, &Failure{dot11.ReasonGroupKeyTimeout, "the group key handshake timed out"}
	}
	return Step{}, &Failure{dot11.Reason4WayTimeout, "the 4-way handshake timed out"}
}

// Receive handles an EAPOL packet from the station. After a [*Failure] the caller
// deauthenticates it; after any other error it drops the packet. [ErrMIC] with
// Step.Received equal to [Message2] is what a wrong passphrase looks like.
func (a *Authenticator) Receive(packet []byte) (Step, error) {
	f, err := a.assoc.parse(packet)
	if err != nil {
		return Step{}, err
	}
	var step Step
	switch message := f.Message(); {
	case message == Request || message == MichaelReport:
		step, err = a.request(&f)
	case !answers(message, a.outstanding):
		err = ErrUnexpected
	case f.Replay > a.replay || f.Replay <= a.replay-a.attempts:
		err = ErrReplay
	case message == Message2:
		step, err = a.message2(&f)
	case message == Message4:
		step, err = a.message4(&f)
	case !a.assoc.verify(&f, a.ptk.KCK):
		err = ErrMIC
	default:
		a.outstanding, step.Complete = "", true
	}
	step.Received = f.Message()
	return step, err
}

func answers(answer, question Message) bool {
	return question == Message1 && answer == Message2 ||
		question == Message3 && answer == Message4 ||
		question == GroupMessage1 && answer == GroupMessage2
}

// message2 follows 12.7.6.3.
func (a *Authenticator) message2(f *KeyFrame) (Step, error) {
	ptk := a.assoc.derive(a.anonce, f.Nonce)
	if !a.assoc.verify(f, ptk.KCK) {
		return Step{}, ErrMIC
	}
	data, err := ParseKeyData(f.Data)
	if err != nil {
		return Step{}, err
	}
	if !a.assoc.confirms(data, a.assoc.StationElements) {
		const cause = "the security elements in message 2/4 differ from the association request's"
		return Step{}, &Failure{dot11.ReasonPrevAuthNotValid, cause}
	}
	a.pending = ptk
	return a.begin(Message3), nil
}

// message4 follows 12.7.6.5. If the station still lacks the group keys, the caller
// learns it from [Authenticator.GroupKeysStale].
func (a *Authenticator) message4(f *KeyFrame) (Step, error) {
	if !a.assoc.verify(f, a.pending.KCK) {
		return Step{}, ErrMIC
	}
	a.ptk, a.outstanding = new(a.pending), ""
	a.stale = a.stale || !a.assoc.groupKeysInMessage3()
	return Step{TK: bytes.Clone(a.ptk.TK), Complete: true}, nil
}

// GroupKeysStale reports whether the 4-way handshake that just completed may have
// delivered old group keys, or none as in the first WPA, so that [Authenticator.RekeyGroup] is due.
func (a *Authenticator) GroupKeysStale() bool { return a.stale && !a.Waiting() }

func (a *Authenticator) request(f *KeyFrame) (Step, error) {
	switch {
	case a.ptk == nil || f.Info&InfoAck != 0:
		return Step{}, ErrUnexpected
	case f.Replay < a.nextRequest, f.Replay == math.MaxUint64: // the last value would wrap the counter
		return Step{}, ErrReplay
	case !a.assoc.verify(f, a.ptk.KCK):
		return Step{}, ErrMIC
	}
	a.nextRequest = f.Replay + 1
	switch {
	case f.Info&InfoError != 0:
		return a.michaelReport(f)
	case f.Info&InfoPairwise != 0:
		return a.Start()
	}
	return Step{GroupRekeyRequested: true}, nil
}

// michaelReport renews the pairwise key too, as hostapd does. A report about another cipher cannot be true.
func (a *Authenticator) michaelReport(f *KeyFrame) (Step, error) {
	cipher := a.assoc.Group
	if f.Info&InfoPairwise != 0 {
		cipher = a.assoc.Pairwise
	}
	if cipher != dot11.CipherTKIP {
		return Step{}, fmt.Errorf("%w: a Michael failure report, but the key is not TKIP's", ErrUnexpected)
	}
	step, err := a.Start()
	step.MichaelFailure = true
	return step, err
}

func (a *Authenticator) begin(message Message) Step {
	a.outstanding, a.attempts = message, 0
	a.stale = false
	return a.transmit()
}

// transmit builds the outstanding message. Every copy has a new replay counter.
func (a *Authenticator) transmit() Step {
	a.attempts++
	a.replay++
	step := Step{Sent: a.outstanding, Encrypt: a.ptk != nil}
	f := KeyFrame{
		Version: AuthenticatorVersion, Protocol: a.assoc.Protocol, Info: InfoAck | a.assoc.version, Replay: a.replay,
	}
	if a.outstanding != GroupMessage1 {
		f.Info |= InfoPairwise
		f.KeyLength, f.Nonce = uint16(crypt.KeyLen(a.assoc.Pairwise)), a.anonce
	}
	var data KeyData
	ptk := a.ptk
	switch a.outstanding {
	case Message1:
		if a.assoc.PMKID != (frame.PMKID{}) {
			data.PMKID = &a.assoc.PMKID
		}
		f.Data = data.Bytes()
		step.Send = f.Bytes()
		return step
	case Message3:
		f.Info |= InfoInstall
		data, ptk = a.assoc.offer(a.assoc.APElements), &a.pending
		data.WPAE = wpaElement(a.assoc.APElements) // a mixed network vouches for both offers
	default:
	}
	data.GTK, data.IGTK = a.groupKeys()
	if !a.assoc.MFP {
		data.IGTK = nil
	}
	f.Info |= InfoMIC
	a.assoc.put(&f, a.assoc.wrapper, ptk.KEK, data)
	step.Send = a.assoc.sign(&f, ptk.KCK)
	return step
}
