package driver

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

func (a *adapter) Associate(request *cfg80211.AssocRequest) error {
	if err := a.approach(&request.BSS); err != nil {
		return err
	}
	const echoed = frame.CapPrivacy | frame.CapShortPreamble | frame.CapShortSlot
	body := frame.AssocRequest{
		Capability:     frame.CapESS | frame.Capability(request.BSS.Capability)&echoed,
		ListenInterval: listenInterval,
		CurrentAP:      request.PrevBSSID,
		Elements:       assocElements(request),
	}
	a.join.auth, a.join.assoc = nil, request
	a.ask(body.Kind(), body.Append(nil))
	return nil
}

// assocElements puts the driver's elements among user space's, in the order of
// IEEE 802.11-2020 table 9-34.
func assocElements(request *cfg80211.AssocRequest) frame.Elements {
	band, offered := request.BSS.Freq.Band(), frame.Elements(request.BSS.IEs)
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
		elements = elements.WithHTCapabilities(frame.TwoStreamHT(htInfo))
	}
	elements = append(elements, later...)
	if offered.HasWMM() {
		elements = elements.WithWMMInfo()
	}
	return elements
}

func usesHT(offered frame.Elements, band dot11.Band) bool {
	return hasHT(band) && offered.HasWMM() && offered.Get(frame.IDHTCapabilities) != nil
}

func (a *adapter) assocReceived(f frame.Frame) {
	j := a.join
	answer, err := frame.ParseAssocResponse(f.Body)
	if err != nil || j == nil || j.assoc == nil {
		return
	}
	a.proc.Trace(traceAssocAnswer, "status %d, association id %d", answer.Status, answer.AID)
	// The access point first checks whether an earlier association still stands (11.13).
	if units, ok := answer.Elements.ComebackTime(); ok && answer.Status == dot11.StatusRejectedTemporarily {
		j.timer.reset(min(time.Duration(units)*timeUnit, maxComeback))
		return
	}
	if answer.Status == dot11.StatusSuccess {
		a.logf("associated with %s (aid %d)", j.ap.addr, answer.AID)
		a.associated(answer)
	} else {
		a.logf("%s denied association (status %d)", j.ap.addr, answer.Status)
		a.clear()
	}
	sent, _ := frame.ParseAssocRequest(j.frame.Kind, j.frame.Body) // it was built here
	a.iface.RxAssocResponse(f.Bytes(), sent.Elements)
}

func (a *adapter) associated(answer frame.AssocResponse) {
	ap, request := a.join.ap, a.join.assoc
	a.join.timer.stop()
	a.join = nil
	ap.aid, ap.ht, ap.since = answer.AID, usesHT(answer.Elements, a.freq.Band()), a.proc.Now()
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
	a.privacy = frame.Capability(request.BSS.Capability)&frame.CapPrivacy != 0
	ap.counters.BSS = cfg80211.StationBSS{
		ShortPreamble: answer.Capability&frame.CapShortPreamble != 0, ShortSlotTime: answer.Capability&frame.CapShortSlot != 0,
		BeaconInterval: request.BSS.BeaconInterval,
	}
	ap.counters.BSS.DTIMPeriod, _ = frame.Elements(request.BSS.BeaconIEs).DTIMPeriod()
	a.startLink(ap, request.BSS.BeaconInterval)
	a.iface.Netdev().SetCarrier(true)
}
