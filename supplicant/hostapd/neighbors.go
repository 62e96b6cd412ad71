package hostapd

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// neighborEntry is an access point to name in reports, like struct hostapd_neighbor_entry.
type neighborEntry struct {
	bssid  dot11.MAC
	ssid   dot11.SSID
	report frame.NeighborReport
}

// reportOf describes an access point, this one or a peer, after hostapd_neighbor_set_own_report.
func (b *bss) reportOf(other *bss) frame.NeighborReport {
	o, freq := other.offer, other.config.Freq
	report := frame.NeighborReport{
		BSSID: other.radio.Addr, Info: frame.InfoReachable, Class: frame.OperatingClass(freq), Channel: freq.Channel(),
		PHY: o.phyType(),
	}
	for _, bit := range [...]struct {
		info frame.BSSIDInfo
		set  bool
	}{
		{frame.InfoSameSecurity, slices.Equal(o.akms, b.offer.akms) && o.open == b.offer.open},
		{frame.InfoSameKeyScope, other == b},
		{frame.InfoSpectrumMgmt, o.capability&frame.CapSpectrumMgmt != 0},
		{frame.InfoQoS, o.wmm},
		{frame.InfoRadioMeasure, o.capability&frame.CapRadioMeasure != 0},
		{frame.InfoMobilityDomain, o.servesFT() && b.offer.servesFT() && o.domain == b.offer.domain},
		{frame.InfoHT, o.mode.HT}, {frame.InfoVHT, o.mode.VHT}, {frame.InfoHE, o.mode.HE},
	} {
		if bit.set {
			report.Info |= bit.info
		}
	}
	return report
}

func (o *offer) phyType() frame.PHYType {
	switch {
	case o.mode.HE:
		return frame.PHYHE
	case o.mode.VHT:
		return frame.PHYVHT
	case o.mode.HT:
		return frame.PHYHT
	case o.mode.Primary.Band() == dot11.Band2GHz:
		return frame.PHYERP
	}
	return frame.PHYOFDM
}

// neighbors returns those that were set, then the peers that are on the air and, as the real daemon does, itself.
func (b *bss) neighbors() []neighborEntry {
	entries := slices.Clone(b.setNeighbors)
	for _, other := range append(b.peers(), b) {
		entry := neighborEntry{other.radio.Addr, other.config.SSID, b.reportOf(other)}
		if !slices.ContainsFunc(b.setNeighbors, entry.same) {
			entries = append(entries, entry)
		}
	}
	return entries
}

func (e neighborEntry) same(other neighborEntry) bool {
	return e.bssid == other.bssid && e.ssid == other.ssid
}

// fitting returns as many reports as one frame has room for.
func fitting(reports []frame.NeighborReport) []frame.NeighborReport {
	room := 2000 // of a management frame's 2,304 bytes
	for i, report := range reports {
		room -= 2 + len(report.Bytes())
		if room < 0 {
			return reports[:i]
		}
	}
	return reports
}

// handleNeighborRequest follows hostapd_handle_nei_report_req.
func (b *bss) handleNeighborRequest(s *station, body []byte) {
	request, err := frame.ParseNeighborRequest(body)
	if err != nil || !b.offer.neighborReports {
		return
	}
	ssid, _ := request.Elements.SSID()
	if ssid == "" {
		ssid = b.config.SSID
	}
	var reports []frame.NeighborReport
	for _, entry := range b.neighbors() {
		if entry.ssid == ssid {
			reports = append(reports, entry.report)
		}
	}
	response := frame.NeighborResponse{Token: request.Token, Reports: fitting(reports)}
	if b.proc.Tracing() {
		b.proc.Trace(pointNeighbors, "%s: %s", s.addr, listReports(response.Reports))
	}
	b.send(frame.KindAction, s.addr, response.Append(nil), false)
}

func listReports(reports []frame.NeighborReport) string {
	if len(reports) == 0 {
		return "no access points"
	}
	names := make([]string, len(reports))
	for i, report := range reports {
		names[i] = fmt.Sprintf("%s on channel %d", report.BSSID, report.Channel)
	}
	return strings.Join(names, ", ")
}

// describeNeighbors answers SHOW_NEIGHBOR.
func (b *bss) describeNeighbors() string {
	var w strings.Builder
	for _, entry := range b.neighbors() {
		fmt.Fprintf(&w, "%s ssid=%x nr=%x\n", entry.bssid, []byte(entry.ssid), entry.report.Bytes())
	}
	return w.String()
}

// setNeighbor takes: BSSID ssid="text"|HEX nr=HEX.
func (b *bss) setNeighbor(operands string) error {
	if !b.offer.neighborReports {
		return errors.New("neighbor report is not enabled; set rrm_neighbor_report=1")
	}
	i := strings.LastIndex(operands, " nr=")
	if i < 0 {
		return errors.New("missing Neighbor Report element")
	}
	entry, err := parseNeighborName(operands[:i])
	if err != nil || entry.ssid == "" {
		return errors.New("bad BSSID, or bad or missing SSID")
	}
	data, err := hex.DecodeString(operands[i+len(" nr="):])
	if err == nil {
		entry.report, err = frame.ParseNeighborReport(data)
	}
	if err != nil || len(data) > frame.MaxElementLen || !entry.report.Subelements.Valid() {
		return errors.New("bad Neighbor Report element; lci, civic, stat and bss_parameter are not supported")
	}
	b.setNeighbors = slices.Insert(slices.DeleteFunc(b.setNeighbors, entry.same), 0, entry)
	return nil
}

// removeNeighbor takes: BSSID [ssid="text"|HEX].
func (b *bss) removeNeighbor(operands string) error {
	name, err := parseNeighborName(operands)
	i := slices.IndexFunc(b.setNeighbors, func(e neighborEntry) bool {
		return e.bssid == name.bssid && (name.ssid == "" || e.ssid == name.ssid)
	})
	if err != nil || i < 0 {
		return errors.New("no such neighbor has been set")
	}
	b.setNeighbors = slices.Delete(b.setNeighbors, i, i+1)
	return nil
}

func parseNeighborName(text string) (entry neighborEntry, err error) {
	bssid, quoted, _ := strings.Cut(text, " ssid=")
	entry.bssid, err = dot11.ParseMAC(bssid)
	if err != nil {
		return entry, err
	}
	ssid, err := unquote(quoted)
	if len(ssid) > dot11.MaxSSIDLen {
		return entry, errors.New("the SSID is too long")
	}
	entry.ssid = dot11.SSID(ssid)
	return entry, err
}
