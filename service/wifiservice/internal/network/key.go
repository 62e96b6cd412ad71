package network

import (
	"encoding/hex"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
)

// uidsPerUser is UserHandle.PER_USER_RANGE.
const uidsPerUser = 100000

// Key identifies a network from one boot to the next: WifiConfiguration.getProfileKey.
type Key string

// String is safe for a terminal.
func (k Key) String() string { return printable.String(string(k)) }

// Key returns the network's key.
func (c *Config) Key() Key {
	if c.Origin == Suggestion {
		return c.NetworkKey() + Key(fmt.Sprintf("_%s--1--1", c.CreatorName)) // no carrier and no subscription
	}
	return c.NetworkKey()
}

// NetworkKey is the same for a network whichever app suggests it: WifiConfiguration.getNetworkKey.
func (c *Config) NetworkKey() Key {
	key := Quote(c.SSID) + c.Security[0].kind().suffix
	if !c.Shared {
		key += fmt.Sprintf("-%d", c.User())
	}
	return Key(key)
}

// User returns the number of the phone's user who added the network. Only a real phone has others than 0.
func (c *Config) User() int { return int(c.CreatorUID / uidsPerUser) }

// Quote returns an SSID as WifiConfiguration holds it: text in quotes, or else hex digits.
func Quote(ssid dot11.SSID) string {
	if IsText(string(ssid)) {
		return `"` + string(ssid) + `"`
	}
	return hex.EncodeToString([]byte(ssid))
}

// IsText reports whether bytes can stand as they are in a Java string and in XML.
// The last 256 code points, which mean nothing, are left to the store's parser.
func IsText(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool {
		return r < ' ' || r == 0xfffe || r == 0xffff || r > utf8.MaxRune-256
	})
}
