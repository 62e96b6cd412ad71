package rsn

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// roam is both ends of a fast transition from the access point "home".
type roam struct {
	*pair
	assoc      Association
	member     Member
	root       R0Key
	transition *Transition
}

func newRoam() *roam {
	r := &roam{pair: newPair(dot11.AKMFTSAE)}
	r.root = must(r.ap.assoc.R0())
	r.assoc = r.ap.assoc.Association
	r.assoc.AP[5], r.assoc.PMK, r.assoc.ResponseElements = 9, PMK{}, nil
	r.assoc.StationElements = r.assoc.APElements
	r.member = Member{Domain: testDomain, R0KH: "away", R1KH: r.assoc.AP}
	r.begin()
	return r
}

func (r *roam) begin() {
	r.transition = must(NewTransition(r.root, r.assoc, rand.NewChaCha8([32]byte{3})))
}

// authenticate returns the elements of the reassociation request.
func (r *roam) authenticate() (*Arrival, frame.Elements) {
	arrival := must(r.member.Arrive(r.assoc.Station, r.transition.AuthElements(), r.assoc.APElements))
	response := must(arrival.Accept(r.root.R1(r.member.R1KH), rand.NewChaCha8([32]byte{4})))
	return arrival, must(r.transition.Authenticated(response))
}

func (r *roam) reassociate(arrival *Arrival, request frame.Elements) (Welcome, error) {
	assoc := r.assoc
	assoc.StationElements = request
	return arrival.Reassociate(assoc, r.groupKeys, rand.NewChaCha8([32]byte{5}))
}

func requireRefusal(t *testing.T, err error, status dot11.Status) {
	t.Helper()
	var refusal *Refusal
	require.ErrorAs(t, err, &refusal)
	assert.Equal(t, status, refusal.Status, refusal.Cause)
}

func flipped(es frame.Elements, id frame.ElementID, at int) frame.Elements {
	es = slices.Clone(es)
	e := es.Get(id)
	e[(len(e)+at)%len(e)] ^= 1
	return es
}

func TestKeysAreRenewedAfterAFastTransition(t *testing.T) {
	r := newRoam()
	welcome := must(r.reassociate(r.authenticate()))
	station, step, err := r.transition.Reassociated(welcome.Elements)
	require.NoError(t, err)
	gtk, igtk := r.groupKeys()
	assert.Equal(t, Step{TK: welcome.TK, GTK: gtk, IGTK: igtk, Complete: true}, step)

	r.station, r.ap = station, welcome.Keys
	r.generation++
	gtk, _ = r.groupKeys()
	group := must(r.station.Receive(r.ap.RekeyGroup().Send))
	assert.Equal(t, gtk, group.GTK)
	assert.True(t, must(r.ap.Receive(group.Send)).Complete)
	steps := r.fourWay()
	assert.Equal(t, steps[3].TK, steps[4].TK)
	assert.NotEqual(t, welcome.TK, steps[3].TK)
}

func TestRepeatedReassociationInstallsNoKey(t *testing.T) {
	r := newRoam()
	arrival, request := r.authenticate()
	first := must(r.reassociate(arrival, request))
	r.generation++
	second := must(r.reassociate(arrival, request))
	assert.Equal(t, first.Elements, second.Elements)
	assert.Nil(t, second.TK)
	assert.Same(t, first.Keys, second.Keys)

	_, _, err := r.transition.Reassociated(second.Elements)
	require.NoError(t, err)
	_, step, err := r.transition.Reassociated(second.Elements)
	require.Error(t, err)
	assertNoKeys(t, step)
}

func TestFastAuthenticationIsRefusedWithTheRightStatus(t *testing.T) {
	r := newRoam()
	good := r.transition.AuthElements()
	plain := frame.RSN{Group: ccmp, Pairwise: []dot11.Cipher{ccmp}, AKMs: []dot11.AKM{dot11.AKMSAE}}
	plain.PMKIDs = []frame.PMKID{r.root.Name}
	for status, request := range map[dot11.Status]frame.Elements{
		dot11.StatusInvalidMDE:   flipped(good, frame.IDMobilityDomain, 2),
		dot11.StatusInvalidFTE:   good.Without(frame.IDFastTransition),
		dot11.StatusInvalidPMKID: good.Without(frame.IDRSN),
		dot11.StatusInvalidAKM:   good.Without(frame.IDRSN).WithRSN(plain),
	} {
		_, err := r.member.Arrive(r.assoc.Station, request, r.assoc.APElements)
		requireRefusal(t, err, status)
	}
	_, err := r.member.Admit(good.Without(frame.IDMobilityDomain))
	requireRefusal(t, err, dot11.StatusInvalidMDE)

	arrival, random := must(r.member.Arrive(r.assoc.Station, good, r.assoc.APElements)), rand.NewChaCha8([32]byte{})
	_, err = arrival.Accept(arrival.FromPSK(PMK{2}, "Lab"), random)
	requireRefusal(t, err, dot11.StatusInvalidPMKID)
	_, err = arrival.Accept(arrival.FromPSK(PMK{1}, "Lab"), random)
	assert.NoError(t, err)
}

func TestNoByteOfAReassociationCanChange(t *testing.T) {
	r := newRoam()
	arrival, request := r.authenticate()
	for i := range request {
		changed := slices.Clone(request)
		changed[i] ^= 2
		_, err := r.reassociate(arrival, changed)
		require.Error(t, err, "byte %d of the request", i)
	}
	_, err := r.reassociate(arrival, flipped(request, frame.IDFastTransition, frame.TransitionMICAt))
	requireRefusal(t, err, dot11.StatusInvalidFTE)

	response := must(r.reassociate(arrival, request)).Elements
	for i := range response {
		changed := slices.Clone(response)
		changed[i] ^= 2
		_, _, err := r.transition.Reassociated(changed)
		requireFailure(t, err, dot11.ReasonInvalidElement)
	}
}

func TestFastTransitionExposesAForgedBeacon(t *testing.T) {
	forge := func(change func(frame.Elements) frame.Elements, stationHasRSNX bool) *roam {
		r := newRoam()
		if !stationHasRSNX {
			r.assoc.StationElements = r.assoc.StationElements.Without(frame.IDRSNX)
		}
		genuine := r.assoc.APElements
		r.assoc.APElements = change(genuine)
		r.begin()
		r.assoc.APElements = genuine
		return r
	}
	stripped := func(es frame.Elements) frame.Elements { return es.Without(frame.IDRSNX) }
	weakened := func(es frame.Elements) frame.Elements { return flipped(es, frame.IDRSN, -2) }

	r := forge(stripped, true)
	_, err := r.reassociate(r.authenticate())
	require.ErrorContains(t, err, "forged beacon")

	for _, r := range []*roam{forge(stripped, false), forge(weakened, true)} {
		_, _, err = r.transition.Reassociated(must(r.reassociate(r.authenticate())).Elements)
		requireFailure(t, err, dot11.ReasonInvalidElement)
	}

	r = forge(slices.Clone, false)
	response := must(r.reassociate(r.authenticate())).Elements
	assert.Nil(t, response.Get(frame.IDRSNX), "a station that sent none may not know the element")
	_, _, err = r.transition.Reassociated(response)
	assert.NoError(t, err)
}

func TestFirstHandshakeVouchesForTheAssociationResponse(t *testing.T) {
	p := newPair(dot11.AKMFTPSK)
	assoc := p.station.assoc.Association
	assoc.ResponseElements = flipped(assoc.ResponseElements, frame.IDMobilityDomain, -1)
	p.station = NewSupplicant(assoc, rand.NewChaCha8([32]byte{}))
	_, err := p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send)
	requireFailure(t, err, dot11.ReasonPrevAuthNotValid)

	assoc.ResponseElements = assoc.ResponseElements.Without(frame.IDFastTransition)
	_, err = assoc.R0()
	assert.ErrorContains(t, err, "key holders")
}

func TestReauthenticationChangesTheMasterKey(t *testing.T) {
	for _, akm := range []dot11.AKM{dot11.AKM8021X, dot11.AKMFT8021X} {
		p := newPair(akm)
		p.fourWay()
		p.ap.SetPMK(PMK{2}, frame.PMKID{2})
		_, err := p.ap.Receive(must(p.station.Receive(must(p.ap.Start()).Send)).Send)
		require.ErrorIs(t, err, ErrMIC)

		p.ap.SetPMK(PMK{3}, frame.PMKID{3})
		p.station.SetPMK(PMK{3}, frame.PMKID{3})
		steps := p.fourWay()
		assert.Equal(t, steps[3].TK, steps[4].TK)
		assert.True(t, steps[0].Encrypt && steps[4].Complete)
	}
	_, _, err := SuiteOf(dot11.AKMFT8021X).FromMSK(make([]byte, 32), dot11.MAC{}, dot11.MAC{})
	assert.ErrorContains(t, err, "needs 64 bytes")
}

func TestSessionTimeoutEndsACachedKey(t *testing.T) {
	var cache Cache
	cache.AddSession(PMKSA{Peer: dot11.MAC{2}}, time.Second, time.Minute)
	cache.AddSession(PMKSA{Peer: dot11.MAC{4}}, time.Second, 0)
	assert.Len(t, cache.Entries(time.Minute), 2)
	assert.Len(t, cache.Entries(time.Minute+time.Second), 1)
	assert.Empty(t, cache.Entries(PMKLifetime+time.Second))
}

func FuzzPacket(f *testing.F) {
	f.Add(Packet{Version: 1, Type: PacketStart}.Bytes())
	f.Add(append(Packet{Version: 2, Body: []byte{3, 1, 0, 4}}.Bytes(), 0, 0))
	f.Add([]byte{2, 0, 0, 5, 1})
	f.Fuzz(func(t *testing.T, b []byte) {
		if p, err := ParsePacket(b); err == nil {
			require.Equal(t, b[:packetHeaderLen+len(p.Body)], p.Bytes())
		}
	})
}

// FuzzTransition gives each step of both sides the same elements, which are never the ones that it waits for.
func FuzzTransition(f *testing.F) {
	other := newRoam()
	other.root.Key[0]++
	other.begin()
	arrival, request := other.authenticate()
	f.Add([]byte(other.transition.AuthElements()))
	f.Add([]byte(request))
	f.Add([]byte(must(other.reassociate(arrival, request)).Elements))
	f.Fuzz(func(t *testing.T, b []byte) {
		r := newRoam()
		_, _ = r.member.Arrive(r.assoc.Station, b, r.assoc.APElements)
		_, _ = newRoam().transition.Authenticated(b)
		arrival, _ := r.authenticate()
		_, err := r.reassociate(arrival, b)
		require.Error(t, err)
		_, _, err = r.transition.Reassociated(b)
		require.Error(t, err)
	})
}
