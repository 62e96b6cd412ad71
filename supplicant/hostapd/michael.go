package hostapd

import (
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/rsn"
)

// MichaelFailure implements [MichaelListener].
func (l listener) MichaelFailure(from dot11.MAC) {
	if l.bss == nil {
		return
	}
	if s := l.bss.stations.get(from); s != nil && s.link != nil && s.link.pairwise == dot11.CipherTKIP {
		l.bss.michaelFailure(s, "in a frame from")
	}
}

// michaelFailure follows michael_mic_failure. Our own findings and all stations' reports count together.
func (b *bss) michaelFailure(s *station, how string) {
	b.proc.Trace(pointMichaelFailure, "%s %s", how, s.addr)
	b.log.Info("Michael MIC failure detected", zap.Stringer("station", s.addr))
	second := b.michael.Fail(b.proc.Now())
	if second {
		b.startCountermeasures()
	}
}

// startCountermeasures follows ieee80211_tkip_countermeasures_start. As there, stations that use CCMP suffer too.
func (b *bss) startCountermeasures() {
	b.proc.Trace(pointCountermeasures, "nobody is admitted for %s", rsn.CountermeasureTime)
	b.log.Info("TKIP countermeasures initiated")
	for _, s := range slices.Clone(b.stations.order) {
		b.expel(s.addr, deauthentication, dot11.ReasonMichaelFailure)
	}
	b.rekeyGroup()
}
