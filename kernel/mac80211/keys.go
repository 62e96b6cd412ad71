package mac80211

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

const firstIntegrityKey = 4

// slot holds a key. It remembers a deleted one, so that installing the same key
// again, however it comes about, never starts its packet numbers over. That
// would repeat nonces and let old frames in: the key reinstallation attack.
type slot struct {
	active crypt.Key // nil without a key
	last   crypt.Key
}

func (s *slot) install(key *cfg80211.Key) error {
	if s.last == nil || s.last.Cipher() != key.Cipher || !s.last.Is(key.Data) {
		fresh, err := crypt.NewKey(key.Cipher, key.Data, uint8(key.Index), key.Sequence)
		if err != nil {
			return unix.EINVAL
		}
		s.last = fresh
	}
	s.active = s.last
	return nil
}

// groupKeys are a network's GTKs and IGTKs.
type groupKeys struct {
	slots [firstIntegrityKey + 2]slot
	// The slots to send with.
	sendData, sendIntegrity cfg80211.KeyIndex
}

func (v *vif) slot(id cfg80211.KeyID) (*slot, error) {
	switch s := v.station(id.Peer); {
	case id.Peer.IsZero():
		return &v.keys.slots[id.Index], nil
	case s != nil && s.associated() && id.Index == 0:
		return &s.key, nil
	}
	return nil, unix.ENOENT
}

// filledSlot is slot for a key that must be there.
func (v *vif) filledSlot(id cfg80211.KeyID) (*slot, error) {
	s, err := v.slot(id)
	if err == nil && s.active == nil {
		return nil, unix.ENOENT
	}
	return s, err
}

func (v *vif) AddKey(key *cfg80211.Key) error {
	s, err := v.slot(key.KeyID)
	if err != nil {
		return err
	}
	if err := s.install(key); err != nil {
		return err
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

func (v *vif) SetDefaultKey(index cfg80211.KeyIndex) error {
	if _, err := v.filledSlot(cfg80211.KeyID{Index: index}); err != nil {
		return err
	}
	if index >= firstIntegrityKey {
		v.keys.sendIntegrity = index - firstIntegrityKey
	} else {
		v.keys.sendData = index
	}
	return nil
}
