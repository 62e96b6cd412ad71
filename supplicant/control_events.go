package supplicant

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/internal/chantext"
)

// monitors is the control socket as a [frontEnd]: it words each event for the programs that have attached.
type monitors struct{ *station }

func (m monitors) handle(e event) {
	m.linkEvent(e)
	m.eapEvent(e)
	m.roamingEvent(e)
	m.scanEvent(e)
	m.networkEvent(e)
}

func (m monitors) linkEvent(e event) {
	switch e := e.(type) {
	case stateChanged:
		m.reportState()
	case associationBegun:
		m.say("Trying to associate with %s", e.link)
	case associated:
		m.say("Associated with %s", e.BSSID)
		m.say("CTRL-EVENT-SUBNET-STATUS-UPDATE status=0")
	case connected:
		m.announce(pointEvent, e.connectedEvent())
	case authRejected:
		m.announce(pointEvent, fmt.Sprintf("CTRL-EVENT-AUTH-REJECT %s auth_type=%d auth_transaction=%d status_code=%d",
			e.BSSID, e.answer.Algorithm, e.answer.Transaction, e.answer.Status))
	case assocRejected:
		m.announce(pointEvent, fmt.Sprintf("CTRL-EVENT-ASSOC-REJECT bssid=%s status_code=%d", e.BSSID, e.status))
	case attemptTimedOut:
		m.say("Authentication with %s timed out.", e.BSSID)
	case disconnected:
		text := fmt.Sprintf("CTRL-EVENT-DISCONNECTED bssid=%s reason=%d", e.bssid, e.reason)
		if e.local {
			text += " locally_generated=1"
		}
		m.announce(pointEvent, text)
	case beaconsLost:
		m.announce(pointEvent, "CTRL-EVENT-BEACON-LOSS ")
	case signalCrossed:
		m.announce(pointEvent, fmt.Sprintf("CTRL-EVENT-SIGNAL-CHANGE above=%d signal=%d noise=%d txrate=%d",
			bit(e.above), e.stats.Signal, unknownNoise, e.stats.TxRate))
	case channelSwitched:
		m.announce(pointEvent, chantext.Switch(e.to.Span, e.to.HT, e.finished))
	case interfaceClosed:
		if e.terminating {
			m.announce(pointEvent, "CTRL-EVENT-TERMINATING ")
		}
	}
}

func (m monitors) scanEvent(e event) {
	switch e := e.(type) {
	case scanBegun:
		m.notify(pointRoutineEvent, "CTRL-EVENT-SCAN-STARTED "+e.job.suffix())
	case scanEnded:
		m.notify(pointEvent, "CTRL-EVENT-SCAN-RESULTS "+e.job.suffix())
	case scanRefused:
		errno, _ := linux.ErrnoOf(e.err)
		text := fmt.Sprintf("CTRL-EVENT-SCAN-FAILED ret=-%d", cmp.Or(errno, linux.EIO))
		if e.retry {
			text += " retry=1"
		}
		m.announce(pointEvent, text)
	case bssAdded:
		m.reportBSS("CTRL-EVENT-BSS-ADDED ", e.bss)
	case bssRemoved:
		m.reportBSS("CTRL-EVENT-BSS-REMOVED ", e.bss)
	case networkNotFound:
		m.notify(pointRoutineEvent, "CTRL-EVENT-NETWORK-NOT-FOUND ")
	case countryChanged:
		if e.country == dot11.WorldDomain {
			m.say("CTRL-EVENT-REGDOM-CHANGE init=USER type=WORLD")
		} else {
			m.say("CTRL-EVENT-REGDOM-CHANGE init=USER type=COUNTRY alpha2=%s", string(e.country))
		}
	}
}

func (m monitors) networkEvent(e event) {
	switch e := e.(type) {
	case networkAdded:
		m.notify(pointRoutineEvent, fmt.Sprintf("CTRL-EVENT-NETWORK-ADDED %d", e.ID()))
	case networkRemoved:
		m.notify(pointRoutineEvent, fmt.Sprintf("CTRL-EVENT-NETWORK-REMOVED %d", e.ID()))
	case networkPaused:
		m.announce(pointEvent, e.String())
	case networkResumed:
		m.say(`CTRL-EVENT-SSID-REENABLED id=%d ssid="%s"`, e.ID(), escape(e.SSID()))
	case masterKeyAdded:
		m.say("PMKSA-CACHE-ADDED %s %d", e.key.Peer, e.ID())
	case masterKeyRemoved:
		m.say("PMKSA-CACHE-REMOVED %s %d", e.bssid, e.ID())
	}
}

func (e networkPaused) String() string {
	return fmt.Sprintf(`CTRL-EVENT-SSID-TEMP-DISABLED id=%d ssid="%s" auth_failures=%d duration=%d reason=%s`,
		e.ID(), escape(e.SSID()), e.failures, e.span/time.Second, e.reason)
}

func (s *station) reportState() {
	if !s.monitored() {
		return
	}
	id, bssid, ssid := config.NetworkID(-1), dot11.MAC{}, dot11.SSID("")
	if l := s.link; l != nil {
		id, bssid, ssid = l.network.ID(), l.BSSID, l.SSID
	}
	text := fmt.Sprintf("CTRL-EVENT-STATE-CHANGE id=%d state=%d BSSID=%s SSID=%s", id, s.state, bssid, escape(ssid))
	s.notify(pointRoutineEvent, text)
}

func (m monitors) reportBSS(event string, b *bss) {
	if m.monitored() {
		m.notify(pointRoutineEvent, event+strconv.Itoa(b.id)+" "+b.BSSID.String())
	}
}

func (job *scanJob) suffix() string {
	if job == nil || job.id == 0 {
		return ""
	}
	return "id=" + strconv.Itoa(job.id)
}

func (l *link) connectedEvent() string {
	return fmt.Sprintf("CTRL-EVENT-CONNECTED - Connection to %s completed [id=%d id_str=%s]",
		l.BSSID, l.network.ID(), l.idString())
}

func (l *link) idString() string { return escape(dot11.SSID(l.network.Text("id_str"))) }
