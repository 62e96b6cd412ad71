package rsn

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/wifistack/wifistack/internal/frame"
)

// ErrKeyData is returned for key data that does not decrypt, does not parse or lacks a key.
var ErrKeyData = errors.New("invalid key data in an EAPOL-Key frame")

// Key data encapsulations (table 12-9).
const (
	kdeGTK   frame.VendorType = 0x000fac01
	kdePMKID frame.VendorType = 0x000fac04
	kdeIGTK  frame.VendorType = 0x000fac09

	paddingStart = byte(frame.IDVendor)
)

// GroupKey is a GTK (id 1 to 3) or an IGTK (id 4 or 5).
type GroupKey struct {
	ID  uint8
	Key []byte
	PN  uint64 // the last packet number used; receivers accept only later ones
}

// Sequence returns PN as nl80211 wants it: six bytes, the lowest first.
func (k *GroupKey) Sequence() []byte { return binary.LittleEndian.AppendUint64(nil, k.PN)[:6] }

// KeyData is the content of an EAPOL-Key frame's Key Data field. Each part may be nil.
type KeyData struct {
	RSNE  frame.Element
	RSNXE frame.Element
	WPAE  frame.Element
	// Mobility is 802.11r's Mobility Domain, Fast BSS Transition and Timeout Interval elements.
	Mobility frame.Elements

	PMKID *frame.PMKID
	GTK   *GroupKey // its PN travels in the frame's RSC field
	IGTK  *GroupKey
}

// ParseKeyData reads decrypted key data. Unknown parts are skipped.
func ParseKeyData(b []byte) (KeyData, error) {
	var data KeyData
	rest := b
	for e := range frame.Elements(b).All() {
		if e.ID() == frame.IDVendor && len(e) == 2 {
			return data, nil // the padding
		}
		rest = rest[len(e):]
		switch body := e.VendorData(); {
		case e.ID() == frame.IDRSN && data.RSNE == nil:
			data.RSNE = e
		case e.ID() == frame.IDRSNX:
			data.RSNXE = e
		case e.ID() == frame.IDMobilityDomain, e.ID() == frame.IDFastTransition, e.ID() == frame.IDTimeoutInterval:
			data.Mobility = append(data.Mobility, e...)
		case e.Vendor() == frame.VendorWPA && data.WPAE == nil:
			data.WPAE = e
		case e.Vendor() == kdePMKID && len(body) >= len(frame.PMKID{}):
			data.PMKID = new(frame.PMKID(body))
		case e.Vendor() == kdeGTK && len(body) > 2:
			data.GTK = &GroupKey{ID: body[0] & 3, Key: body[2:]}
		case e.Vendor() == kdeIGTK && len(body) > 8 && body[1] == 0:
			data.IGTK = &GroupKey{ID: body[0], PN: binary.LittleEndian.Uint64(body) >> 16, Key: body[8:]}
		}
	}
	// One byte may be left of the padding, which some access points write as zeros.
	if len(rest) > 0 && !bytes.Equal(rest, []byte{paddingStart}) && !bytes.Equal(rest, []byte{0}) {
		return KeyData{}, ErrKeyData
	}
	return data, nil
}

// Bytes returns the key data, unpadded.
func (d KeyData) Bytes() []byte {
	es := frame.Elements(slices.Concat(d.RSNE, d.RSNXE, d.WPAE, frame.Element(d.Mobility)))
	if d.PMKID != nil {
		es = es.WithVendor(kdePMKID, d.PMKID[:]...)
	}
	if k := d.GTK; k != nil {
		es = es.WithVendor(kdeGTK, slices.Concat([]byte{k.ID, 0}, k.Key)...)
	}
	if k := d.IGTK; k != nil {
		es = es.WithVendor(kdeIGTK, slices.Concat([]byte{k.ID, 0}, k.Sequence(), k.Key)...)
	}
	return es
}
