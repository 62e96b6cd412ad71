package mac80211

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// cell is the ad-hoc network that a member is in.
type cell struct {
	bssid    dot11.MAC
	interval uint16 // between beacons, in time units
	timer    *sim.Timer
}

// enterCell starts beaconing for a network whose clock stands at tsf. If the channel cannot be used, nothing changes.
func (a *adHoc) enterCell(c *cell, channel cfg80211.ChannelDef, basic phy.LegacyRates, tsf uint64) {
	if !a.mayBeaconOn(channel) {
		a.logf("cannot join IBSS %s: no beacon may be sent on %d MHz", c.bssid, channel.Freq)
		return
	}
	a.leaveCell()
	a.logf("joined IBSS %s", c.bssid)
	a.cell, c.timer = c, a.proc.NewTimer(a.sendBeacon)
	a.setTSF(tsf)
	a.network = cfg80211.StationBSS{BeaconInterval: c.interval}
	a.useChannel(channel)
	a.basic = cmp.Or(basic&a.abilities().legacy, mandatoryRates(channel))
	a.detached(func() {
		c.timer.Repeat(0, time.Duration(c.interval)*frame.TimeUnit)
		a.wish.work.Reset(ibssUpkeep)
	})
	a.iface.InformBSS(channel.Freq, 0, a.announcement(frame.KindProbeResponse, dot11.Broadcast()).Bytes())
	a.iface.SetCarrier(true)
	a.iface.IBSSJoined(c.bssid, channel)
}

// leaveCell keeps the group keys, which are user space's and outlast a merge.
func (a *adHoc) leaveCell() {
	if a.cell != nil {
		a.cell.timer.Stop()
		a.removeStations()
		a.dropSwitch()
		a.cell, a.tsfOffset = nil, 0
	}
}

// tsf returns the interface's clock, in microseconds. In an ad-hoc network it tells the network's age.
func (v *vif) tsf() uint64 { return v.local.tsf() + v.tsfOffset }

func (v *vif) setTSF(tsf uint64) { v.tsfOffset = tsf - v.local.tsf() }

func (a *adHoc) capability() frame.Capability {
	if a.wish.Privacy {
		return frame.CapIBSS | frame.CapPrivacy
	}
	return frame.CapIBSS
}

// announcement returns a beacon or a probe response, which say the same.
func (a *adHoc) announcement(kind frame.Kind, to dot11.MAC) frame.Frame {
	own, span := a.abilities(), a.channel.Span()
	rates := a.listedRates(own.legacy)
	elements := frame.Elements(nil).WithSSID(a.wish.SSID).WithRates(rates)
	if span.Primary.Band() == dot11.Band2GHz {
		elements = elements.WithDSParams(span.Primary.Channel())
	}
	elements = elements.WithIBSSParams()
	if a.switching != nil {
		elements = elements.WithChannelSwitch(a.switchNotice())
	}
	elements = append(elements.WithExtendedRates(rates), a.wish.IEs...)
	if own.hasHT {
		elements = elements.WithHTCapabilities(own.ht).WithHTOperation(span)
	}
	if own.hasVHT {
		elements = elements.WithVHTCapabilities(own.vht).WithVHTOperation(span)
	}
	body := frame.Beacon{
		Timestamp: a.tsf(), Interval: a.cell.interval, Capability: a.capability(), Elements: elements.WithWMMInfo(),
	}
	return frame.Frame{Header: frame.Management(kind, to, a.addr, a.cell.bssid), Body: body.Append(nil)}
}

// listedRates returns rates as their element has them: rounded up on a narrow channel, and with the basic ones marked.
func (a *adHoc) listedRates(rates phy.LegacyRates) []frame.Rate {
	list := rates.List()
	for n, rate := range list {
		list[n] = (rate-1)>>a.channel.Narrow + 1
		if phy.LegacySet([]byte{rate})&a.basic != 0 {
			list[n] |= frame.RateBasic
		}
	}
	return list
}

// sendBeacon runs in every member each time, as with mac80211_hwsim. Real radios contend, and only the first sends.
func (a *adHoc) sendBeacon() {
	beacon, freq := a.announcement(frame.KindBeacon, dot11.Broadcast()), a.channel.Freq
	beacon.Sequence = count(&a.sequence)
	a.hw.Beacon(&Tx{Bytes: beacon.Bytes(), Freq: freq, Rate: a.lowRate(freq, false), Backoff: a.backoff()})
	a.countDown()
}

func (a *adHoc) answerProbe(request *frame.Frame) {
	ssid, ok := frame.Elements(request.Body).SSID()
	if !ok || ssid != "" && ssid != a.wish.SSID {
		return
	}
	tx := a.managementFrame(a.announcement(frame.KindProbeResponse, request.Addr2), nil)
	tx.noAck = ssid == "" // whoever asks everybody may have moved on to the next channel
	tx.send()
}
