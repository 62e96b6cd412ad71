package ipclient

import (
	"sync"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	provisioningTimeout = 18 * time.Second
	// dhcpActionTimeout is the longest that the radio is kept awake for one exchange.
	dhcpActionTimeout = 18 * time.Second
)

const (
	stoppedState  hsm.Name = "StoppedState"
	startedState  hsm.Name = "StartedState"
	clearingState hsm.Name = "ClearingIpAddressesState"
	runningState  hsm.Name = "RunningState"
	stoppingState hsm.Name = "StoppingState"
)

var clientTree = sync.OnceValue(func() *hsm.Tree[*Client] {
	type state = hsm.State[*Client]
	return hsm.NewTree("IpClient", stoppedState,
		state{Name: stoppedState, Moves: []hsm.Name{clearingState}, Handle: (*Client).handleStopped},
		state{
			Name: startedState, Moves: []hsm.Name{stoppingState},
			Enter: (*Client).enterStarted, Exit: (*Client).exitStarted, Handle: (*Client).handleStarted,
		},
		state{
			Name: clearingState, Parent: startedState, Moves: []hsm.Name{runningState}, Enter: (*Client).enterClearing,
		},
		state{
			Name: runningState, Parent: startedState,
			Enter: (*Client).enterRunning, Exit: (*Client).exitRunning, Handle: (*Client).handleRunning,
		},
		state{
			Name: stoppingState, Moves: []hsm.Name{stoppedState},
			Enter: (*Client).enterStopping, Handle: (*Client).handleStopping,
		},
	)
})

func (c *Client) handleStopped(message hsm.Message) bool {
	if start, ok := message.(*cmdStart); ok {
		c.request, c.bssid = start, start.BSSID
		c.sm.TransitionTo(clearingState)
		return true
	}
	if message == cmdTerminate {
		c.loop.Quit()
	}
	return message == cmdTerminate || message == cmdStop
}

func (c *Client) enterStarted() { c.sm.SendDelayed(eventProvisioningTimeout, provisioningTimeout) }

func (c *Client) exitStarted() { c.sm.Remove(eventProvisioningTimeout) }

func (c *Client) handleStarted(message hsm.Message) bool {
	switch message := message.(type) {
	case *cmdStart:
		c.sm.Defer(message)
		c.sm.TransitionTo(stoppingState)
		return true
	case cmdUpdateL2:
		c.handleUpdateL2Information(message.bssid)
		return true
	}
	switch message {
	case cmdStop:
		c.sm.TransitionTo(stoppingState)
	case eventProvisioningTimeout:
		c.handleProvisioningFailure("no address after " + provisioningTimeout.String())
	default:
		return false
	}
	return true
}

func (c *Client) enterClearing() {
	iface, err := c.stack.Interface(c.name)
	if err != nil {
		c.handleProvisioningFailure(err.Error())
		return
	}
	c.iface = iface
	iface.ClearAddr()
	c.sm.TransitionTo(runningState)
}

func (c *Client) enterRunning() {
	c.unwatch = c.stack.WatchAddrs(c.proc, c.noticeAddr)
	if static := c.request.Static; static.Address.IsValid() {
		c.handleIPv4Success(static)
		c.configureAddress()
		return
	}
	c.monitor = newReachabilityMonitor(c.proc, c.loop, c.iface, c.reachabilityLost)
	c.dhcp.sm.Send(cmdStartDhcp{c.iface, l2Key{c.request.SSID, c.bssid}})
}

func (c *Client) exitRunning() {
	c.stopDhcpAction()
	c.unwatch()
	c.sm.Remove(eventLinkChanged)
	if c.monitor != nil {
		c.monitor.stop()
	}
	c.iface.ClearAddr()
	c.monitor, c.iface, c.results, c.provisioned = nil, nil, wifi.DhcpInfo{}, false
}

func (c *Client) handleRunning(message hsm.Message) bool {
	switch message := message.(type) {
	case dhcpSuccess:
		c.stopDhcpAction()
		c.handleIPv4Success(message.lease)
	case dhcpFailure:
		c.stopDhcpAction()
		c.handleIPv4Failure(message.why)
	case dhcpRefreshFailure:
		c.handleRefreshFailure()
	case hsm.Command:
		return c.handleRunningCommand(message)
	default:
		return false
	}
	return true
}

func (c *Client) handleRunningCommand(command hsm.Command) bool {
	switch command {
	case cmdPreDhcpAction:
		c.ensureDhcpAction()
	case eventPreDhcpActionComplete:
		c.dhcp.sm.Send(cmdPreDhcpActionComplete)
	case eventDhcpActionTimeout:
		c.stopDhcpAction()
	case cmdConfigureAddress:
		c.configureAddress()
		c.dhcp.sm.Send(eventAddressConfigured)
	case eventLinkChanged:
		c.handleLinkPropertiesUpdate()
	case cmdConfirm:
		if c.monitor != nil {
			c.monitor.probeAll(LossConfirm)
		}
	default:
		return false
	}
	return true
}

func (c *Client) enterStopping() { c.dhcp.sm.Send(cmdStopDhcp) }

// handleStopping keeps the caller's requests in order, and drops what the old provisioning left in the queue.
func (c *Client) handleStopping(message hsm.Message) bool {
	switch message.(type) {
	case *cmdStart, cmdUpdateL2:
		c.sm.Defer(message)
	}
	switch message {
	case cmdStop, cmdTerminate:
		c.sm.Defer(message)
	case cmdOnQuit:
		c.sm.TransitionTo(stoppedState)
	}
	return true
}
