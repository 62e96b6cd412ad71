package wext

import (
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// Offsets in struct iw_scan_req, and its length.
const (
	scanTypeAt     = 0
	ssidLenAt      = 1
	channelCountAt = 2
	ssidAt         = 20
	channelsAt     = 60
	scanRequestLen = channelsAt + maxFrequencies*frequencyLen

	maxFrequencies = 32
)

func (r *request) scan() error {
	if !r.iface.Up {
		return linux.ENETDOWN
	}
	params := cfg80211.ScanParams{SSIDs: []dot11.SSID{""}}
	if len(r.data) == scanRequestLen {
		if err := r.narrow(&params); err != nil {
			return err
		}
	}
	return r.control.Scan(params)
}

// narrow applies a struct iw_scan_req. It passes over channels that the radio lacks.
func (r *request) narrow(params *cfg80211.ScanParams) error {
	const thisESSID, passive = 0x0002, 1
	count, ssidLen := int(r.data[channelCountAt]), int(r.data[ssidLenAt])
	if count > maxFrequencies || r.value.flags()&thisESSID != 0 && ssidLen > dot11.MaxSSIDLen {
		return linux.EINVAL
	}
	for listed := range slices.Chunk(r.data[channelsAt:][:count*frequencyLen], frequencyLen) {
		freq, _ := parseFrequency(listed)
		if freq != 0 && r.core.Channel(r.wiphy.Index, freq).Usable() && !slices.Contains(params.Freqs, freq) {
			params.Freqs = append(params.Freqs, freq)
		}
	}
	switch {
	case count > 0 && params.Freqs == nil:
		return linux.EINVAL
	case r.data[scanTypeAt] == passive:
		params.SSIDs = nil
	case r.value.flags()&thisESSID != 0:
		params.SSIDs[0] = dot11.SSID(r.data[ssidAt:][:ssidLen])
	}
	return nil
}

// getScan answers with a stream of events. Each address begins another network.
func (r *request) getScan() error {
	switch {
	case !r.iface.Up:
		return linux.ENETDOWN
	case r.control.Scanning():
		return linux.EAGAIN
	}
	for _, bss := range r.control.ScanResults() {
		r.listBSS(&bss)
	}
	return nil
}

func (r *request) list(cmd command, body []byte) { r.data = appendEvent(r.data, cmd, body) }

func (r *request) listBSS(bss *cfg80211.BSS) {
	capability, elements := frame.Capability(bss.Capability), frame.Elements(bss.IEs)
	r.list(getAP, encode(addressOf(bss.BSSID)))
	r.list(getFreq, encode(frequency{Mantissa: int32(bss.Freq.Channel())}))
	r.list(getFreq, encode(inMHz(bss.Freq)))
	r.list(eventQuality, encode(qualityOf(bss.Signal)))
	if capability&frame.CapPrivacy != 0 {
		r.list(getEncode, pointed(keyHidden, nil))
	} else {
		r.list(getEncode, pointed(keyDisabled, nil))
	}
	r.listNamesAndRates(elements)
	switch {
	case elements.Get(frame.IDMeshID) != nil:
		r.list(getMode, encode(modeMesh))
	case capability&frame.CapESS != 0:
		r.list(getMode, encode(modeMaster))
	case capability&frame.CapIBSS != 0:
		r.list(getMode, encode(modeAdHoc))
	}
	r.list(eventCustom, pointed(0, fmt.Appendf(nil, "tsf=%016x", bss.TSF)))
	r.list(eventCustom, pointed(0, fmt.Appendf(nil, " Last beacon: %dms ago", (r.proc.Now()-bss.Seen).Milliseconds())))
	r.listElements(elements)
}

func (r *request) listNamesAndRates(elements frame.Elements) {
	const halfMegabit = 500_000
	for e := range elements.All() {
		switch e.ID() {
		case frame.IDSSID, frame.IDMeshID:
			r.list(getESSID, pointed(1, e.Data()))
		case frame.IDRates, frame.IDExtendedRates:
			var rates []byte
			for _, rate := range e.Data() {
				rates = append(rates, encode(param{Value: int32(rate&^frame.RateBasic) * halfMegabit})...)
			}
			r.list(getRate, rates)
		default:
		}
	}
}

// listElements passes them all on, in runs that fit an event.
func (r *request) listElements(elements frame.Elements) {
	var run []byte
	for e := range elements.All() {
		if len(run)+len(e) > maxElementsLen {
			r.list(eventElements, pointed(0, run))
			run = nil
		}
		run = append(run, e...)
	}
	if run != nil {
		r.list(eventElements, pointed(0, run))
	}
}
