package rsn

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn/rsntest"
)

// replay puts each of our sides in the place of a stock program, with that program's nonces.
type replay struct {
	*testing.T
	rsntest.Recording
	messages         [][]byte // the EAPOL-Key frames still to come
	tks              [][]byte // likewise the keys
	anonces, snonces bytes.Buffer
	gtk, igtk        *GroupKey
}

func newReplay(t *testing.T, suite string) *replay {
	r := &replay{T: t, Recording: rsntest.Load(t, suite)}
	for _, packet := range r.EAPOL() {
		if must(ParsePacket(packet)).Type == PacketKey {
			r.messages = append(r.messages, packet)
		}
	}
	r.tks = r.Keys["TK"]
	return r
}

func (r *replay) groupKeys() (gtk, igtk *GroupKey) { return r.gtk, r.igtk }

// association reads the first request of a kind, and its response.
func (r *replay) association(requestKind, responseKind frame.Kind) Association {
	f := r.Of(requestKind)[0]
	request := must(frame.ParseAssocRequest(requestKind, f.Body)).Elements
	chosen := must(request.RSN())
	a := Association{
		AKM: chosen.AKMs[0], AP: f.Addr1, Station: f.Addr2, SSID: rsntest.SSID, MFP: chosen.MFPCapable(),
		StationElements: request, ResponseElements: must(frame.ParseAssocResponse(r.Of(responseKind)[0].Body)).Elements,
	}
	for _, beacon := range r.Of(frame.KindBeacon) {
		if beacon.Addr2 == a.AP {
			a.APElements = must(frame.ParseBeacon(beacon.Body)).Elements
		}
	}
	return a
}

// first returns the first association, with its master key.
func (r *replay) first() Association {
	a := r.association(frame.KindAssocRequest, frame.KindAssocResponse)
	switch suite := SuiteOf(a.AKM); suite.Source {
	case FromEAP:
		var err error
		a.PMK, a.PMKID, err = suite.FromMSK(r.Keys["MSK"][0], a.AP, a.Station)
		require.NoError(r, err)
	case FromSAE:
		a.PMK = PMK(r.Keys["PMK"][0])
	default:
		a.PMK = PSK(rsntest.Passphrase, rsntest.SSID)
	}
	return a
}

func (r *replay) nextTK() (tk []byte) {
	tk, r.tks = r.tks[0], r.tks[1:]
	return tk
}

// fourWay replays the next handshake. The stock station's frames must be ours byte for byte.
func (r *replay) fourWay(station *Supplicant, ap *Authenticator) {
	m, tk := r.messages[:4], r.nextTK()
	r.messages = r.messages[4:]
	first, second, third := must(ParseKeyFrame(m[0])), must(ParseKeyFrame(m[1])), must(ParseKeyFrame(m[2]))
	r.anonces.Write(first.Nonce[:])
	r.snonces.Write(second.Nonce[:])

	answer := must(station.Receive(m[0]))
	if answer.Encrypt { // version 2.10 does not yet set the Secure bit when it renews a key, as 12.7.6.3 asks
		second.Info |= InfoSecure
	}
	require.Equal(r, station.assoc.sign(&second, station.assoc.derive(first.Nonce, second.Nonce).KCK), answer.Send)
	step := must(station.Receive(m[2]))
	assert.Equal(r, m[3], step.Send)
	assert.Equal(r, tk, step.TK)

	want := must(rsnDialect{}.get(&third, aesWrapper{}, station.ptk.KEK))
	r.gtk, r.igtk = want.GTK, want.IGTK
	must(ap.Start())
	ours := must(ParseKeyFrame(must(ap.Receive(m[1])).Send))
	got := must(rsnDialect{}.get(&ours, aesWrapper{}, station.ptk.KEK))
	assert.Equal(r, third.Info, ours.Info)
	assert.Equal(r, want, got)
	assert.Equal(r, tk, must(ap.Receive(m[3])).TK)
}

func TestEnterpriseHandshakesMatchStockPrograms(t *testing.T) {
	for _, suite := range []string{"WPA-EAP", "WPA-EAP-SHA256"} {
		t.Run(suite, func(t *testing.T) {
			r := newReplay(t, suite)
			a := r.first()
			assert.Equal(t, suite, SuiteOf(a.AKM).Name)
			message1 := must(ParseKeyFrame(r.messages[0]))
			named, ok := message1.PMKID()
			assert.True(t, ok)
			assert.Equal(t, named, a.PMKID)

			station, ap := NewSupplicant(a, &r.snonces), NewAuthenticator(a, r.groupKeys, &r.anonces)
			r.fourWay(station, ap)
			r.fourWay(station, ap)
		})
	}
}

func security(es frame.Elements) (kept frame.Elements) {
	for _, id := range []frame.ElementID{frame.IDRSN, frame.IDMobilityDomain, frame.IDFastTransition, frame.IDRSNX} {
		kept = append(kept, es.Get(id)...)
	}
	return kept
}

func memberOf(a Association) Member {
	domain, _ := a.APElements.MobilityDomain()
	return Member{Domain: domain, R0KH: "ap" + string('0'+rune(a.AP[4])), R1KH: a.AP}
}

func (r *replay) fastAuthentication() (request, response frame.Elements) {
	var both []frame.Elements
	for _, f := range r.Of(frame.KindAuth) {
		if auth := must(frame.ParseAuth(f.Body)); auth.Algorithm == dot11.AuthFT {
			both = append(both, auth.Data)
		}
	}
	require.Len(r, both, 2)
	return both[0], both[1]
}

func TestFastTransitionsMatchStockPrograms(t *testing.T) {
	for _, suite := range []string{"FT-PSK", "FT-SAE", "FT-EAP"} {
		t.Run(suite, func(t *testing.T) {
			r := newReplay(t, suite)
			home := r.first()
			assert.Equal(t, suite, SuiteOf(home.AKM).Name)
			assert.Equal(t, security(home.ResponseElements).Without(frame.IDRSNX),
				must(memberOf(home).Admit(home.StationElements)))
			r.fourWay(NewSupplicant(home, &r.snonces), NewAuthenticator(home, r.groupKeys, &r.anonces))
			root := must(home.R0())

			away, tk := r.association(frame.KindReassocRequest, frame.KindReassocResponse), r.nextTK()
			request, response := r.fastAuthentication()
			nonces := must(response.FastTransition())
			r.anonces.Write(nonces.ANonce[:])
			r.snonces.Write(nonces.SNonce[:])

			target := away
			target.StationElements, target.ResponseElements = home.StationElements, nil
			transition := must(NewTransition(root, target, &r.snonces))
			assert.Equal(t, security(request), transition.AuthElements())
			assert.Equal(t, security(away.StationElements), must(transition.Authenticated(response)))
			station, step, err := transition.Reassociated(away.ResponseElements)
			require.NoError(t, err)
			assert.Equal(t, tk, step.TK)
			assert.Equal(t, away.MFP, step.IGTK != nil)
			r.gtk, r.igtk = step.GTK, step.IGTK

			arrival := must(memberOf(away).Arrive(away.Station, request, away.APElements))
			assert.Equal(t, response, must(arrival.Accept(root.R1(away.AP), &r.anonces)))
			welcome := must(arrival.Reassociate(away, r.groupKeys, &r.anonces))
			assert.Equal(t, security(away.ResponseElements), welcome.Elements)
			assert.Equal(t, tk, welcome.TK)

			r.fourWay(station, welcome.Keys)
		})
	}
}
