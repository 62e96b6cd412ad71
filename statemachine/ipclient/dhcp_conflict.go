package ipclient

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// Android's timing of conflict detection, which is about a tenth of RFC 5227's.
const (
	probes           = 2
	announcements    = 2
	probeWait        = 100 * time.Millisecond // the most before the first
	probeMin         = 100 * time.Millisecond
	probeMax         = 300 * time.Millisecond
	announceInterval = 100 * time.Millisecond
	restartDelay     = time.Second
	// mostConflicts is how many addresses are declined. The next is taken, whoever has it.
	mostConflicts = 2
)

// DetectConflicts has the client probe each new lease's address with ARP, and decline one that is in use. Android
// does so only with the flag dhcp_ip_conflict_detect_version, which is off by default.
func (c *Client) DetectConflicts() { c.dhcp.detects = true }

// confirm takes a new lease.
func (d *dhcpClient) confirm(lease wifi.DhcpInfo) {
	d.refusals = 0
	d.accept(lease, "Confirmed")
	if d.detects {
		d.sm.TransitionTo(detectingState)
		return
	}
	d.sm.TransitionTo(configuringState)
}

func (d *dhcpClient) randomWait(least, most time.Duration) time.Duration {
	return least + time.Duration(d.proc.Rand().Int64N((most-least).Milliseconds()))*time.Millisecond
}

func (d *dhcpClient) enterDetecting() {
	addr := d.lease.Address.Addr()
	d.arpsSent = 0
	d.claim = d.iface.Claim(d.proc, addr, func(by dot11.MAC) {
		d.proc.Trace(traceConflict, "%v is in use by %v", addr, by)
		d.log.Warn("IP address conflict detected: " + addr.String() + " is at " + by.String())
		d.sm.Send(eventIPConflict)
	})
	d.sm.SendDelayed(cmdARPProbe, d.randomWait(0, probeWait))
}

func (d *dhcpClient) exitDetecting() {
	d.claim.Close()
	d.sm.Remove(cmdARPProbe)
	d.sm.Remove(cmdARPAnnouncement)
	d.sm.Remove(eventIPConflict)
}

func (d *dhcpClient) handleDetecting(message hsm.Message) bool {
	switch message {
	case cmdARPProbe:
		d.sendProbe()
	case cmdARPAnnouncement:
		d.sendAnnouncement()
	case eventIPConflict:
		d.sm.TransitionTo(decliningState)
	default:
		return false
	}
	return true
}

func (d *dhcpClient) sendProbe() {
	d.proc.Trace(traceARPProbe, "who has %v?", d.lease.Address.Addr())
	d.claim.Probe()
	d.arpsSent++
	if d.arpsSent < probes {
		d.sm.SendDelayed(cmdARPProbe, d.randomWait(probeMin, probeMax))
		return
	}
	d.sm.SendDelayed(cmdARPAnnouncement, announceInterval)
}

func (d *dhcpClient) sendAnnouncement() {
	d.claim.Announce()
	d.arpsSent++
	if d.arpsSent < probes+announcements {
		d.sm.SendDelayed(cmdARPAnnouncement, announceInterval)
		return
	}
	d.sm.TransitionTo(configuringState)
}

func (d *dhcpClient) enterDeclining() {
	addr := d.lease.Address.Addr()
	d.conflicts++
	if d.conflicts > mostConflicts {
		d.log.Warn("too many conflicts; using " + addr.String() + " anyway")
		d.sm.TransitionTo(configuringState)
		return
	}
	d.memory.forget(d.key)
	decline := dhcpmsg.FromClient(dhcpmsg.Decline, d.id, d.mac)
	decline.Options[dhcpmsg.RequestedAddress] = addr.AsSlice()
	decline.Options[dhcpmsg.ServerIdentifier] = d.lease.Server.AsSlice()
	d.transmit(traceDecline, decline, inet.Broadcast(), "DHCPDECLINE "+addr.String())
	d.sm.SendDelayed(cmdTimeout, restartDelay)
}

func (d *dhcpClient) exitDeclining() { d.sm.Remove(cmdTimeout) }

func (d *dhcpClient) handleDeclining(message hsm.Message) bool {
	if message == cmdTimeout {
		d.sm.TransitionTo(initState)
	}
	return message == cmdTimeout
}
