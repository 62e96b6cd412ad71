package mac80211

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// offer works out what the station offers an access point, and the channel that
// they then share, like ieee80211_determine_chantype. It steps down a generation,
// or a width, for whatever either end, the ciphers, the law or the user rules out.
func (m *managed) offer(request *cfg80211.AssocRequest) (abilities, cfg80211.ChannelDef) {
	freq, elements := request.BSS.Freq, frame.Elements(request.BSS.IEs)
	band, theirs, op := freq.Band(), abilitiesIn(elements), elements.Operation(freq)
	own := abilitiesOf(m.band(freq))
	own.override(&request.JoinOptions)
	own.legacy = cmp.Or(own.legacy&theirs.legacy, own.legacy)

	weakCipher := slices.ContainsFunc(request.Pairwise, func(c dot11.Cipher) bool {
		return c == dot11.CipherTKIP || crypt.IsWEP(c)
	})
	modern := elements.HasWMM() && !weakCipher && len(request.Keys) == 0 && !request.NoHT &&
		m.wiphy.Channel(freq).Flags&cfg80211.NoOFDM == 0
	own.hasHT = own.hasHT && modern && theirs.hasHT
	own.hasVHT = own.hasVHT && own.hasHT && theirs.hasVHT && op.VHT && !request.NoVHT

	span := m.fit(op.Span, own.widest(band))
	if span != op.Span {
		own.narrow(span.Width)
	}
	basis := own.hasVHT || band == dot11.Band2GHz && own.hasHT || band == dot11.Band6GHz && modern
	own.hasHE = own.hasHE && basis && theirs.hasHE && op.HE && !request.NoHE && !request.NoVHT
	return own, channelOf(span.Narrowed(own.widest(band)), own.hasHT || own.hasHE)
}

// fit returns as much of an access point's channel as the station can and may use.
func (m *managed) fit(span phy.Span, widest dot11.Width) phy.Span {
	if span.Width == dot11.Width80Plus80 && widest < span.Width {
		span = span.Halved()
	}
	return span.Narrowed(widest).Fit(func(s phy.Span) bool { return m.wiphy.Usable(channelOf(s, true)) })
}

// share narrows a channel until it goes with that of the radio's other interfaces.
func (m *managed) share(channel cfg80211.ChannelDef) cfg80211.ChannelDef {
	free := func(s phy.Span) bool { return m.mayUse(channelOf(s, channel.HT)) == nil }
	return channelOf(channel.Span().Fit(free), channel.HT)
}

// followBeacon adapts to what the access point now says of itself.
func (m *managed) followBeacon(capability frame.Capability, elements frame.Elements) {
	l, freq := m.link, m.channel.Freq
	l.admission.follow(elements)
	m.network.CTSProtection = elements.AsksForProtection()
	m.constraint = nil
	if capability&(frame.CapSpectrumMgmt|frame.CapRadioMeasure) != 0 {
		m.constraint = powerConstraint(elements, freq)
	}
	if mode, found := elements.OperatingMode(); found && m.own.hasVHT {
		l.ap.setOperatingMode(mode)
	}
	span := m.fit(elements.Operation(freq).Span, m.own.widest(freq.Band()))
	channel := m.share(channelOf(span, m.channel.HT))
	if channel != m.channel {
		m.logf("%s changed its channel to %s", l.ap.addr, channel.Span())
	}
	m.useChannel(channel)
	m.iface.UseChannel(channel)
}

// followSwitch gets ready to move with the access point, if the elements announce that it will.
func (m *managed) followSwitch(elements frame.Elements) {
	l, band := m.link, m.channel.Freq.Band()
	announced, ok := elements.ChannelSwitch(band)
	if !ok || m.switching != nil {
		return
	}
	to := channelOf(m.fit(announced.To, m.own.widest(band)), m.channel.HT)
	if to.Freq.Band() != band || !m.wiphy.Usable(to) {
		m.logf("%s switches to a channel that cannot be used (%d MHz)", l.ap.addr, to.Freq)
		m.switchFailed(announced.Quiet)
		return
	}
	m.proc.Trace(traceFollowSwitch, "to %s, in %d beacons", announced.To, announced.Count)
	m.endDirectLinks()
	m.beginSwitch(to, announced.Count, announced.Quiet)
	// The access point leaves just after the beacon that counts 1.
	l.move = m.newTimer(m.finishSwitch)
	l.move.Reset(time.Duration(max(announced.Count, 1)-1) * l.interval)
}

func (m *managed) switched() {
	l := m.link
	l.move.Stop()
	l.alive, l.polls, l.beaconCRC = m.proc.Now(), 0, 0
}

// switchFailed gives the reason of ieee80211_csa_connection_drop_work, which tells user space that nobody asked.
func (m *managed) switchFailed(quiet bool) {
	m.leave(frame.KindDeauth, &cfg80211.LeaveRequest{
		BSSID: m.link.ap.addr, Reason: dot11.ReasonInactivity, LocalOnly: quiet,
	})
}
