package ipclient

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

func (c *Client) ensureDhcpAction() {
	if !c.inAction {
		c.inAction = true
		c.sm.SendDelayed(eventDhcpActionTimeout, dhcpActionTimeout)
		c.tell(c.callbacks.OnPreDhcpAction)
	}
}

func (c *Client) stopDhcpAction() {
	c.sm.Remove(eventDhcpActionTimeout)
	if c.inAction {
		c.inAction = false
		c.tell(c.callbacks.OnPostDhcpAction)
	}
}

func (c *Client) handleIPv4Success(results wifi.DhcpInfo) {
	c.results = results
	c.proc.Trace(traceResults, "%s", describe(results))
	c.tell(func() { c.callbacks.OnNewDhcpResults(results) })
	if c.provisioned {
		c.configureAddress() // a renewal may name another gateway
		c.monitor.watch(results.Gateway)
	}
}

func (c *Client) configureAddress() {
	c.iface.SetAddr(c.results.Address, c.results.Gateway)
	c.iface.SetResolvers(c.results.DNS)
}

// noticeAddr hears of every interface's addresses.
func (c *Client) noticeAddr() {
	if c.iface.Addr().IsValid() != c.provisioned {
		c.sm.Send(eventLinkChanged)
	}
}

// handleLinkPropertiesUpdate goes by what the kernel says, not by what it was asked for.
func (c *Client) handleLinkPropertiesUpdate() {
	has := c.results.Address.IsValid() && c.iface.Addr() == c.results.Address
	switch {
	case has && !c.provisioned:
		c.provisioned = true
		c.sm.Remove(eventProvisioningTimeout)
		c.proc.Trace(traceSuccess, "%s", describe(c.results))
		c.log.Info("onProvisioningSuccess: " + describe(c.results))
		c.tell(c.callbacks.OnProvisioningSuccess)
		if c.monitor != nil {
			c.monitor.watch(c.results.Gateway)
		}
	case !has && c.provisioned:
		c.handleIPv4Failure("the address was taken off " + c.name)
	}
}

func (c *Client) handleIPv4Failure(why string) {
	c.tell(func() { c.callbacks.OnNewDhcpResults(wifi.DhcpInfo{}) })
	c.handleProvisioningFailure(why)
}

func (c *Client) handleProvisioningFailure(why string) {
	c.stopDhcpAction()
	c.lastFailure = why
	c.proc.Trace(traceFailure, "%s", why)
	c.log.Warn("onProvisioningFailure: " + why)
	c.tell(c.callbacks.OnProvisioningFailure)
	c.sm.TransitionTo(stoppingState)
}

// handleRefreshFailure reports no failure of provisioning: the link is good, and needs only a new address.
func (c *Client) handleRefreshFailure() {
	c.tell(func() { c.callbacks.OnNewDhcpResults(wifi.DhcpInfo{}) })
	c.reachabilityLost(LossRoam, "the DHCP server refused the address after a roam")
	c.sm.TransitionTo(stoppingState)
}

func (c *Client) reachabilityLost(reason LossReason, why string) {
	c.lastFailure = why
	c.proc.Trace(traceUnreachable, "%s (%s)", why, reason)
	c.log.Warn("onReachabilityFailure: " + why + " (" + string(reason) + ")")
	c.tell(func() { c.callbacks.OnReachabilityFailure(reason) })
}

func (c *Client) handleUpdateL2Information(bssid dot11.MAC) {
	old := c.bssid
	if bssid == old || bssid.IsZero() {
		return
	}
	c.bssid = bssid
	if old.IsZero() || !c.provisioned {
		return
	}
	c.proc.Trace(traceRoamed, "%v, from %v", bssid, old)
	c.iface.Announce()
	switch {
	case c.request.Static.Address.IsValid():
	case refreshesAfterRoam(c.request.SSID):
		c.dhcp.sm.Send(cmdRefreshAddress)
	default:
		c.monitor.probeAll(LossRoam)
	}
}

// refreshesAfterRoam names the carriers' networks on which Android asks DHCP, not the gateway, after a roam.
func refreshesAfterRoam(ssid dot11.SSID) bool {
	switch ssid {
	case "0001docomo", "ollehWiFi", "olleh GiGa WiFi", "KT WiFi", "KT GiGA WiFi", "marente":
		return true
	}
	return false
}
