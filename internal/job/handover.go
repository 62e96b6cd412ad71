package job

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/trace"
)

// keying is how a roam came by its keys, as --json says it.
type keying string

const (
	noKeys         keying = "none"
	fourWay        keying = "4-way-handshake"
	fullOWE        keying = "owe"
	fullSAE        keying = "sae"
	fullEAP        keying = "full-eap"
	cachedPMK      keying = "cached-pmk"
	fastTransition keying = "fast-transition"
)

func (k keying) String() string {
	return map[keying]string{
		noKeys:         "no new ones",
		fourWay:        "a 4-way handshake",
		fullOWE:        "OWE, then a 4-way handshake",
		fullSAE:        "SAE, then a 4-way handshake",
		fullEAP:        "full EAP, then a 4-way handshake",
		cachedPMK:      "a cached PMK, then a 4-way handshake",
		fastTransition: "a fast transition (802.11r)",
	}[k]
}

// handover is the time in which a roaming phone could carry no data: from the moment that its kernel dropped the old
// access point until both it and the new one had opened their 802.1X ports.
type handover struct {
	closed, opened trace.Event
	keys           keying
	// frames were sent in that time, to set up the link.
	frames int
}

func (h handover) gap() time.Duration { return h.opened.Time - h.closed.Time }

func (h handover) finding() tracefmt.Roam {
	return tracefmt.Roam{
		DataStoppedUS: h.gap().Microseconds(), StoppedAt: h.closed.ID, Keys: string(h.keys), Frames: h.frames,
	}
}

func (h handover) report() string {
	return fmt.Sprintf("Data stopped for %s, from the old link's end "+
		"until the port was open at both ends of the new.\n"+
		"That took %d frames. Keys: %s.\n", millis(h.gap()), h.frames, h.keys)
}

func millis(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }

// findHandover reads the roam off the steps that it caused. It reports false if the ports never opened.
func findHandover(events []trace.Event, phone, router string, security dot11.Security) (handover, bool) {
	closed := slices.IndexFunc(events, func(e trace.Event) bool {
		return e.Device == phone && e.Name == "ieee80211_set_disassoc"
	})
	if closed < 0 {
		return handover{}, false
	}
	events = events[closed:]
	atPhone := slices.IndexFunc(events, func(e trace.Event) bool {
		if security == dot11.Open || security == dot11.WEP { // the port is open from the association on
			return e.Device == phone && e.Name == "cfg80211_rx_assoc_resp"
		}
		return e.Device == phone && e.Name == "rdev_change_station" && strings.HasSuffix(e.Detail, " authorized")
	})
	atRouter := slices.IndexFunc(events, func(e trace.Event) bool {
		return e.Device == router && e.Name == "ap_sta_set_authorized" && strings.Contains(e.Detail, "STA-CONNECTED")
	})
	if atPhone < 0 || atRouter < 0 {
		return handover{}, false
	}
	opened := max(atPhone, atRouter)
	var seen exchange
	for _, e := range events[:opened] {
		if e.Layer == trace.Air && e.Wire != nil && (e.Device == phone || e.Device == router) {
			seen.add(e.Wire.Bytes)
		}
	}
	return handover{events[0], events[opened], seen.keying(security), seen.frames}, true
}

// exchange is what the frames of a roam show.
type exchange struct {
	frames         int
	algorithm      dot11.AuthAlgorithm
	eap, handshake bool
}

func (x *exchange) add(bytes []byte) {
	const eapPacket = 0 // the type of an EAPOL frame that is not about keys
	f, err := frame.Parse(bytes)
	if err != nil {
		return
	}
	packet, err := f.Ethernet()
	isEAPOL := err == nil && packet.Type == frame.EtherTypeEAPOL && len(packet.Payload) > 1
	switch kind := air.Classify(bytes); {
	case kind == air.Auth:
		auth, _ := frame.ParseAuth(f.Body)
		x.algorithm = auth.Algorithm
	case kind == air.AssocRequest, kind == air.AssocResponse:
	case isEAPOL && packet.Payload[1] == eapPacket:
		x.eap = true
	case isEAPOL:
		x.handshake = true
	default:
		return
	}
	x.frames++
}

func (x *exchange) keying(security dot11.Security) keying {
	switch {
	case x.eap:
		return fullEAP
	case x.algorithm == dot11.AuthFT:
		return fastTransition
	case x.algorithm == dot11.AuthSAE:
		return fullSAE
	case !x.handshake:
		return noKeys
	case security == dot11.OWE:
		return fullOWE
	case security == dot11.WPA3, security.IsEnterprise():
		return cachedPMK
	}
	return fourWay
}
