package hostapd

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// FastTransition is the settings of 802.11r, which is on if [Config.AKMs] has one of its suites.
// [Config.NASIdentifier] is the access point's name as an R0 key holder.
type FastTransition struct {
	Domain [2]byte   // mobility_domain
	R1KH   dot11.MAC // r1_key_holder; default the BSSID
	// GenerateLocal derives FT-PSK's keys from the passphrase, and asks nobody: ft_psk_generate_local.
	GenerateLocal bool
	KeyLifetime   time.Duration // ft_r0_key_lifetime; default 14 days

	// R0KeyHolders may be asked for a station's key, and R1KeyHolders may ask. Both need Wire.
	R0KeyHolders []R0KeyHolder
	R1KeyHolders []R1KeyHolder
	// Push sends a new station's keys ahead, to the listed R1KeyHolders and to [Config.Peers]: pmk_r1_push.
	Push         bool
	PullTimeout  time.Duration // rkh_pull_timeout; default a second
	PullAttempts int           // rkh_pull_retries; default 4
	Wire         Wire
}

// R0KeyHolder is one r0kh line. The ID "*", with the broadcast address, stands for any that knows the key.
type R0KeyHolder struct {
	Addr dot11.MAC
	ID   string
	Key  [32]byte
}

// R1KeyHolder is one r1kh line. A zero ID stands for any that knows the key.
type R1KeyHolder struct {
	Addr, ID dot11.MAC
	Key      [32]byte
}

// Wire is an Ethernet interface that reaches the other key holders. A netdev.Device is one.
type Wire interface {
	// Transmit sends a whole Ethernet frame.
	Transmit(frame []byte) error
	// OnReceive has fn called with each frame that arrives, until cancel is called. fn does not wait.
	OnReceive(fn func(frame []byte)) (cancel func())
}

func (ft *FastTransition) keyLifetime() time.Duration {
	return cmp.Or(ft.KeyLifetime, rsn.R0KeyLifetime)
}

func (c *Config) usesFT() bool { return slices.ContainsFunc(c.AKMs, isFT) }

func (c *Config) checkFT() error {
	switch ft := &c.FT; {
	case len(c.NASIdentifier) > frame.MaxR0KHLen, c.NASIdentifier == "" && c.usesFT():
		return errors.New("FT (IEEE 802.11r) requires nas_identifier to be configured as a 1..48 octet string")
	case ft.KeyLifetime < 0 || ft.PullTimeout < 0 || ft.PullAttempts < 0:
		return errors.New("the times and attempts of FT (IEEE 802.11r) cannot be negative")
	}
	return nil
}

// heldKey is a station's key in the mobility domain: its root if it first joined here, or else our own branch of that.
type heldKey struct {
	station dot11.MAC
	r0      rsn.R0Key
	r1      rsn.R1Key
	session session
	expires time.Duration
}

// keyStore has the newest key of each station, oldest first.
type keyStore []heldKey

func (ks *keyStore) add(key heldKey) {
	const limit = frame.MaxAID
	ks.remove(key.station)
	if ends := key.session.ends; ends != 0 {
		key.expires = min(key.expires, ends)
	}
	*ks = append(slices.Delete(*ks, 0, max(len(*ks)+1-limit, 0)), key)
}

func (ks *keyStore) remove(station dot11.MAC) {
	*ks = slices.DeleteFunc(*ks, func(key heldKey) bool { return key.station == station })
}

func (ks *keyStore) get(station dot11.MAC, now time.Duration) (heldKey, bool) {
	*ks = slices.DeleteFunc(*ks, func(key heldKey) bool { return key.expires <= now })
	if i := slices.IndexFunc(*ks, func(key heldKey) bool { return key.station == station }); i >= 0 {
		return (*ks)[i], true
	}
	return heldKey{}, false
}

// holdRoot follows wpa_ft_store_pmk_r0.
func (b *bss) holdRoot(root rsn.R0Key, akm dot11.AKM, user session) {
	b.proc.Trace(pointFTRoot, "%s: PMKR0Name %x", root.Station, root.Name)
	expires := b.proc.Now() + b.config.FT.keyLifetime()
	b.ftKeys.add(heldKey{station: root.Station, r0: root, session: user, expires: expires})
	if ft := &b.config.FT; ft.Push && (!isPSK(akm) || !ft.GenerateLocal) {
		b.pushKeys(root)
	}
}

// deriveFor returns a station's key for an R1 key holder, if we hold the root with that name.
func (b *bss) deriveFor(holder, station dot11.MAC, r0Name frame.PMKID) (heldKey, bool) {
	held, _ := b.ftKeys.get(station, b.proc.Now())
	if held.r0.Holder == "" || held.r0.Name != r0Name {
		return heldKey{}, false
	}
	held.r1 = held.r0.R1(holder)
	return held, true
}

// localKey finds the key of a station that has been here before, or whose key was pushed.
func (b *bss) localKey(a *rsn.Arrival) (held heldKey, how string, ok bool) {
	if held, ok := b.ftKeys.get(a.Station, b.proc.Now()); ok && held.r1.Name == a.R1Name {
		return held, "found PMKR1Name in the local cache", true
	}
	held, ok = b.deriveFor(b.member().R1KH, a.Station, a.R0Name)
	return held, "generated PMK-R1 based on local PMK-R0", ok
}
