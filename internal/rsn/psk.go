package rsn

import "github.com/wifistack/wifistack/dot11"

// pskLimit bounds the memory of a world whose passphrases keep changing.
const pskLimit = 4096

// PSKCache lets all the radios of one world share the work of [PSK]. The zero
// value is empty. It is not for use by several worlds at once.
type PSKCache struct{ keys map[credential]PMK }

type credential struct {
	passphrase string
	ssid       dot11.SSID
}

// PSK returns what [PSK] does, and hashes only the first time.
func (c *PSKCache) PSK(passphrase string, ssid dot11.SSID) [32]byte {
	key, ok := c.keys[credential{passphrase, ssid}]
	if !ok {
		if c.keys == nil || len(c.keys) == pskLimit {
			c.keys = map[credential]PMK{}
		}
		key = PSK(passphrase, ssid)
		c.keys[credential{passphrase, ssid}] = key
	}
	return key
}

// Forget drops a key that is no longer likely to be asked for.
func (c *PSKCache) Forget(passphrase string, ssid dot11.SSID) {
	delete(c.keys, credential{passphrase, ssid})
}
