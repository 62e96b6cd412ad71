package mac80211

import (
	"errors"

	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// protectsManagement reports whether robust management frames to and from s are
// protected. Until the handshake ends they cannot be.
func (s *station) protectsManagement() bool {
	return s != nil && s.flags&cfg80211.MFP != 0 && s.key.active != nil
}

// selectKey follows IEEE 802.11-2020 12.6.19 for management frames.
func (tx *txFrame) selectKey() error {
	keys := &tx.vif.keys
	switch {
	case tx.unencrypted:
	case tx.Kind.HasPayload() && tx.to != nil:
		tx.key = tx.to.key.active
	case tx.Kind.HasPayload():
		tx.key = keys.slots[keys.sendData].active
	case !tx.IsRobust():
	case tx.to.protectsManagement():
		tx.key = tx.to.key.active
	case tx.Addr1.IsGroup() && tx.vif.iface.Type() == cfg80211.AP:
		tx.key = keys.slots[firstIntegrityKey+keys.sendIntegrity].active
	}
	return nil
}

func (in *rxFrame) decrypt() error {
	if !in.IsProtected() {
		return nil
	}
	return in.open()
}

// open checks a station's frame with the key that it names, and leaves it in the clear.
func (in *rxFrame) open() error {
	key := in.from.key.active
	if in.Addr1.IsGroup() {
		key = nil
		if id, ok := crypt.KeyID(in.Frame); ok && int(id) < len(in.vif.keys.slots) {
			key = in.vif.keys.slots[id].active
		}
	}
	if key == nil {
		return crypt.ErrUnprotected
	}
	opened, err := key.Open(in.Frame)
	if err == nil {
		in.Frame, in.key = opened, key
	}
	return err
}

// unprotect drops a management frame that cannot be trusted.
func (in *rxFrame) unprotect() error {
	guarded := in.IsRobust() && in.from.protectsManagement()
	switch {
	case in.IsProtected() && (in.Addr1.IsGroup() || !guarded):
		return crypt.ErrMIC
	case !guarded:
		return nil
	}
	err := in.open()
	if errors.Is(err, crypt.ErrUnprotected) && !in.IsProtected() && in.Kind != frame.KindAction {
		in.vif.iface.RxUnprotectedMLME(in.rx.Bytes)
	}
	return err
}
