package rsn

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

var allAKMs = []dot11.AKM{
	dot11.AKMPSK, dot11.AKMPSKSHA256, dot11.AKMSAE, dot11.AKMOWE, dot11.AKM8021X, dot11.AKM8021XSHA256,
	dot11.AKMFTPSK, dot11.AKMFTSAE, dot11.AKMFT8021X,
}

var testDomain = frame.MobilityDomain{ID: frame.DomainID{0xa1, 0xb2}}

// pair is both ends of one association.
type pair struct {
	ap         *Authenticator
	station    *Supplicant
	generation byte // of the group keys
}

func newPair(akm dot11.AKM) *pair {
	return pairFor(Association{AKM: akm, Pairwise: dot11.CipherCCMP, Group: dot11.CipherCCMP, MFP: true})
}

// pairFor completes an association that names only its suites.
func pairFor(assoc Association) *pair {
	choice := frame.RSN{Group: assoc.Group, Pairwise: []dot11.Cipher{assoc.Pairwise}, AKMs: []dot11.AKM{assoc.AKM}}
	if assoc.MFP {
		choice.Capabilities = frame.RSNMFPCapable
	}
	es := frame.Elements{}.WithRSN(choice)
	if assoc.Protocol == WPA {
		es = frame.Elements{}.WithWPA(choice)
	}
	assoc.PMK, assoc.AP, assoc.Station = PMK{1}, dot11.MAC{2, 5: 1}, dot11.MAC{2, 5: 2}
	if SuiteOf(assoc.AKM).FT {
		es = es.WithMobilityDomain(testDomain)
		assoc.SSID, assoc.ResponseElements = "Lab", must(Member{testDomain, "home", assoc.AP}.Admit(es))
	}
	assoc.APElements, assoc.StationElements = es.WithRSNX(frame.RSNXHashToElement), es
	p := &pair{station: NewSupplicant(assoc, rand.NewChaCha8([32]byte{1}))}
	p.ap = NewAuthenticator(assoc, p.groupKeys, rand.NewChaCha8([32]byte{2}))
	return p
}

func (p *pair) groupKeys() (gtk, igtk *GroupKey) {
	key := append(make([]byte, crypt.KeyLen(p.ap.assoc.Group)-2), 'g', p.generation)
	return &GroupKey{ID: 1 + p.generation%2, Key: key, PN: 0x010203040506},
		&GroupKey{ID: 4 + p.generation%2, Key: append(make([]byte, 14), 'i', p.generation), PN: 7}
}

// fourWay runs a handshake and returns each side's steps, in order.
func (p *pair) fourWay() (steps [5]Step) {
	steps[0] = must(p.ap.Start())
	for i, receive := range []func([]byte) (Step, error){p.station.Receive, p.ap.Receive, p.station.Receive, p.ap.Receive} {
		steps[i+1] = must(receive(steps[i].Send))
	}
	return steps
}

func assertNoKeys(t assert.TestingT, step Step) {
	assert.Nil(t, step.TK)
	assert.Nil(t, step.GTK)
	assert.Nil(t, step.IGTK)
}

func requireFailure(t *testing.T, err error, reason dot11.Reason) {
	t.Helper()
	var failure *Failure
	require.ErrorAs(t, err, &failure)
	assert.Equal(t, reason, failure.Reason)
}

func TestHandshakesAgreeOnKeys(t *testing.T) {
	for _, akm := range allAKMs {
		t.Run(fmt.Sprintf("%x", akm), func(t *testing.T) {
			p := newPair(akm)
			first := p.fourWay()
			gtk, igtk := p.groupKeys()
			assert.Len(t, first[3].TK, 16)
			assert.Equal(t, first[3].TK, first[4].TK)
			assert.Equal(t, []*GroupKey{gtk, igtk}, []*GroupKey{first[3].GTK, first[3].IGTK})
			assert.True(t, first[3].Complete && first[4].Complete)
			assert.False(t, first[3].Encrypt, "the access point has no key until message 4")
			assert.NotContains(t, string(first[2].Send), string(gtk.Key))

			p.generation++
			gtk, _ = p.groupKeys()
			group := must(p.station.Receive(p.ap.RekeyGroup().Send))
			assert.Equal(t, gtk, group.GTK)
			assert.True(t, must(p.ap.Receive(group.Send)).Complete)

			second := p.fourWay()
			assert.Equal(t, second[3].TK, second[4].TK)
			assert.NotEqual(t, first[3].TK, second[3].TK)
			assert.Nil(t, second[3].GTK, "the group key is installed already")
			assert.True(t, second[0].Encrypt && second[3].Encrypt)
		})
	}
}

func TestWrongPassphraseTimesOutAfterFourAttempts(t *testing.T) {
	p := newPair(dot11.AKMPSK)
	p.station.assoc.PMK = PMK{9}
	step, err := p.ap.Start()
	attempts := 0
	for ; err == nil; step, err = p.ap.Timeout() {
		attempts++
		answer, refusal := p.ap.Receive(must(p.station.Receive(step.Send)).Send)
		require.ErrorIs(t, refusal, ErrMIC)
		assert.Equal(t, Step{Received: Message2}, answer)
	}
	assert.Equal(t, 4, attempts)
	requireFailure(t, err, dot11.Reason4WayTimeout)
}

func TestRetransmissionsAreAnsweredButInstallNothing(t *testing.T) {
	p := newPair(dot11.AKMPSK)
	message3 := must(p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send))
	installed := must(p.station.Receive(message3.Send)) // its message 4 is lost
	again := must(p.station.Receive(must(p.ap.Timeout()).Send))
	assertNoKeys(t, again)
	assert.False(t, again.Encrypt)
	assert.Equal(t, installed.TK, must(p.ap.Receive(again.Send)).TK)

	p.generation++
	require.NotNil(t, must(p.station.Receive(p.ap.RekeyGroup().Send)).GTK)
	for range maxAttempts - 1 {
		again = must(p.station.Receive(must(p.ap.Timeout()).Send))
		assert.Equal(t, GroupMessage2, again.Sent)
		assertNoKeys(t, again)
	}
	_, err := p.ap.Timeout()
	requireFailure(t, err, dot11.ReasonGroupKeyTimeout)
}

func TestChangedElementsExposeADowngrade(t *testing.T) {
	p := newPair(dot11.AKMSAE)
	p.station.assoc.APElements = p.station.assoc.StationElements // a beacon without the RSNX element
	message3 := must(p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send))
	step, err := p.station.Receive(message3.Send)
	requireFailure(t, err, dot11.ReasonElementIn4WayDiffer)
	assertNoKeys(t, step)

	p = newPair(dot11.AKMSAE)
	p.ap.assoc.StationElements = p.ap.assoc.APElements
	_, err = p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send)
	requireFailure(t, err, dot11.ReasonPrevAuthNotValid)
}

func TestForgedMessage1DoesNotSpoilTheHandshake(t *testing.T) {
	p := newPair(dot11.AKMPSK)
	message3 := must(p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send))
	forged := KeyFrame{Info: InfoPairwise | InfoAck | 2, Replay: math.MaxUint64, Nonce: Nonce{6}}
	assertNoKeys(t, must(p.station.Receive(forged.Bytes())))
	assert.NotNil(t, must(p.station.Receive(message3.Send)).TK)
}

func TestNoChangedBitGetsPastTheMIC(t *testing.T) {
	for _, assoc := range everyKind() {
		p := pairFor(assoc)
		packet := must(p.station.Receive(must(p.ap.Start()).Send)).Send
		for _, receive := range []func([]byte) (Step, error){p.ap.Receive, p.station.Receive, p.ap.Receive} {
			for bit := range 8 * len(packet) {
				changed := bytes.Clone(packet)
				changed[bit/8] ^= 1 << (bit % 8)
				// Without its MIC bit, message 3 is a message 1, which anyone may send.
				step, err := receive(changed)
				require.True(t, err != nil || step.Received == Message1, "bit %d", bit)
				assertNoKeys(t, step)
			}
			packet = must(receive(packet)).Send
		}
		assert.False(t, p.ap.Waiting())
	}
}

func TestAnOldAnswerDoesNotCompleteANewHandshake(t *testing.T) {
	p := newPair(dot11.AKMPSK)
	p.fourWay()
	old := must(p.station.Receive(p.ap.RekeyGroup().Send)).Send
	must(p.ap.Receive(old))
	p.generation++
	p.ap.RekeyGroup()
	_, err := p.ap.Receive(old)
	assert.ErrorIs(t, err, ErrReplay)
	assert.True(t, p.ap.Waiting())
}

func TestRequestsCountOnce(t *testing.T) {
	p := newPair(dot11.AKMPSK)
	_, err := p.station.RequestRekey(true)
	require.ErrorIs(t, err, ErrUnexpected)
	p.fourWay()
	request := must(p.station.RequestRekey(false)).Send
	assert.True(t, must(p.ap.Receive(request)).GroupRekeyRequested)
	assert.Equal(t, Message1, must(p.ap.Receive(must(p.station.RequestRekey(true)).Send)).Sent)

	p.station.requests = math.MaxUint64
	for _, stale := range [][]byte{must(p.station.RequestRekey(false)).Send, request} {
		_, err = p.ap.Receive(stale)
		assert.ErrorIs(t, err, ErrReplay)
	}
}

func TestGroupKeysThatChangeDuringMessage3AreSentAgain(t *testing.T) {
	p := newPair(dot11.AKMPSK)
	message3 := must(p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send))
	p.generation++
	assert.Nil(t, p.ap.RekeyGroup().Send)
	must(p.ap.Receive(must(p.station.Receive(message3.Send)).Send))
	assert.True(t, p.ap.GroupKeysStale())
}

// Every packet ever sent may arrive at either side, at any time and any number of times.
func TestNoOrderOfPacketsInstallsAKeyTwice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := pairFor(rapid.SampledFrom(everyKind()).Draw(t, "association"))
		var air [][]byte
		installed := map[string]bool{}
		take := func(side string, step Step) {
			if step.Send != nil {
				air = append(air, step.Send)
			}
			keys := [][]byte{step.TK}
			for _, key := range []*GroupKey{step.GTK, step.IGTK} {
				if key != nil {
					keys = append(keys, key.Key)
				}
			}
			for _, key := range keys {
				require.False(t, key != nil && installed[side+string(key)], "%s installs %x again", side, key)
				installed[side+string(key)] = true
			}
			if side == "ap" && step.TK != nil {
				theirs := forStation(p.ap.assoc.Pairwise, step.TK)
				require.True(t, installed["station"+string(theirs)], "the station never had this key")
			}
		}
		deliver := func(packet []byte) {
			step, _ := p.station.Receive(packet)
			take("station", step)
			step, _ = p.ap.Receive(packet)
			take("ap", step)
		}
		take("ap", must(p.ap.Start()))
		t.Repeat(map[string]func(*rapid.T){
			"progress": func(t *rapid.T) {
				for range rapid.IntRange(1, 4).Draw(t, "packets") {
					deliver(air[len(air)-1])
				}
			},
			"replay":  func(t *rapid.T) { deliver(rapid.SampledFrom(air).Draw(t, "packet")) },
			"timeout": func(*rapid.T) { step, _ := p.ap.Timeout(); take("ap", step) },
			"rekey":   func(*rapid.T) { take("ap", must(p.ap.Start())) },
			"group":   func(*rapid.T) { p.generation++; take("ap", p.ap.RekeyGroup()) },
		})
	})
}

func TestKeyFramesAndKeyDataRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := rapid.Make[KeyFrame]().Draw(t, "frame")
		f.Protocol %= 2
		require.Equal(t, f, must(ParseKeyFrame(append(f.Bytes(), 0, 0))))

		key := rapid.SliceOfN(rapid.Byte(), 16, 32)
		data := KeyData{
			RSNE:  frame.Element(frame.Elements{}.With(frame.IDRSN, key.Draw(t, "rsn")...)),
			PMKID: rapid.Make[*frame.PMKID]().Draw(t, "pmkid"),
			GTK:   &GroupKey{ID: rapid.Uint8Range(1, 3).Draw(t, "id"), Key: key.Draw(t, "gtk")},
			IGTK:  &GroupKey{ID: 4, Key: key.Draw(t, "igtk"), PN: rapid.Uint64Max(1<<48-1).Draw(t, "pn")},
		}
		w := rapid.SampledFrom([]keyWrapper{aesWrapper{}, rc4Wrapper{}}).Draw(t, "wrapper")
		rsnDialect{}.put(&f, w, make([]byte, 16), data)
		require.Equal(t, data, must(rsnDialect{}.get(&f, w, make([]byte, 16))))
	})
}

// The seeds are of an association with another master key, so no mutation of them is genuine.
func FuzzEAPOL(f *testing.F) {
	kinds := everyKind()
	for i, assoc := range kinds {
		other := pairFor(assoc)
		other.ap.SetPMK(PMK{9}, frame.PMKID{})
		other.station.SetPMK(PMK{9}, frame.PMKID{})
		for _, step := range other.fourWay() {
			f.Add(uint8(i), step.Send)
		}
		f.Add(uint8(i), other.ap.RekeyGroup().Send)
	}
	f.Fuzz(func(t *testing.T, kind uint8, packet []byte) {
		if parsed, err := ParseKeyFrame(packet); err == nil {
			require.True(t, bytes.HasPrefix(packet, parsed.Bytes()))
		}
		p := pairFor(kinds[int(kind)%len(kinds)])
		genuine := must(p.ap.Start())
		for _, receive := range []func([]byte) (Step, error){p.station.Receive, p.ap.Receive, p.station.Receive, p.ap.Receive} {
			step, _ := receive(packet)
			assertNoKeys(t, step)
			genuine = must(receive(genuine.Send))
		}
		require.True(t, genuine.Complete)
	})
}

func FuzzKeyData(f *testing.F) {
	gtk, igtk := newPair(dot11.AKMPSK).groupKeys()
	f.Add(KeyData{PMKID: &frame.PMKID{1}, GTK: gtk, IGTK: igtk}.Bytes())
	f.Fuzz(func(t *testing.T, b []byte) {
		if data, err := ParseKeyData(b); err == nil {
			require.Equal(t, data, must(ParseKeyData(data.Bytes())))
		}
	})
}
