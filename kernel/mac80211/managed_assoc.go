package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

const (
	timeUnit       = 1024 * time.Microsecond
	listenInterval = 5 // beacons
	// maxComeback bounds what an access point's unprotected refusal can make a station wait.
	maxComeback = 10 * time.Second
)

func (m *managed) associate(request *cfg80211.AssocRequest) error {
	if err := m.approach(&request.BSS); err != nil {
		return err
	}
	const echoed = frame.CapPrivacy | frame.CapShortPreamble | frame.CapShortSlot
	body := frame.AssocRequest{
		Capability:     frame.CapESS | frame.Capability(request.BSS.Capability)&echoed,
		ListenInterval: listenInterval,
		CurrentAP:      request.PrevBSSID,
		Elements:       assocElements(request, m.band(request.BSS.Freq)),
	}
	m.join.auth, m.join.assoc = nil, request
	m.ask(body.Kind(), body.Append(nil))
	return nil
}

// assocElements puts the driver's elements among user space's, in the order of
// IEEE 802.11-2020 table 9-34.
func assocElements(request *cfg80211.AssocRequest, band *cfg80211.Band) frame.Elements {
	offered := frame.Elements(request.BSS.IEs)
	elements := requestElements(request.BSS.SSID, band)
	var later frame.Elements
	for e := range frame.Elements(request.IEs).All() {
		if id := e.ID(); id == frame.IDRSN || id == frame.IDMobilityDomain || id == frame.IDOperatingClasses {
			elements = append(elements, e...)
		} else {
			later = append(later, e...)
		}
	}
	if usesHT(offered, band) {
		elements = elements.WithHTCapabilities(htCapabilities(band.HT))
	}
	elements = append(elements, later...)
	if offered.HasWMM() {
		elements = elements.WithWMMInfo()
	}
	return elements
}

func usesHT(offered frame.Elements, band *cfg80211.Band) bool {
	return band.HT != nil && offered.HasWMM() && offered.Get(frame.IDHTCapabilities) != nil
}

func (m *managed) assocReceived(f frame.Frame) {
	j := m.join
	answer, err := frame.ParseAssocResponse(f.Body)
	if err != nil || j == nil || j.assoc == nil {
		return
	}
	m.proc.Trace(traceAssocAnswer, "status %d, association id %d", answer.Status, answer.AID)
	// The access point first checks whether an earlier association still stands (11.13).
	if units, ok := answer.Elements.ComebackTime(); ok && answer.Status == dot11.StatusRejectedTemporarily {
		j.timer.Reset(min(time.Duration(units)*timeUnit, maxComeback))
		return
	}
	if answer.Status == dot11.StatusSuccess {
		m.logf("associated with %s (aid %d)", j.ap.addr, answer.AID)
		m.associated(answer)
	} else {
		m.logf("%s denied association (status %d)", j.ap.addr, answer.Status)
		m.dropNetwork()
	}
	sent, _ := frame.ParseAssocRequest(j.frame.Kind, j.frame.Body) // it was built here
	m.iface.RxAssocResponse(f.Bytes(), sent.Elements)
}

func (m *managed) associated(answer frame.AssocResponse) {
	ap, request := m.join.ap, m.join.assoc
	m.join.timer.Stop()
	m.join = nil
	ap.aid, ap.ht, ap.since = answer.AID, usesHT(answer.Elements, m.band(m.channel.Freq)), m.proc.Now()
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
	m.privacy = frame.Capability(request.BSS.Capability)&frame.CapPrivacy != 0
	ap.counters.BSS = cfg80211.StationBSS{
		ShortPreamble: answer.Capability&frame.CapShortPreamble != 0, ShortSlotTime: answer.Capability&frame.CapShortSlot != 0,
		BeaconInterval: request.BSS.BeaconInterval,
	}
	ap.counters.BSS.DTIMPeriod, _ = frame.Elements(request.BSS.BeaconIEs).DTIMPeriod()
	m.startLink(ap, request.BSS.BeaconInterval)
	m.iface.SetCarrier(true)
}
