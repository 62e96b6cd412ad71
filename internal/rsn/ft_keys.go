package rsn

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

const (
	// R0KeyLifetime is the default of hostapd's ft_r0_key_lifetime.
	R0KeyLifetime = 14 * 24 * time.Hour
	// noDeadline is what hostapd announces by default as the time from authentication to reassociation.
	noDeadline = 0
)

// R0Key is a PMK-R0, the top of 802.11r's hierarchy (12.7.1.6). A station gets one when it first
// joins a mobility domain. That access point holds it too, and gives each of the others an [R1Key].
type R0Key struct {
	Key     PMK
	Name    frame.PMKID
	Domain  frame.DomainID
	Holder  string // the R0KH-ID
	Station dot11.MAC
}

// R1Key is a PMK-R1: the master key between a station and one access point of a mobility domain.
type R1Key struct {
	Key  PMK
	Name frame.PMKID
}

// DeriveR0 follows 12.7.1.6.3.
func DeriveR0(master PMK, ssid dot11.SSID, domain frame.DomainID, holder string, station dot11.MAC) R0Key {
	context := slices.Concat([]byte{byte(len(ssid))}, []byte(ssid), domain[:],
		[]byte{byte(len(holder))}, []byte(holder), station[:])
	data := KDF(master[:], "FT-R0", context, len(PMK{})+len(frame.PMKID{}))
	salt := data[len(PMK{}):]
	return R0Key{Key: PMK(data), Name: keyName("FT-R0N", salt), Domain: domain, Holder: holder, Station: station}
}

// R1 derives the key for the access point with the given R1KH-ID (12.7.1.6.4).
func (k R0Key) R1(holder dot11.MAC) R1Key {
	key := KDF(k.Key[:], "FT-R1", slices.Concat(holder[:], k.Station[:]), len(PMK{}))
	return R1Key{Key: PMK(key), Name: r1Name(k.Name, holder, k.Station)}
}

func r1Name(r0Name frame.PMKID, holder, station dot11.MAC) frame.PMKID {
	return keyName("FT-R1N", slices.Concat(r0Name[:], holder[:], station[:]))
}

func keyName(label string, context []byte) frame.PMKID {
	sum := sha256.Sum256(append([]byte(label), context...))
	return frame.PMKID(sum[:])
}

// ptk makes an R1Key a [hierarchy] (12.7.1.6.5).
func (k R1Key) ptk(t *terms, anonce, snonce Nonce) PTK {
	return t.expand(k.Key, "FT-PTK", slices.Concat(snonce[:], anonce[:], t.AP[:], t.Station[:]), t.Pairwise)
}

// R0 returns the key that the first association in a mobility domain sets up (13.4.2).
// It fails if the response does not name that domain and both key holders.
func (a *Association) R0() (R0Key, error) {
	announced, _ := a.APElements.MobilityDomain()
	domain, ok := a.ResponseElements.MobilityDomain()
	if !ok || domain.ID != announced.ID {
		return R0Key{}, errors.New("the association response does not name the beacon's mobility domain")
	}
	holders, err := a.ResponseElements.FastTransition()
	if err != nil || holders.R0KH == "" || holders.R1KH.IsZero() {
		return R0Key{}, errors.New("the association response does not name the key holders")
	}
	return DeriveR0(a.PMK, a.SSID, domain.ID, holders.R0KH, a.Station), nil
}

// firstR1 takes the response as it is. If that lacks something, the two sides' keys differ and the handshake fails.
func (a *Association) firstR1() R1Key {
	domain, _ := a.ResponseElements.MobilityDomain()
	holders, _ := a.ResponseElements.FastTransition()
	return DeriveR0(a.PMK, a.SSID, domain.ID, holders.R0KH, a.Station).R1(holders.R1KH)
}

// useR1 makes the 4-way handshakes those of 802.11r.
func (t *terms) useR1(key R1Key) {
	t.hierarchy = key
	t.dialect = ftDialect{
		name:     key.Name,
		mde:      t.ResponseElements.Get(frame.IDMobilityDomain),
		fte:      t.ResponseElements.Get(frame.IDFastTransition),
		lifetime: cmp.Or(t.KeyLifetime, R0KeyLifetime),
	}
}

// ftDialect also names the PMK-R1, and repeats the association response's elements under the MIC (13.4.2).
type ftDialect struct {
	rsnDialect
	name     frame.PMKID
	mde, fte frame.Element
	lifetime time.Duration
}

func (d ftDialect) elements(es frame.Elements) KeyData {
	mobility := frame.Elements(slices.Concat(d.mde, d.fte))
	return KeyData{RSNE: frame.Element(naming(es, d.name)), RSNXE: es.Get(frame.IDRSNX), Mobility: mobility}
}

func (d ftDialect) offer(es frame.Elements) KeyData {
	data := d.elements(es)
	data.Mobility = data.Mobility.WithTimeout(frame.TimeoutReassociation, noDeadline).
		WithTimeout(frame.TimeoutKeyLifetime, uint32(d.lifetime/time.Second))
	return data
}

func (d ftDialect) confirms(signed KeyData, announced frame.Elements) bool {
	rsne := frame.Elements(signed.RSNE)
	return names(rsne, d.name) && sameOffer(rsne, announced) &&
		bytes.Equal(signed.RSNXE, announced.Get(frame.IDRSNX)) &&
		bytes.Equal(signed.Mobility.Get(frame.IDMobilityDomain), d.mde) &&
		bytes.Equal(signed.Mobility.Get(frame.IDFastTransition), d.fte)
}

// naming returns the RSN element of es with a key's name as its only PMKID, or nil if it has no valid one.
func naming(es frame.Elements, name frame.PMKID) frame.Elements {
	r, err := es.RSN()
	if err != nil {
		return nil
	}
	r.PMKIDs = []frame.PMKID{name}
	return frame.Elements{}.WithRSN(r)
}

// names reports whether the RSN element of es begins its PMKIDs with a key's name.
func names(es frame.Elements, name frame.PMKID) bool {
	r, _ := es.RSN()
	return len(r.PMKIDs) > 0 && r.PMKIDs[0] == name
}

// sameOffer reports whether two RSN elements differ in nothing but their PMKIDs.
func sameOffer(a, b frame.Elements) bool {
	x, errX := a.RSN()
	y, errY := b.RSN()
	return errX == nil && errY == nil && x.Group == y.Group && x.Capabilities == y.Capabilities &&
		slices.Equal(x.Pairwise, y.Pairwise) && slices.Equal(x.AKMs, y.AKMs) &&
		cmp.Or(x.GroupManagement, dot11.CipherBIP) == cmp.Or(y.GroupManagement, dot11.CipherBIP)
}
