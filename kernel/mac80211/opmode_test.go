package mac80211_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func TestAPeerCanAskForLess(t *testing.T) {
	type report = cfg80211.OpModeChanged
	for name, c := range map[string]struct {
		body   []byte
		want   phy.Rate
		report report
	}{
		"operating mode": {
			[]byte{21, 2, 0x01}, phy.VHTRate(9, 1, dot11.Width40, true), report{Width: new(dot11.Width40), Streams: 1},
		},
		"only 20 MHz": {
			[]byte{7, 0, 0}, phy.VHTRate(8, 2, dot11.Width20, true), report{Width: new(dot11.Width20)},
		},
		"receivers off": {
			[]byte{7, 1, 1}, phy.VHTRate(9, 1, dot11.Width80, true), report{SMPS: new(cfg80211.SMPSStatic)},
		},
		"receivers dozing": {
			[]byte{7, 1, 3}, phy.VHTRate(9, 2, dot11.Width80, true), report{SMPS: new(cfg80211.SMPSDynamic)},
		},
	} {
		w := joined(t, wide)
		w.inject(w.action(w.phone, w.ap, c.body...))
		w.inject(w.action(w.phone, w.ap, c.body...))
		w.ap.send(w.phone.addr, "down")
		assert.Equal(t, c.want, w.lastData().tx.Rate, name)
		c.report.Peer = w.phone.addr
		assert.Equal(t, []report{c.report}, all[report](w.ap), "%s is news only once", name)
	}
}

func TestTurningReceiversOnLeavesTheOperatingModeInForce(t *testing.T) {
	w := joined(t, wide)
	for _, body := range [][]byte{{21, 2, 0x02}, {7, 1, 1}, {7, 1, 0}} {
		w.inject(w.action(w.phone, w.ap, body...))
	}
	w.ap.send(w.phone.addr, "down")
	assert.Equal(t, phy.VHTRate(9, 1, dot11.Width80, true), w.lastData().tx.Rate)
}

func TestEAPOLGoesAtTheBasicRate(t *testing.T) {
	w := joined(t, wide)
	start := frame.Ethernet{Destination: w.ap.addr, Source: w.phone.addr, Type: frame.EtherTypeEAPOL}
	start.Payload = []byte{1, 1, 0, 0}
	require.NoError(t, w.phone.device.Transmit(start.Append(nil)))
	w.settle()
	assert.EqualValues(t, 6000, w.lastData().tx.Rate.Kbps)
}
