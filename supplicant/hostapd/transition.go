package hostapd

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// Why a station cannot be asked to move.
var (
	ErrNoBSSTransition        = errors.New("BSS transition management (802.11v) is off")
	ErrStationNoBSSTransition = errors.New("the station does not support BSS transition management (802.11v)")
)

// candidateValidity is how many beacon intervals our own lists of candidates hold: the most, to outlast a scan.
const candidateValidity = math.MaxUint8

// RequestTransition has the daemon ask a station to move to another daemon's network, as BSS_TM_REQ does. Unless
// disassociate is zero, a station that is still here after that long is thrown out. It does not wait for an answer.
func (d *Daemon) RequestTransition(addr dot11.MAC, to *Daemon, disassociate time.Duration) error {
	b := d.bss
	if b == nil || to.bss == nil {
		return errors.New("the access point is off")
	}
	s, interval := b.stations.get(addr), d.config.beaconPeriod()
	switch longest := math.MaxUint16 * interval; {
	case !b.offer.bssTransition:
		return ErrNoBSSTransition
	case s == nil || s.link == nil || !s.link.authorized:
		return fmt.Errorf("%s is not connected to %s", addr, d.config.SSID)
	case !s.link.request.Elements.HasExtendedCapability(frame.ExtCapBSSTransition):
		return ErrStationNoBSSTransition
	case disassociate < 0 || disassociate > longest:
		return fmt.Errorf("the time until disassociation can be at most %s", longest.Truncate(time.Second))
	}
	l := s.link
	l.dialogToken = l.dialogToken%math.MaxUint8 + 1
	request := frame.BTMRequest{
		Token: l.dialogToken, Mode: frame.BTMPreferredList | frame.BTMAbridged, Validity: candidateValidity,
		DisassocTimer: uint16((disassociate + interval - 1) / interval),
		Candidates:    []frame.NeighborReport{b.reportOf(to.bss).WithPreference(math.MaxUint8)},
	}
	if disassociate > 0 {
		request.Mode |= frame.BTMDisassocImminent
	}
	d.loop.Post(func() {
		if s.link == l {
			b.sendTransitionRequest(s, request)
		}
	})
	return nil
}

func (c *Config) beaconPeriod() time.Duration {
	return time.Duration(c.BeaconInterval) * frame.TimeUnit
}

// sendTransitionRequest follows wnm_send_bss_tm_req.
func (b *bss) sendTransitionRequest(s *station, request frame.BTMRequest) bool {
	b.explain(pointBTMRequest, moduleWNM, s.addr, "send BSS Transition Management Request: %s; disassoc_timer=%d",
		listReports(request.Candidates), request.DisassocTimer)
	sent := b.send(frame.KindAction, s.addr, request.Append(nil), false)
	if !sent || request.DisassocTimer == 0 {
		return sent
	}
	b.pmksa.Remove(s.addr) // so that the server has its say if the station comes back
	s.link.leaveTimer.Stop()
	s.link.leaveTimer = b.loop.AfterFunc(time.Duration(request.DisassocTimer)*b.config.beaconPeriod(), func() {
		b.explain(pointBTMTimer, moduleMLME, s.addr, "disassociated, since the disassociation timer has run out")
		b.expel(s.addr, disassociation, dot11.ReasonPrevAuthNotValid)
	})
	return true
}

// handleWNM follows ieee802_11_rx_wnm_action_ap.
func (b *bss) handleWNM(s *station, body []byte) {
	if !b.offer.bssTransition {
		return
	}
	if query, err := frame.ParseBTMQuery(body); err == nil {
		b.answerTransitionQuery(s, query)
	}
	if response, err := frame.ParseBTMResponse(body); err == nil {
		verdict := fmt.Sprintf("refuses, status %d", response.Status)
		if response.Status == frame.BTMAccept {
			verdict = "will move to " + response.Target.String()
		}
		b.proc.Trace(pointBTMResponse, "%s %s", s.addr, verdict)
		b.emit(transitionResponse{s.addr, response})
	}
}

// answerTransitionQuery names the network's other access points, where the real daemon names none.
func (b *bss) answerTransitionQuery(s *station, query frame.BTMQuery) {
	const noFavorite = 128
	b.proc.Trace(pointBTMQuery, "%s, reason %d", s.addr, query.Reason)
	request := frame.BTMRequest{Token: query.Token, Validity: candidateValidity}
	for _, entry := range b.neighbors() {
		if entry.ssid == b.config.SSID && entry.bssid != b.radio.Addr {
			request.Mode = frame.BTMPreferredList
			request.Candidates = append(request.Candidates, entry.report.WithPreference(noFavorite))
		}
	}
	request.Candidates = fitting(request.Candidates)
	b.sendTransitionRequest(s, request)
}
