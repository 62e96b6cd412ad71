package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/linux"
)

// KeyIndex numbers keys: 0 to 3 for data, 4 and 5 for management frames, 6 and 7 for beacons.
type KeyIndex uint8

// KeyID names a key's slot.
type KeyID struct {
	Index KeyIndex
	Peer  dot11.MAC // zero for a group key
	// Group, with a Peer, names a key for that peer's group frames. In a network of equals each has its own.
	Group bool
}

func (id KeyID) pairwise() bool { return !id.Peer.IsZero() && !id.Group }

// Key is a key to install.
type Key struct {
	KeyID
	Cipher   dot11.Cipher
	Data     []byte
	Sequence uint64 // the last packet number already received
	// ReceiveOnly keeps a pairwise key from sending until a [KeyChoice] names it.
	ReceiveOnly bool
}

const (
	firstMgmtKey   = 4
	firstBeaconKey = 6
	lastKey        = 7
)

// KeyOps is for a driver that can choose among its keys more finely than by SetDefaultKey.
type KeyOps interface {
	// ChooseKey is ENOENT for a missing pairwise key. A missing group key chooses none, as wpa_supplicant
	// relies on with 802.1X and WEP.
	ChooseKey(iface *Interface, choice KeyChoice) error
}

// CipherOps is for [InterfaceOps] that can tell which cipher a key was installed with.
type CipherOps interface {
	KeyCipher(id KeyID) (dot11.Cipher, error)
}

// KeyChoice names a key to send with: one of a peer's two pairwise keys, or a
// group key for the kinds of frame that are set.
type KeyChoice struct {
	KeyID
	Unicast, Multicast bool
}

// checkKey refuses impossible slots, and keys for a station that has no link.
func (i *Interface) checkKey(id KeyID) error {
	limit := KeyIndex(firstBeaconKey - 1)
	if i.wiphy.desc.Features.Has(FeatureKeyChoice) {
		limit = lastKey
	}
	if id.Index > limit || id.Peer.IsGroup() || id.pairwise() && id.Index >= firstMgmtKey ||
		id.Group && (id.Peer.IsZero() || !i.wiphy.desc.Features.Has(FeaturePeerGroupKeys)) {
		return linux.EINVAL
	}
	return i.needLink()
}

// validKey is cfg80211_validate_key_settings.
func (d *Description) validKey(key *Key) bool {
	pairwise, extended := key.pairwise(), d.Features.Has(FeatureKeyChoice)
	switch {
	case !slices.Contains(d.Ciphers, key.Cipher), len(key.Data) != crypt.KeyLen(key.Cipher),
		crypt.IsIntegrity(key.Cipher) != (key.Index >= firstMgmtKey), key.ReceiveOnly && !pairwise:
		return false
	case crypt.IsWEP(key.Cipher):
		return !key.ReceiveOnly
	case pairwise && extended && key.Cipher != dot11.CipherTKIP:
		return key.Index <= 1
	}
	return !pairwise || key.Index == 0 && !key.ReceiveOnly
}

// unfitForJoining reports a key that cannot come with a request to join: only WEP's are known before the link.
func (d *Description) unfitForJoining(k Key) bool { return !crypt.IsWEP(k.Cipher) || !d.validKey(&k) }

func (c control) AddKey(key Key) error {
	i := c.i
	if !i.wiphy.desc.validKey(&key) {
		return linux.EINVAL
	}
	if err := i.checkKey(key.KeyID); err != nil {
		return err
	}
	switch {
	case key.Peer.IsZero():
		i.proc.Trace(pointAddKey, "group key %d", key.Index)
	case key.Group:
		i.proc.Trace(pointAddKey, "group key %d of %s", key.Index, key.Peer)
	default:
		i.proc.Trace(pointAddKey, "pairwise key for %s", key.Peer)
	}
	return i.ops.AddKey(&key)
}

func (c control) DelKey(id KeyID) error {
	if err := c.i.checkKey(id); err != nil {
		return err
	}
	return c.i.ops.DelKey(id)
}

func (c control) SetDefaultKey(index KeyIndex) error {
	if err := c.i.checkKey(KeyID{Index: index}); err != nil {
		return err
	}
	return c.i.ops.SetDefaultKey(index)
}

// ChooseKey picks a key to send with.
func (c control) ChooseKey(choice KeyChoice) error {
	w := c.i.wiphy
	switch err := c.i.checkKey(choice.KeyID); {
	case err != nil:
		return err
	case w.desc.Features.Has(FeatureKeyChoice):
		return w.ops.(KeyOps).ChooseKey(c.i, choice)
	case !choice.Peer.IsZero():
		return linux.EINVAL
	}
	return c.i.ops.SetDefaultKey(choice.Index)
}

func (c control) KeySequence(id KeyID) (uint64, error) {
	if err := c.i.checkKey(id); err != nil {
		return 0, err
	}
	return c.i.ops.KeySequence(id)
}

// KeyCipher returns a key's cipher, or 0 if the driver does not tell.
func (c control) KeyCipher(id KeyID) (dot11.Cipher, error) {
	ops, tells := c.i.ops.(CipherOps)
	if err := c.i.checkKey(id); err != nil || !tells {
		return 0, err
	}
	return ops.KeyCipher(id)
}

// MichaelFailed reports a TKIP packet that decrypted but failed its check, which is a sign of an attack.
func (i *Interface) MichaelFailed(failure MichaelFailure) {
	i.proc.Trace(pointMichael, "from %s", failure.Peer)
	i.emit(failure)
}
