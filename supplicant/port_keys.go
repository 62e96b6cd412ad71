package supplicant

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
)

// cachedKey follows pmksa_cache_set_current. It returns the key to offer, or nil.
// Like hostap by default, it offers none with 802.11r, which has a shortcut of its own.
func (p *port) cachedKey() *rsn.PMKSA {
	s, l := p.s, p.l
	if !p.caches() || l.afresh {
		return nil
	}
	cache, now := &s.historyOf(l.network).masterKeys, s.proc.Now()
	if key, ok := cache.Get(l.BSSID, l.suite.Selector, now); ok {
		s.proc.Trace(pointCachedKey, "the key from the last time at %s", l.BSSID)
		return &key
	}
	opportunistic := l.network.Int("proactive_key_caching")
	if opportunistic < 0 {
		opportunistic = s.config.Int("okc")
	}
	for _, key := range slices.Backward(cache.Entries(now)) {
		if opportunistic != 0 && key.AKM == l.suite.Selector {
			s.proc.Trace(pointCachedKey, "opportunistic: the key from %s, in case %s shares it", key.Peer, l.BSSID)
			key.Peer, key.PMKID = l.BSSID, l.suite.KeyName(key.PMK, l.BSSID, l.assoc.Station)
			return &key
		}
	}
	return nil
}

func (p *port) caches() bool { return p.l.protocol == rsn.RSN && !p.l.suite.FT }

// hasKeyFor follows wpa_supplicant_get_pmk. It reports whether there is a master key to answer a key frame with.
func (p *port) hasKeyFor(packet []byte) bool {
	s := p.s
	f, err := rsn.ParseKeyFrame(packet)
	if err != nil || f.Message() != rsn.Message1 {
		return p.hasKey
	}
	if p.peer != nil {
		p.act(p.peer.LowerLayerSuccess()) // the EAP-Success may have been lost
	}
	switch named, _ := f.PMKID(); {
	case p.hasKey:
	case p.offered != nil && named == p.offered.PMKID:
		s.proc.Trace(pointSkipEAP, "%s has the key too", p.l.BSSID)
		s.log.Info(s.name + ": EAPOL: PMKSA caching was used - skip EAPOL")
		p.timer.Stop()
		p.useKey(p.offered.PMK, p.offered.PMKID, p.offered.Expires)
	case p.state == portConnecting && p.starts == 0:
		s.log.Info(s.name + ": RSN: no PMKSA entry found - trigger full EAP authentication")
		p.start("the access point names a master key that the station lacks")
	}
	return p.hasKey
}

// withdrawOffer is for an access point that begins EAP although a key was offered.
func (p *port) withdrawOffer() {
	s := p.s
	if p.offered != nil {
		p.offered = nil
		s.proc.Trace(pointCacheMiss, "%s does not have the key", p.l.BSSID)
		s.log.Info(s.name + ": RSN: Authenticator did not accept PMKID, doing full EAP authentication")
		s.dropMasterKey(p.l.network, p.l.BSSID)
	}
}

// takeSessionKey takes the master key from what EAP has left both ends knowing.
func (p *port) takeSessionKey(msk []byte) {
	s, l := p.s, p.l
	pmk, id, err := l.suite.FromMSK(msk, l.BSSID, l.assoc.Station)
	s.logFailure("get the master session key", err)
	if err != nil {
		return
	}
	p.useKey(pmk, id, s.proc.Now()+s.keyLifetime())
	if p.caches() {
		s.keepMasterKey(l, p.expires)
	}
}

func (p *port) useKey(pmk rsn.PMK, id frame.PMKID, expires time.Duration) {
	l := p.l
	p.hasKey, p.expires = true, expires
	l.assoc.PMK, l.assoc.PMKID = pmk, id
	l.keys.SetPMK(pmk, id)
	p.s.logFailure("derive PMK-R0", l.deriveRoot())
	p.planReauth()
}

// confirmKey caches a key that was offered opportunistically, now that it has worked.
func (p *port) confirmKey() {
	s, l := p.s, p.l
	if p.offered == nil {
		return
	}
	p.offered = nil
	if _, known := s.historyOf(l.network).masterKeys.Get(l.BSSID, l.suite.Selector, s.proc.Now()); !known {
		s.keepMasterKey(l, p.expires)
	}
}
