package mac80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// The first index of the keys for group management frames, and of those for beacons.
const (
	firstIntegrityKey = 4
	firstBeaconKey    = 6
)

// slot holds a key. It remembers a deleted one, so that installing the same key
// again, however it comes about, never starts its packet numbers over. That
// would repeat nonces and let old frames in: the key reinstallation attack.
type slot struct {
	active crypt.Key // nil without a key
	last   crypt.Key
	number int // names the key in debugfs
}

func (s *slot) install(key *cfg80211.Key) error {
	if s.last == nil || s.last.Cipher() != key.Cipher || !s.last.Is(key.Data) {
		fresh, err := crypt.NewKey(key.Cipher, key.Data, uint8(key.Index), key.Sequence)
		if err != nil {
			return linux.EINVAL
		}
		s.last = fresh
	}
	s.active = s.last
	return nil
}

// groupKeys are a network's WEP keys or GTKs, its IGTKs and its BIGTKs.
type groupKeys struct {
	slots [firstBeaconKey + 2]slot
	// The slots to send with, or nil. Only WEP has a group key for unicast frames.
	unicast, multicast, management, beacon *slot
}

// key returns what is in a slot that may be nil.
func (s *slot) key() crypt.Key {
	if s == nil {
		return nil
	}
	return s.active
}

func (k *groupKeys) hasAny(first, count int) bool {
	return slices.ContainsFunc(k.slots[first:first+count], func(s slot) bool { return s.active != nil })
}

// pairwise returns the key to send with, or nil. s may be nil too.
func (s *station) pairwise() crypt.Key {
	if s == nil {
		return nil
	}
	return s.keys[s.sendKey].active
}

func (s *station) hasPairwise() bool {
	return s != nil && (s.keys[0].active != nil || s.keys[1].active != nil)
}

func (v *vif) slot(id cfg80211.KeyID) (*slot, error) {
	switch s := v.station(id.Peer); {
	case id.Peer.IsZero():
		return &v.keys.slots[id.Index], nil
	case s == nil || !s.associated():
		return nil, linux.ENOENT
	case id.Group:
		s.groupKeys = cmp.Or(s.groupKeys, new(groupKeys))
		return &s.groupKeys.slots[id.Index], nil
	default: // a WEP key of a station's own can have any of the four indexes
		return &s.keys[id.Index%2], nil
	}
}

// filledSlot is slot for a key that must be there.
func (v *vif) filledSlot(id cfg80211.KeyID) (*slot, error) {
	s, err := v.slot(id)
	if err == nil && s.active == nil {
		return nil, linux.ENOENT
	}
	return s, err
}

func (v *vif) AddKey(key *cfg80211.Key) error {
	s, err := v.slot(key.KeyID)
	if err != nil {
		return err
	}
	if s.active != nil && s.active.Cipher() != key.Cipher {
		return linux.EOPNOTSUPP // a rekeying keeps its cipher
	}
	if err := s.install(key); err != nil {
		return err
	}
	s.number = v.keysInstalled
	v.keysInstalled++
	if !key.Peer.IsZero() && !key.Group && !key.ReceiveOnly {
		v.station(key.Peer).sendKey = key.Index % 2
	}
	v.proc.Trace(traceAddKey, "index %d", key.Index)
	return nil
}

func (v *vif) DelKey(id cfg80211.KeyID) error {
	s, err := v.filledSlot(id)
	if err == nil {
		s.active = nil
	}
	return err
}

func (v *vif) KeySequence(id cfg80211.KeyID) (uint64, error) {
	s, err := v.filledSlot(id)
	if err != nil {
		return 0, err
	}
	return s.active.PN(), nil
}

func (v *vif) KeyCipher(id cfg80211.KeyID) (dot11.Cipher, error) {
	s, err := v.filledSlot(id)
	if err != nil {
		return 0, err
	}
	return s.active.Cipher(), nil
}

func (v *vif) SetDefaultKey(index cfg80211.KeyIndex) error {
	id := cfg80211.KeyID{Index: index}
	if _, err := v.filledSlot(id); err != nil {
		return err
	}
	return v.ChooseKey(v.iface, cfg80211.KeyChoice{KeyID: id, Unicast: true, Multicast: true})
}

func (l *local) ChooseKey(iface *cfg80211.Interface, choice cfg80211.KeyChoice) error {
	v := l.find(iface.ID())
	s, err := v.filledSlot(choice.KeyID) // without a group key it is nil, which chooses none
	switch {
	case !choice.Peer.IsZero() && err != nil:
		return err
	case !choice.Peer.IsZero():
		v.station(choice.Peer).sendKey = choice.Index % 2
	case choice.Index >= firstBeaconKey:
		v.keys.beacon = s
	case choice.Index >= firstIntegrityKey:
		v.keys.management = s
	default:
		if choice.Unicast && (s == nil || isWEP(s.active)) {
			v.keys.unicast = s
		}
		if choice.Multicast {
			v.keys.multicast = s
		}
	}
	return nil
}
