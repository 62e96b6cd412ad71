package wext

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// appendEvent adds a struct iw_event: its length and command, padded for a pointer that is not sent, then its value.
func appendEvent(stream []byte, cmd command, body []byte) []byte {
	const headerLen = 8
	stream = order.AppendUint16(order.AppendUint16(stream, uint16(headerLen+len(body))), uint16(cmd))
	return append(order.AppendUint32(stream, 0), body...)
}

// pointed returns the value of an event that has data.
func pointed(flags uint16, data []byte) []byte {
	body := order.AppendUint16(order.AppendUint16(nil, uint16(len(data))), flags)
	return append(order.AppendUint32(body, 0), data...)
}

func (x *Extensions) send(origin cfg80211.Origin, cmd command, body []byte) {
	x.proc.Trace(pointEvent, "%#x", uint16(cmd))
	x.notify(origin.Namespace, origin.Index, appendEvent(nil, cmd, body))
}

// announceSetting tells all programs of the settings that matter most, but never a key.
func (r *request) announceSetting(cmd command) {
	origin := cfg80211.Origin{Namespace: r.iface.Namespace, Index: r.iface.Index}
	switch cmd {
	case setFreq:
		r.send(origin, cmd, r.value[:frequencyLen])
	case setMode:
		r.send(origin, cmd, r.value[:4])
	case setESSID:
		r.send(origin, cmd, pointed(r.value.flags(), r.data))
	case setEncode:
		r.send(origin, cmd, pointed(r.value.flags(), nil))
	default:
	}
}

// heard is a [cfg80211.Listener].
func (x *Extensions) heard(origin cfg80211.Origin, event cfg80211.Event) {
	if origin.Index == 0 {
		return
	}
	switch e := event.(type) {
	case cfg80211.ScanChanged:
		if e.State == cfg80211.ScanResults {
			x.send(origin, getScan, pointed(0, nil))
		}
	case cfg80211.ConnectResult:
		x.connectEnded(origin, e)
	case cfg80211.Disconnected:
		if w := x.wishes[origin.Wdev]; w != nil {
			w.active, w.target.SSID = false, ""
		}
		x.send(origin, getAP, encode(addressOf(dot11.MAC{})))
	case cfg80211.MichaelFailure:
		kind := "broadcast"
		if e.Pairwise {
			kind = "unicast"
		}
		text := fmt.Appendf(nil, "MLME-MICHAELMICFAILURE.indication(keyid=%d %s addr=%s)", e.Index, kind, e.Peer)
		x.send(origin, eventCustom, pointed(0, text))
	}
}

// connectEnded has an event only for an answer to the association request.
func (x *Extensions) connectEnded(origin cfg80211.Origin, result cfg80211.ConnectResult) {
	if result.Status == dot11.StatusSuccess {
		x.send(origin, eventRequestIEs, pointed(0, result.RequestIEs))
		x.send(origin, eventResponseIEs, pointed(0, result.ResponseIEs))
		x.send(origin, getAP, encode(addressOf(result.BSSID)))
		return
	}
	if w := x.wishes[origin.Wdev]; w != nil {
		w.active = false
	}
	if result.ResponseIEs != nil {
		x.send(origin, getAP, encode(addressOf(dot11.MAC{})))
	}
}
