package supplicant

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/internal/sae"
	"github.com/wifistack/wifistack/supplicant/config"
)

// history is what the daemon remembers of a network and never saves.
type history struct {
	authFailures int
	pausedUntil  time.Duration // 0 if it is not paused
	masterKeys   rsn.Cache
	password     *sae.Password
	passwordSSID dot11.SSID
}

func (s *station) historyOf(n *config.Network) *history {
	if s.history[n] == nil {
		s.history[n] = &history{}
	}
	return s.history[n]
}

// pauseReason is why a network is left alone, as CTRL-EVENT-SSID-TEMP-DISABLED words it.
type pauseReason string

const (
	pauseWrongKey   pauseReason = "WRONG_KEY"
	pauseAuthFailed pauseReason = "AUTH_FAILED"
	pauseConnFailed pauseReason = "CONN_FAILED"
)

// pause follows wpas_auth_failed.
func (s *station) pause(n *config.Network, reason pauseReason) {
	h := s.historyOf(n)
	h.authFailures++
	seconds := 300
	switch count := h.authFailures; {
	case count <= 3:
		seconds = 10 * count
	case count <= 5:
		seconds = 60
	case count <= 10:
		seconds = 90
	case count <= 50:
		seconds = 120
	}
	if reason == pauseAuthFailed && h.authFailures > 1 {
		// A whole campus may fail at once, and should not come back at once.
		seconds += s.proc.Rand().IntN(10 * h.authFailures)
	}
	span := time.Duration(seconds) * time.Second
	h.pausedUntil = s.proc.Now() + span
	s.proc.Trace(pointPause, "%s for %d s: %s", n.SSID(), seconds, reason)
	s.emit(networkPaused{Network: n, failures: h.authFailures, span: span, reason: reason})
}

// pauseLeft follows wpas_temp_disabled, and so ends a pause that has run out.
func (s *station) pauseLeft(n *config.Network) time.Duration {
	h := s.history[n]
	if h == nil || h.pausedUntil == 0 {
		return 0
	}
	left := max(h.pausedUntil-s.proc.Now(), 0)
	if left == 0 {
		s.resume(n)
	}
	return left
}

func (s *station) resume(n *config.Network) {
	if h := s.historyOf(n); h.pausedUntil != 0 {
		h.pausedUntil = 0
		s.emit(networkResumed{n})
	}
}

// pardon also forgets the failures, so that the next pause is short again.
func (s *station) pardon(n *config.Network) {
	if h := s.history[n]; h != nil {
		s.resume(n)
		h.authFailures = 0
	}
}

// attemptFailed follows wpas_connection_failed.
func (s *station) attemptFailed(l *link) {
	const maxFailures = 3
	s.ignored.noteFailure(l.BSSID)
	if s.idle {
		return
	}
	s.failures++
	if s.failures > maxFailures && s.pauseLeft(l.network) == 0 {
		s.pause(l.network, pauseConnFailed)
	}
	delays := [...]time.Duration{settleDelay, 500 * time.Millisecond, time.Second, 5 * time.Second, 10 * time.Second}
	s.requestScan(delays[min(s.failures, len(delays))-1])
}

// keyLifetime is how long a master key is kept.
func (s *station) keyLifetime() time.Duration {
	if seconds := s.config.Int("dot11RSNAConfigPMKLifetime"); seconds > 0 {
		return time.Duration(seconds) * time.Second
	}
	return rsn.PMKLifetime
}

// keepMasterKey caches the link's key.
func (s *station) keepMasterKey(l *link, expires time.Duration) {
	key := rsn.PMKSA{Peer: l.BSSID, AKM: l.suite.Selector, PMK: l.assoc.PMK, PMKID: l.assoc.PMKID, Expires: expires}
	s.dropMasterKey(l.network, l.BSSID)
	s.cacheMasterKey(l.network, key)
	s.emit(masterKeyAdded{l.network, key})
}

// cacheMasterKey keeps a key until it expires, unless the access point's present one lasts as long.
func (s *station) cacheMasterKey(n *config.Network, key rsn.PMKSA) {
	cache, now := &s.historyOf(n).masterKeys, s.proc.Now()
	present, _ := cache.Get(key.Peer, key.AKM, now)
	if key.Expires > max(now, present.Expires) {
		cache.Lifetime = key.Expires - now
		cache.Add(key, now)
	}
}

func (s *station) dropMasterKey(n *config.Network, bssid dot11.MAC) {
	cache := &s.historyOf(n).masterKeys
	if slices.ContainsFunc(cache.Entries(s.proc.Now()), func(key rsn.PMKSA) bool { return key.Peer == bssid }) {
		cache.Remove(bssid)
		s.emit(masterKeyRemoved{n, bssid})
	}
}

// dropSecrets forgets all that was derived from a network's settings.
func (s *station) dropSecrets(n *config.Network) {
	if h := s.history[n]; h != nil {
		for _, entry := range slices.Clone(h.masterKeys.Entries(s.proc.Now())) {
			s.dropMasterKey(n, entry.Peer)
		}
		h.password = nil
	}
	if s.uses(n) {
		s.link.root = nil
	}
}

func (s *station) dropAllSecrets() {
	for _, n := range s.config.Networks {
		s.dropSecrets(n)
	}
}

// forget follows wpas_notify_network_removed.
func (s *station) forget(n *config.Network) {
	s.dropSecrets(n)
	delete(s.history, n)
	s.emit(networkRemoved{n})
}
