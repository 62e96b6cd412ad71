package nl80211

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

const (
	sequenceLen    = 6 // of a packet number
	firstMgmtKey   = 4
	firstBeaconKey = 6
	lastKey        = 7
)

// keyAttrs are the numbers of a key's attributes, which come nested or, from older programs, loose.
type keyAttrs struct{ index, data, cipher, sequence, kind, isDefault, isDefaultMgmt, uses uint16 }

var (
	nestedKey = keyAttrs{
		linux.NL80211_KEY_IDX, linux.NL80211_KEY_DATA, linux.NL80211_KEY_CIPHER, linux.NL80211_KEY_SEQ,
		linux.NL80211_KEY_TYPE, linux.NL80211_KEY_DEFAULT, linux.NL80211_KEY_DEFAULT_MGMT, linux.NL80211_KEY_DEFAULT_TYPES,
	}
	looseKey = keyAttrs{
		linux.NL80211_ATTR_KEY_IDX, linux.NL80211_ATTR_KEY_DATA, linux.NL80211_ATTR_KEY_CIPHER, linux.NL80211_ATTR_KEY_SEQ,
		linux.NL80211_ATTR_KEY_TYPE, linux.NL80211_ATTR_KEY_DEFAULT, linux.NL80211_ATTR_KEY_DEFAULT_MGMT,
		linux.NL80211_ATTR_KEY_DEFAULT_TYPES,
	}
)

// parsedKey is struct key_parse.
type parsedKey struct {
	cfg80211.Key
	hasIndex, hasSequence bool
	// What is to be sent with the key from now on.
	data, management, beacons, pairwise bool
	unicast, multicast                  bool
}

// key reads the request's one key, which is pairwise if it has an address.
func (r *request) key() (parsedKey, error) {
	peer := r.MAC(linux.NL80211_ATTR_MAC)
	if r.Has(linux.NL80211_ATTR_MAC) && (peer.IsZero() || peer.IsGroup()) {
		return parsedKey{}, linux.ENOENT // no station has such an address
	}
	return r.keyFor(peer)
}

func (r *request) keyFor(peer dot11.MAC) (parsedKey, error) {
	if r.Has(linux.NL80211_ATTR_KEY) {
		return parseKey(r.Nested(linux.NL80211_ATTR_KEY), nestedKey, peer)
	}
	return parseKey(r.attrs, looseKey, peer)
}

func parseKey(list attrs, names keyAttrs, peer dot11.MAC) (parsedKey, error) {
	var sequence [8]byte
	copy(sequence[:], list.Bytes(names.sequence))
	k := parsedKey{
		Key: cfg80211.Key{
			KeyID:  cfg80211.KeyID{Index: cfg80211.KeyIndex(list.U8(names.index)), Peer: peer},
			Cipher: dot11.Cipher(list.U32(names.cipher)), Data: list.Bytes(names.data),
			Sequence: binary.LittleEndian.Uint64(sequence[:]),
		},
		hasIndex: list.Has(names.index), hasSequence: list.Has(names.sequence),
		data: list.Has(names.isDefault), management: list.Has(names.isDefaultMgmt),
	}
	if names == nestedKey {
		mode := list.U8(linux.NL80211_KEY_MODE)
		k.ReceiveOnly, k.pairwise = mode == linux.NL80211_KEY_NO_TX, mode == linux.NL80211_KEY_SET_TX
		k.beacons = list.Has(linux.NL80211_KEY_DEFAULT_BEACON)
	}
	k.unicast, k.multicast = k.data, true
	if uses := list.Nested(names.uses); list.Has(names.uses) {
		k.unicast = uses.Has(linux.NL80211_KEY_DEFAULT_TYPE_UNICAST)
		k.multicast = uses.Has(linux.NL80211_KEY_DEFAULT_TYPE_MULTICAST)
	}
	if k.hasSequence && (len(list.Bytes(names.sequence)) != sequenceLen || crypt.IsWEP(k.Cipher)) {
		return k, invalid("key setting validation failed")
	}
	kind := list.U32(names.kind)
	k.Group = list.Has(names.kind) && kind == linux.NL80211_KEYTYPE_GROUP && !peer.IsZero()
	if kind > linux.NL80211_KEYTYPE_PAIRWISE || kind == linux.NL80211_KEYTYPE_PAIRWISE && peer.IsZero() {
		return k, invalid("a key is a group's, or is pairwise and has an address")
	}
	return k, k.checkUse()
}

// checkUse checks that the index fits what the key is to send.
func (k *parsedKey) checkUse() error {
	switch {
	case bitIf(k.data, 1)+bitIf(k.management, 1)+bitIf(k.beacons, 1) > 1:
		return invalid("key with multiple default flags is invalid")
	case (k.management || k.beacons) && (k.unicast || !k.multicast):
		return invalid("defmgmt/defbeacon key must be mcast")
	case k.data && k.Index >= firstMgmtKey:
		return invalid("def key idx not 0-3")
	case k.management && (k.Index < firstMgmtKey || k.Index >= firstBeaconKey):
		return invalid("defmgmt key idx not 4 or 5")
	case k.beacons && k.Index < firstBeaconKey:
		return invalid("defbeacon key idx not 6 or 7")
	case k.Index > lastKey:
		return invalid("key idx not 0-7")
	}
	return nil
}

func newKey(r *request) error {
	k, err := r.key()
	switch {
	case err != nil:
		return err
	case k.Data == nil:
		return invalid("no key")
	case !k.hasIndex, k.pairwise:
		return linux.EINVAL
	}
	return r.control.AddKey(k.Key)
}

func delKey(r *request) error {
	k, err := r.key()
	switch {
	case err != nil:
		return err
	case !k.hasIndex:
		return linux.EINVAL
	}
	return r.control.DelKey(k.KeyID)
}

func setKey(r *request) error {
	k, err := r.key()
	switch {
	case err != nil:
		return err
	case !k.hasIndex, !k.data && !k.management && !k.beacons && !k.pairwise,
		k.pairwise && (k.Peer.IsZero() || k.Index > 1):
		return linux.EINVAL
	}
	choice := cfg80211.KeyChoice{KeyID: k.KeyID, Unicast: k.unicast, Multicast: k.multicast}
	if !k.pairwise {
		choice.Peer, choice.Group = dot11.MAC{}, false
	}
	if c, ok := r.control.(interface {
		ChooseKey(cfg80211.KeyChoice) error
	}); ok {
		err := c.ChooseKey(choice)
		if k.pairwise && linux.Is(err, linux.ENOENT) {
			return invalid("the station has no such key")
		}
		return err
	}
	if k.pairwise {
		return invalid("the radio has no extended key ids")
	}
	return r.control.SetDefaultKey(k.Index)
}

// getKey answers with a key's cipher and packet number. The key itself never leaves the kernel.
func getKey(r *request) error {
	k, err := r.key()
	if err != nil {
		return err
	}
	number, err := r.control.KeySequence(k.KeyID)
	switch {
	case linux.Is(err, linux.ENOLINK), r.iface.Type == cfg80211.Monitor: // Linux looks for the key, not for a link
		return linux.ENOENT
	case err != nil:
		return err
	}
	cipher, err := r.keyCipher(k.KeyID)
	if err != nil {
		return err
	}
	b := nlattr.New().U32(linux.NL80211_ATTR_IFINDEX, uint32(r.iface.Index)).
		Optional(linux.NL80211_ATTR_MAC, r.Bytes(linux.NL80211_ATTR_MAC))
	put := func(names keyAttrs) {
		b.U8(names.index, uint8(k.Index))
		if !crypt.IsWEP(cipher) { // which numbers no packets
			b.Bytes(names.sequence, binary.LittleEndian.AppendUint64(nil, number)[:sequenceLen])
		}
		if cipher != 0 {
			b.U32(names.cipher, uint32(cipher))
		}
	}
	put(looseKey)
	r.reply(linux.NL80211_CMD_NEW_KEY, b.Nest(linux.NL80211_ATTR_KEY, func() { put(nestedKey) }))
	return nil
}

// keyCipher returns 0 if the layer below does not tell.
func (r *request) keyCipher(id cfg80211.KeyID) (dot11.Cipher, error) {
	type cipherControl interface {
		KeyCipher(cfg80211.KeyID) (dot11.Cipher, error)
	}
	if c, ok := r.control.(cipherControl); ok {
		return c.KeyCipher(id)
	}
	return 0, nil
}
