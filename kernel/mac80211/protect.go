package mac80211

import (
	"cmp"
	"errors"
	"slices"

	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// usesMFP reports whether the station has agreed to protect robust management frames. s may be nil.
func (s *station) usesMFP() bool { return s != nil && s.flags&cfg80211.MFP != 0 }

// selectKey follows IEEE 802.11-2020 12.6.19 for management frames. Until the handshake ends they go in the clear.
func (tx *txFrame) selectKey() error {
	keys := &tx.vif.keys
	switch handshake := tx.packet.Type == frame.EtherTypeEAPOL; {
	case tx.key != nil, tx.unencrypted, handshake && tx.vif.bss.clearEAPOL:
	case tx.Kind.HasPayload() && tx.to != nil:
		tx.key = cmp.Or(tx.to.pairwise(), keys.unicast.key())
	case tx.Kind.HasPayload():
		tx.key = keys.multicast.key()
	case tx.IsGroupPrivate():
		tx.key = keys.multicast.key()
	case !tx.IsRobust():
	case tx.to.usesMFP():
		tx.key = tx.to.pairwise()
	case tx.Addr1.IsGroup():
		tx.key = keys.management.key()
	}
	return nil
}

// addMichael appends TKIP's check, which covers the packet and not its fragments.
func (tx *txFrame) addMichael() error {
	if key, ok := tx.key.(crypt.MSDUKey); ok {
		tx.Frame = key.Sign(tx.Frame)
		if tx.forged {
			tx.Body[len(tx.Body)-1]++
		}
	}
	return nil
}

// signBeacon protects a beacon if there is a key for that.
func (v *vif) signBeacon(bytes []byte) []byte {
	key := v.keys.beacon.key()
	if key == nil {
		return bytes
	}
	f, _ := frame.Parse(bytes) // cfg80211 has checked the header
	signed, err := key.Seal(v.scratch[:0], f)
	if err != nil {
		return bytes // its packet numbers last longer than any world
	}
	v.scratch = signed
	return signed
}

// findKey returns the key that a frame names, or nil.
func (in *rxFrame) findKey() crypt.Key {
	id, ok := crypt.KeyID(in.Frame)
	if !ok || int(id) >= len(in.vif.keys.slots) {
		return nil
	}
	group := in.vif.keys.slots[id].active
	switch {
	case in.Addr1.IsGroup() && in.from != nil && in.from.groupKeys != nil:
		return in.from.groupKeys.slots[id].active
	case in.Addr1.IsGroup():
		return group
	case in.from != nil && in.from.keys[id%2].active != nil && (!isWEP(group) || in.from.isTDLS()):
		return in.from.keys[id%2].active
	case isWEP(group):
		return group
	}
	return nil // any station of the network could forge a frame under another group key
}

func isWEP(key crypt.Key) bool { return key != nil && crypt.IsWEP(key.Cipher()) }

// open checks a frame with the key that it names, and leaves it in the clear.
func (in *rxFrame) open() error { return in.openInto(nil) }

// openInto puts the clear body in buffer, if that has room.
func (in *rxFrame) openInto(buffer []byte) error {
	key := in.findKey()
	if key == nil {
		return crypt.ErrUnprotected
	}
	opened, err := crypt.OpenInto(buffer, key, in.Frame)
	crypt.CountFailure(key, err)
	if err == nil {
		in.number = key.Number(in.Frame)
		in.Frame, in.key = opened, key
	}
	return err
}

// decrypt leaves the body in the radio's one buffer, so a later stage must copy what it keeps.
func (in *rxFrame) decrypt() error {
	switch {
	case !in.IsProtected():
		return nil
	case !in.from.hasPairwise() && in.findKey() == nil: // it has overtaken its key
		return in.keepUntilPortOpens(crypt.ErrUnprotected)
	}
	in.vif.opened = slices.Grow(in.vif.opened[:0], len(in.Body))
	return in.openInto(in.vif.opened)
}

// checkMichael tells user space of a forgery, for TKIP survives only by giving a forger few tries.
func (in *rxFrame) checkMichael() error {
	key, ok := in.key.(crypt.MSDUKey)
	if !ok {
		return nil
	}
	verified, err := key.Verify(in.Frame)
	crypt.CountFailure(key, err)
	if err == nil {
		in.Frame = verified
	} else if errors.Is(err, crypt.ErrMichael) {
		original, _ := frame.Parse(in.rx.Bytes) // it has been parsed before
		id, _ := crypt.KeyID(original)
		in.vif.bss.iface.MichaelFailed(cfg80211.MichaelFailure{
			Peer: in.Addr2, Index: cfg80211.KeyIndex(id), Pairwise: !in.Addr1.IsGroup(), Sequence: in.number,
		})
	}
	return err
}

// unprotect drops a management frame that cannot be trusted.
func (in *rxFrame) unprotect() error {
	guarded := in.IsRobust() && in.from.usesMFP()
	switch {
	case in.IsProtected() && in.Kind == frame.KindAuth && isWEP(in.findKey()): // the answer to a challenge
		return in.open()
	case in.claimsGroupPrivacy():
		return in.openGroupAction()
	case in.IsProtected() && (in.Addr1.IsGroup() || !guarded):
		return crypt.ErrMIC
	case !guarded, !in.from.hasPairwise() && !in.IsProtected() && in.Kind != frame.KindAction:
		return nil
	case !in.IsProtected() && !in.Addr1.IsGroup():
		return in.reportUnprotected(crypt.ErrUnprotected)
	}
	return in.reportUnprotected(in.open())
}

// reportUnprotected tells user space of a Deauthentication or Disassociation frame
// without protection, for the peer may really have lost its keys. It returns err.
func (in *rxFrame) reportUnprotected(err error) error {
	if errors.Is(err, crypt.ErrUnprotected) && !in.IsProtected() && in.Kind != frame.KindAction {
		in.vif.iface.RxUnprotectedMLME(in.rx.Bytes)
	}
	return err
}
