package wext

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// keyring has a station's WEP keys, which are given before it joins and outlast the link.
type keyring struct {
	wep                [4]cfg80211.Key
	sendWith, signWith cfg80211.KeyIndex // the WEP key, and the one for management frames
}

const noKey cfg80211.KeyIndex = 0xff

// wepKeys returns them with the one to send with first, or none without that.
func (k *keyring) wepKeys() []cfg80211.Key {
	if k.sendWith == noKey || k.wep[k.sendWith].Data == nil {
		return nil
	}
	rotated := slices.Concat(k.wep[k.sendWith:], k.wep[:k.sendWith])
	return slices.DeleteFunc(rotated, func(key cfg80211.Key) bool { return key.Data == nil })
}

// The flags of a key's struct iw_point. Its index counts from 1, and 0 means the one in use.
const (
	keyIndexMask = 0x00ff
	keyHidden    = 0x0800
	keyDisabled  = 0x8000
)

func (r *request) wepIndex(w *wish) (cfg80211.KeyIndex, error) {
	switch index := cfg80211.KeyIndex(r.value.flags() & keyIndexMask); {
	case int(index) > len(w.wep):
		return 0, linux.EINVAL
	case index > 0:
		return index - 1, nil
	case w.sendWith == noKey:
		return 0, nil
	}
	return w.sendWith, nil
}

func (r *request) setWEPKey() error {
	w, err := r.station()
	if err != nil {
		return err
	}
	index, err := r.wepIndex(w)
	cipher, isWEP := crypt.WEPCipher(r.data)
	switch {
	case err != nil:
		return err
	case r.value.flags()&keyDisabled != 0:
		return r.removeKey(w, cfg80211.KeyID{Index: index})
	case len(r.data) == 0:
		return r.choose(&w.sendWith, index)
	case !isWEP:
		return linux.EINVAL
	}
	return r.addKey(w, cfg80211.Key{KeyID: cfg80211.KeyID{Index: index}, Cipher: cipher, Data: r.data}, false)
}

func (r *request) getWEPKey() error {
	if !r.joinsNetworks() {
		return linux.EOPNOTSUPP
	}
	w := r.wish()
	index, err := r.wepIndex(w)
	if err != nil {
		return err
	}
	r.data = w.wep[index].Data
	r.value.setFlags(uint16(index) + 1)
	if r.data == nil {
		r.value.setFlags(r.value.flags() | keyDisabled)
	}
	return nil
}

// Offsets in struct iw_encode_ext, which begins with flags.
const (
	sequenceAt  = 12
	peerAt      = 22
	algorithmAt = 36
	keyLenAt    = 38
	keyAt       = 40
)

// Its flags and algorithms.
const (
	hasSequence = 0x2
	isGroupKey  = 0x4
	isSendKey   = 0x8

	algorithmNone = 0
	algorithmWEP  = 1
)

var keyCiphers = map[uint16]dot11.Cipher{2: dot11.CipherTKIP, 3: dot11.CipherCCMP, 5: dot11.CipherBIP}

func (r *request) setKey() error {
	w, err := r.station()
	if err != nil {
		return err
	}
	key, err := parseKey(r.data)
	if err != nil {
		return err
	}
	flags := order.Uint32(r.data)
	key.Index = w.indexFor(key.Cipher, cfg80211.KeyIndex(r.value.flags()&keyIndexMask))
	switch {
	case key.Index == noKey, flags&isGroupKey == 0 && key.Peer.IsZero():
		return linux.EINVAL
	case key.Cipher == dot11.CipherBIP && r.iface.SSID == "":
		return linux.ENOLINK
	case key.Cipher == 0 || r.value.flags()&keyDisabled != 0:
		return r.removeKey(w, key.KeyID)
	}
	return r.addKey(w, key, flags&isSendKey != 0)
}

// parseKey reads a struct iw_encode_ext. For "no key" the cipher is 0.
func parseKey(data []byte) (key cfg80211.Key, err error) {
	end := keyAt + int(order.Uint16(data[keyLenAt:]))
	if end > len(data) {
		return key, linux.EFAULT
	}
	flags, algorithm := order.Uint32(data), order.Uint16(data[algorithmAt:])
	key.Data, key.Cipher = data[keyAt:end], keyCiphers[algorithm]
	if peer := dot11.MAC(data[peerAt:]); peer != dot11.Broadcast() {
		key.Peer, key.Group = peer, flags&isGroupKey != 0 && !peer.IsZero()
	}
	if flags&hasSequence != 0 {
		key.Sequence = order.Uint64(data[sequenceAt:]) & (1<<48 - 1)
	}
	switch cipher, isWEP := crypt.WEPCipher(key.Data); {
	case algorithm == algorithmWEP && !isWEP:
		return key, linux.EINVAL
	case algorithm == algorithmWEP:
		key.Cipher = cipher
	case algorithm != algorithmNone && key.Cipher == 0:
		return key, linux.EOPNOTSUPP
	}
	return key, nil
}

// indexFor takes a number that is out of the cipher's range for the key in use.
func (k *keyring) indexFor(cipher dot11.Cipher, number cfg80211.KeyIndex) cfg80211.KeyIndex {
	first, last, inUse := cfg80211.KeyIndex(1), cfg80211.KeyIndex(4), k.sendWith
	if cipher == dot11.CipherBIP {
		first, last, inUse = 5, 6, k.signWith
	}
	if number < first || number > last {
		return inUse
	}
	return number - 1
}

// addKey installs a key or, without a link, keeps one of WEP for the next.
func (r *request) addKey(w *wish, key cfg80211.Key, send bool) error {
	isWEP := crypt.IsWEP(key.Cipher)
	if r.iface.SSID != "" {
		if err := r.control.AddKey(key); err != nil {
			return err
		}
	} else if !isWEP || !slices.Contains(r.wiphy.Ciphers, key.Cipher) {
		return linux.EINVAL
	}
	inUse := &w.signWith
	switch {
	case !key.Peer.IsZero(), !isWEP && key.Cipher != dot11.CipherBIP:
		return nil
	case isWEP:
		w.wep[key.Index], inUse = key, &w.sendWith
	}
	if send || *inUse == noKey {
		return r.choose(inUse, key.Index)
	}
	return nil
}

func (r *request) choose(inUse *cfg80211.KeyIndex, index cfg80211.KeyIndex) error {
	if r.iface.SSID != "" {
		choice := cfg80211.KeyChoice{KeyID: cfg80211.KeyID{Index: index}, Unicast: true, Multicast: true}
		if err := r.control.ChooseKey(choice); err != nil {
			return err
		}
	}
	*inUse = index
	return nil
}

// removeKey does not mind a key that is not there.
func (r *request) removeKey(w *wish, id cfg80211.KeyID) error {
	if r.iface.SSID != "" {
		if err := r.control.DelKey(id); err != nil && !linux.Is(err, linux.ENOENT) {
			return err
		}
	}
	if id.Peer.IsZero() && int(id.Index) < len(w.wep) {
		w.wep[id.Index] = cfg80211.Key{}
	}
	switch id.Index {
	case w.sendWith:
		w.sendWith = noKey
	case w.signWith:
		w.signWith = noKey
	}
	return nil
}

// The parameters of SIOCSIWAUTH.
const (
	authWPAVersion    = 0
	authPairwise      = 1
	authGroup         = 2
	authKeyManagement = 3
	authDropClear     = 5
	authAlgorithm     = 6
	authWPAEnabled    = 7
	authClearEAPOL    = 8
	authPrivacy       = 10
	authMFP           = 12
)

// cipherBits are the ciphers by their bit in such a parameter. The lowest bit is "none".
var cipherBits = [...]dot11.Cipher{1: dot11.CipherWEP40, dot11.CipherTKIP, dot11.CipherCCMP, dot11.CipherWEP104}

// setAuth only checks most parameters. They are for firmware that builds the
// RSN element itself, and mac80211 gets that element whole from SIOCSIWGENIE.
func (r *request) setAuth() error {
	const parameterMask, anyCipher, wpaDisabled = 0x0fff, 0x3f, 1
	w, err := r.station()
	if err != nil {
		return err
	}
	p := r.value.param()
	valid := true
	switch bits := uint32(p.Value); p.Flags & parameterMask {
	case authAlgorithm:
		return w.setAlgorithms(bits)
	case authPairwise:
		w.pairwise = nil
		for bit, cipher := range cipherBits {
			if bits&(1<<bit) != 0 && cipher != 0 {
				w.pairwise = append(w.pairwise, cipher)
			}
		}
	case authWPAVersion:
		valid = bits <= 7 && (bits == wpaDisabled || bits&wpaDisabled == 0)
	case authGroup:
		valid = bits&anyCipher != 0
	case authKeyManagement:
		valid = bits <= 3
	case authDropClear, authWPAEnabled, authClearEAPOL, authPrivacy, authMFP:
	default:
		return linux.EOPNOTSUPP
	}
	if !valid {
		return linux.EINVAL
	}
	return nil
}

func (w *wish) setAlgorithms(bits uint32) error {
	const open, shared, leap, networkEAP = 1, 2, 4, 128
	switch bits {
	case open:
		w.algorithms = []dot11.AuthAlgorithm{dot11.AuthOpen}
	case shared:
		w.algorithms = []dot11.AuthAlgorithm{dot11.AuthSharedKey}
	case leap:
		w.algorithms = []dot11.AuthAlgorithm{networkEAP}
	case open | shared, open | leap, shared | leap, open | shared | leap:
		w.algorithms = nil
	default:
		return linux.EINVAL
	}
	return nil
}
