package hostapd

import (
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/internal/chantext"
)

// tellMonitors tells the log, and the programs that are attached to the control socket.
func (d *Daemon) tellMonitors(e event) {
	text := e.text()
	d.log.Info(d.config.Interface + ": " + text)
	if d.control.Monitored(ctrl.Info) {
		d.control.Event(pointEvent, ctrl.Info, "", text)
	}
}

func (apEnabled) text() string         { return "AP-ENABLED " }
func (apDisabled) text() string        { return "AP-DISABLED " }
func (interfaceDisabled) text() string { return "INTERFACE-DISABLED " }
func (terminating) text() string       { return "CTRL-EVENT-TERMINATING " }

func (e stationConnected) text() string    { return "AP-STA-CONNECTED " + e.addr.String() }
func (e stationDisconnected) text() string { return "AP-STA-DISCONNECTED " + e.addr.String() }
func (e possiblePSKMismatch) text() string { return "AP-STA-POSSIBLE-PSK-MISMATCH " + e.addr.String() }
func (e handshakeCompleted) text() string  { return "EAPOL-4WAY-HS-COMPLETED " + e.addr.String() }
func (e pollOK) text() string              { return "AP-STA-POLL-OK " + e.addr.String() }

func (e eapEvent) text() string       { return fmt.Sprintf("CTRL-EVENT-EAP-%s %s", e.kind, e.addr) }
func (identityProposed) text() string { return "CTRL-EVENT-EAP-PROPOSED-METHOD vendor=0 method=1" }

func (e transitionResponse) text() string {
	text := fmt.Sprintf("BSS-TM-RESP %s status_code=%d bss_termination_delay=%d", e.addr, e.Status, e.TerminationDelay)
	if e.Status == frame.BTMAccept {
		text += " target_bssid=" + e.Target.String()
	}
	return text
}

func (e newChannel) text() string {
	return fmt.Sprintf("DFS-NEW-CHANNEL freq=%d chan=%d sec_chan=%d",
		e.span.Primary, e.span.Primary.Channel(), chantext.Secondary(e.span))
}

func (e cacStarted) text() string {
	width, seg0, seg1 := operKeys(e.span)
	return fmt.Sprintf("DFS-CAC-START freq=%d chan=%d sec_chan=%d, width=%d, seg0=%d, seg1=%d, cac_time=%ds",
		e.span.Primary, e.span.Primary.Channel(), chantext.Secondary(e.span), width, seg0, seg1, int(e.time.Seconds()))
}

var radarEventNames = [...]string{
	RadarDetected: "DFS-RADAR-DETECTED", CACFinished: "DFS-CAC-COMPLETED success=1",
	CACAborted: "DFS-CAC-COMPLETED success=0", NOPFinished: "DFS-NOP-FINISHED", PreCACExpired: "DFS-PRE-CAC-EXPIRED",
}

func (e radarReport) text() string {
	// The values of enum chan_width, by [dot11.Width].
	width := [...]int{1, 2, 3, 5, 4}[e.span.Width]
	return fmt.Sprintf("%s freq=%d ht_enabled=0 chan_offset=0 chan_width=%d cf1=%d cf2=%d",
		radarEventNames[e.kind], e.span.Primary, width, e.span.Center(), e.span.Center2)
}

func (e channelSwitch) text() string {
	return fmt.Sprintf("%s dfs=%d", chantext.Switch(e.to, e.ht, e.finished), bit(e.dfs))
}

func (e csaFinished) text() string {
	return fmt.Sprintf("AP-CSA-FINISHED freq=%d dfs=%d", e.span.Primary, bit(e.dfs))
}
