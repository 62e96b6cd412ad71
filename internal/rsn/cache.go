package rsn

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

const (
	// PMKLifetime is the default of dot11RSNAConfigPMKLifetime.
	PMKLifetime = 12 * time.Hour
	cacheLimit  = 1024
)

// PMKSA is a master key kept from SAE, OWE or EAP, so that the next association with the same peer can skip it.
type PMKSA struct {
	Peer    dot11.MAC
	AKM     dot11.AKM
	PMK     PMK
	PMKID   frame.PMKID
	Expires time.Duration // set by [Cache.Add]
	// Identity is the user whom EAP authenticated, for an access point to keep.
	Identity string
}

// Cache holds one master key for each peer. The zero value is empty. Times are
// on any clock of the caller's.
type Cache struct {
	// Lifetime is that of the keys added from here on. Zero means [PMKLifetime].
	Lifetime time.Duration

	entries []PMKSA // oldest first
}

// Add keeps a key in place of the peer's old one, and forgets the oldest if the cache is full.
func (c *Cache) Add(entry PMKSA, now time.Duration) { c.AddSession(entry, now, 0) }

// AddSession is [Cache.Add] for a key that lasts as long as a RADIUS server's Session-Timeout. Zero means none.
func (c *Cache) AddSession(entry PMKSA, now, timeout time.Duration) {
	c.Remove(entry.Peer)
	if len(c.entries) == cacheLimit {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	entry.Expires = now + cmp.Or(timeout, c.Lifetime, PMKLifetime)
	c.entries = append(c.entries, entry)
}

// Get returns the peer's key for a suite.
func (c *Cache) Get(peer dot11.MAC, akm dot11.AKM, now time.Duration) (PMKSA, bool) {
	for _, entry := range c.Entries(now) {
		if entry.Peer == peer && entry.AKM == akm {
			return entry, true
		}
	}
	return PMKSA{}, false
}

// Entries returns the keys that have not expired, oldest first. The slice is the cache's own.
func (c *Cache) Entries(now time.Duration) []PMKSA {
	c.entries = slices.DeleteFunc(c.entries, func(entry PMKSA) bool { return entry.Expires <= now })
	return c.entries
}

// Remove forgets the peer's key.
func (c *Cache) Remove(peer dot11.MAC) {
	c.entries = slices.DeleteFunc(c.entries, func(entry PMKSA) bool { return entry.Peer == peer })
}
