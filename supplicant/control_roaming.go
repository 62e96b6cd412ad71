package supplicant

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// neighborCommand follows wpas_ctrl_iface_send_neighbor_rep.
func (s *station) neighborCommand(args string) error {
	var named config.Network // it reads a name in quotes or in hex
	if args != "" {
		value, ok := strings.CutPrefix(args, "ssid=")
		err := named.Set("ssid", value)
		if !ok || err != nil {
			return errors.New(`it takes nothing, or ssid="NAME"; lci and civic are not supported`)
		}
	}
	return s.requestNeighbors(named.SSID())
}

// queryCommand follows wpas_ctrl_iface_wnm_bss_query.
func (s *station) queryCommand(args string) error {
	text, option, _ := strings.Cut(args, " ")
	reason, err := strconv.ParseUint(text, 10, 8)
	if err != nil || option != "" && option != "list" {
		return errors.New("it takes a reason from 0 to 255, and then perhaps the word list")
	}
	return s.querySteering(uint8(reason), option == "list")
}

func (m monitors) roamingEvent(e event) {
	switch e := e.(type) {
	case neighborsReported:
		if len(e.reports) == 0 {
			m.notify(pointEvent, "RRM-NEIGHBOR-REP-REQUEST-FAILED ")
		}
		for _, r := range e.reports {
			m.announce(pointEvent, fmt.Sprintf(
				"RRM-NEIGHBOR-REP-RECEIVED bssid=%s info=0x%x op_class=%d chan=%d phy_type=%d",
				r.BSSID, uint32(r.Info), r.Class, r.Channel, r.PHY))
		}
	case steeringRequested:
		m.reportSteering(e.BTMRequest)
	}
}

func (m monitors) reportSteering(r frame.BTMRequest) {
	if r.Mode&frame.BTMESSDisassocImminent != 0 {
		m.say("ESS-DISASSOC-IMMINENT %d %d %s",
			bit(m.link.mfp), m.link.beacons(int(r.DisassocTimer)).Milliseconds(), ctrl.Escape(r.SessionURL))
	}
	if r.Mode&frame.BTMDisassocImminent != 0 {
		m.say("WNM: Disassociation Imminent - Disassociation Timer %d", r.DisassocTimer)
	}
	switch {
	case r.Mode&frame.BTMPreferredList != 0:
		m.say("WNM: Preferred List Available")
	case r.Mode&frame.BTMESSDisassocImminent == 0:
		m.say("WNM: BSS Transition Management Request did not include candidates")
	}
}
