package supplicant

import (
	"errors"
	"slices"
	"strconv"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/supplicant/config"
)

// wepKeys returns those of wep_key0 to wep_key3 that are set. One of a wrong length has no Suite.
func wepKeys(n *config.Network) (keys []Key) {
	for index := range 4 {
		if data := []byte(n.Text("wep_key" + strconv.Itoa(index))); len(data) > 0 {
			suite, _ := crypt.WEPCipher(data)
			sends := index == n.Int("wep_tx_keyidx")
			keys = append(keys, Key{Index: uint8(index), Suite: suite, Data: data, Default: sends})
		}
	}
	return keys
}

// negotiateWEP has nothing to go by but the privacy bit: a beacon names neither the cipher nor the authentication.
func (s *station) negotiateWEP(n *config.Network) (security, error) {
	sec := security{wep: wepKeys(n)}
	key := sec.defaultWEPKey()
	switch {
	case !n.Lists("key_mgmt", "NONE") || len(sec.wep) == 0:
		return sec, errors.New("it uses WEP: set key_mgmt=NONE and wep_key0")
	case key == nil:
		return sec, errors.New("wep_tx_keyidx names a key that is not set")
	case slices.ContainsFunc(sec.wep, func(k Key) bool { return k.Suite == 0 }):
		return sec, errors.New("a WEP key must have 5 or 13 bytes")
	case !s.radio.has(key.Suite):
		return sec, errors.New("the driver does not support WEP")
	case allows(n, "auth_alg", "OPEN"):
	case allows(n, "auth_alg", "SHARED"):
		sec.algorithm = dot11.AuthSharedKey
	default:
		return sec, errors.New("auth_alg rules out OPEN and SHARED, and LEAP is not supported")
	}
	sec.pairwise, sec.group = key.Suite, key.Suite
	return sec, nil
}

// defaultWEPKey returns the key to send with, or nil.
func (sec security) defaultWEPKey() *Key {
	if i := slices.IndexFunc(sec.wep, func(k Key) bool { return k.Default }); i >= 0 {
		return &sec.wep[i]
	}
	return nil
}

// mayTrySharedKey reports whether an access point that refuses Open System leaves another way.
func (l *link) mayTrySharedKey() bool {
	return l.wep != nil && l.algorithm == dot11.AuthOpen && allows(l.network, "auth_alg", "SHARED")
}

// trySharedKey follows the end of sme_event_auth.
func (s *station) trySharedKey() {
	s.say("SME: Trying SHARED auth")
	s.link.algorithm = dot11.AuthSharedKey
	s.authenticate(s.link.authRequest())
}

// installWEPKeys follows wpa_set_wep_keys. The kernel takes keys only once the station is associated.
func (s *station) installWEPKeys() error {
	for _, key := range s.link.wep {
		s.proc.Trace(pointInstallWEP, "%s, key %d", crypt.Name(key.Suite), key.Index)
		err := s.device.SetKey(key)
		if err != nil {
			return err
		}
	}
	return nil
}
