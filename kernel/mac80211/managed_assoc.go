package mac80211

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

const (
	listenInterval = 5 // beacons
	// maxComeback bounds what an access point's unprotected refusal can make a station wait.
	maxComeback = 10 * time.Second
)

// Elements that only user space writes.
const (
	idQoSCapability frame.ElementID = 46
	idResources     frame.ElementID = 57 // RIC Data
	idQoSTraffic    frame.ElementID = 89
	idTIMBroadcast  frame.ElementID = 94
	idInterworking  frame.ElementID = 107
)

var (
	beforeHT = []frame.ElementID{
		frame.IDRSN, idQoSCapability, frame.IDRMCapabilities, frame.IDMobilityDomain, frame.IDFastTransition,
	}
	// A fast transition's request for resources may hold any elements but these. A MIC covers it, so it stays whole.
	afterResources = []frame.ElementID{
		frame.IDOperatingClasses, frame.IDHTCapabilities, frame.IDCoexistence, frame.IDExtendedCapabilities,
		idQoSTraffic, idTIMBroadcast, idInterworking, frame.IDVHTCapabilities, frame.IDOperatingMode,
	}
)

func (m *managed) associate(request *cfg80211.AssocRequest) error {
	own, channel := m.offer(request)
	if request.BSS.Freq.Band() == dot11.Band6GHz && !own.hasHE {
		m.logf("%s is on 6 GHz, which needs HE", request.BSS.BSSID)
		return linux.EINVAL
	}
	const echoed = frame.CapPrivacy | frame.CapShortPreamble | frame.CapShortSlot | frame.CapSpectrumMgmt
	body := frame.AssocRequest{
		Capability:     frame.CapESS | frame.Capability(request.BSS.Capability)&echoed,
		ListenInterval: listenInterval,
		CurrentAP:      request.PrevBSSID,
	}
	if request.RRM {
		body.Capability |= frame.CapRadioMeasure
	}
	body.Elements = m.assocElements(request, &own, body.Capability)
	sealed, err := m.sealFILS(request, body)
	if err != nil {
		return err
	}
	if err := m.approach(&request.BSS); err != nil {
		return err
	}
	m.own = own
	m.lastNetwork = request.BSS.SSID
	m.useChannel(m.share(channel))
	m.iface.UseChannel(m.channel)
	j := m.join
	j.auth, j.assoc, j.key, j.offered = nil, request, nil, body.Elements
	m.ask(body.Kind(), sealed)
	return nil
}

// assocElements puts the kernel's elements among user space's, in the order of IEEE 802.11-2020 table 9-34.
func (m *managed) assocElements(
	request *cfg80211.AssocRequest, own *abilities, capability frame.Capability,
) frame.Elements {
	freq, theirs := request.BSS.Freq, frame.Elements(request.IEs)
	elements := appendRates(frame.Elements(nil).WithSSID(request.BSS.SSID), own.legacy)
	if capability&(frame.CapSpectrumMgmt|frame.CapRadioMeasure) != 0 {
		elements = elements.WithPowerCapability(0, m.wiphy.Channel(freq).MaxPower)
	}
	if capability&frame.CapSpectrumMgmt != 0 && freq.Band() != dot11.Band6GHz {
		elements = elements.WithSupportedChannels(m.supportedChannels(freq))
	}
	take := func(belongs func(frame.ElementID) bool) { elements, theirs = moveWhile(elements, theirs, belongs) }
	take(func(id frame.ElementID) bool { return slices.Contains(beforeHT, id) })
	if len(theirs) > 0 && frame.ElementID(theirs[0]) == idResources {
		take(func(id frame.ElementID) bool { return !slices.Contains(afterResources, id) })
	}
	take(func(id frame.ElementID) bool { return id == frame.IDOperatingClasses })
	elements = own.appendHT(elements)
	take(olderThanVHT)
	elements = own.appendNewer(elements)
	take(func(id frame.ElementID) bool { return id != frame.IDVendor })
	if frame.Elements(request.BSS.IEs).HasWMM() {
		elements = elements.WithWMMInfo()
	}
	return append(elements, theirs...)
}

// moveWhile moves user space's elements over for as long as they belong before the kernel's next.
func moveWhile(elements, theirs frame.Elements, belongs func(frame.ElementID) bool) (_, rest frame.Elements) {
	for e := range theirs.All() {
		if !belongs(e.ID()) {
			break
		}
		elements, theirs = append(elements, e...), theirs[len(e):]
	}
	return elements, theirs
}

// olderThanVHT picks the elements that go between the HT and the VHT capabilities.
func olderThanVHT(id frame.ElementID) bool { return id < frame.IDVHTCapabilities }

// supportedChannels lists the band's channels, each as a run of one.
func (m *managed) supportedChannels(freq dot11.Freq) (runs []frame.ChannelRange) {
	for _, f := range m.band(freq).Freqs {
		runs = append(runs, frame.ChannelRange{First: f.Channel(), Count: 1})
	}
	return runs
}

func (m *managed) assocReceived(f frame.Frame) {
	j := m.join
	if j == nil || j.assoc == nil {
		return
	}
	f, genuine := m.openFILS(j.assoc, f)
	answer, err := frame.ParseAssocResponse(f.Body)
	if err != nil || !genuine {
		return
	}
	m.proc.Trace(traceAssocAnswer, "status %d, association id %d", answer.Status, answer.AID)
	// The access point first checks whether an earlier association still stands (11.13).
	if units, ok := answer.Elements.ComebackTime(); ok && answer.Status == dot11.StatusRejectedTemporarily {
		j.timer.Reset(min(time.Duration(units)*frame.TimeUnit, maxComeback))
		return
	}
	if answer.Status == dot11.StatusSuccess {
		m.logf("associated with %s (aid %d)", j.ap.addr, answer.AID)
		m.associated(answer)
	} else {
		m.logf("%s denied association (status %d)", j.ap.addr, answer.Status)
		m.dropNetwork()
	}
	m.iface.RxAssocResponse(f.Bytes(), j.offered)
}

func (m *managed) associated(answer frame.AssocResponse) {
	ap, request := m.join.ap, m.join.assoc
	bss := &request.BSS
	m.join.timer.Stop()
	m.join = nil
	ap.aid, ap.since, ap.counters.AssociatedAt = answer.AID, m.proc.Now(), m.proc.Now()
	ap.flags |= cfg80211.Authenticated | cfg80211.Associated
	if answer.Elements.HasWMM() {
		ap.flags |= cfg80211.WME
	}
	if request.MFP {
		ap.flags |= cfg80211.MFP
	}
	if !request.ControlPort {
		ap.flags |= cfg80211.Authorized
	}
	// Where the answer leaves an element out, the beacon's counts.
	elements := slices.Concat(answer.Elements, bss.IEs)
	ap.rates.peer = abilitiesIn(elements)
	ap.rates.peer.legacy = m.own.legacy
	ap.rates.peer.hasHT = ap.rates.peer.hasHT && m.own.hasHT
	ap.rates.peer.hasHE = ap.rates.peer.hasHE && m.own.hasHE
	m.privacy, m.clearEAPOL = frame.Capability(bss.Capability)&frame.CapPrivacy != 0, request.ClearEAPOL
	m.network = cfg80211.StationBSS{
		ShortPreamble: answer.Capability&frame.CapShortPreamble != 0,
		ShortSlotTime: answer.Capability&frame.CapShortSlot != 0, BeaconInterval: bss.BeaconInterval,
	}
	m.network.DTIMPeriod, _ = frame.Elements(bss.BeaconIEs).DTIMPeriod()
	m.startLink(ap, bss)
	m.link.request = request
	m.followBeacon(frame.Capability(bss.Capability), elements)
	m.announceFourAddress()
	m.iface.SetCarrier(true)
}
