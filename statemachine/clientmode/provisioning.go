package clientmode

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine/hsm"
	"github.com/wifistack/wifistack/statemachine/ipclient"
)

// A gateway that is lost this often, each time within the window of the last, is not worth another lease.
const (
	gatewayLossLimit  = 5
	gatewayLossWindow = time.Minute
)

type losses struct {
	count int
	last  time.Duration
}

// ipCallbacks turns IpClient's calls into messages.
type ipCallbacks struct {
	machine *Machine
	index   int
}

// send follows isFromCurrentIpClientCallbacks: a client that was shut down may still have had something to say.
func (c ipCallbacks) send(message hsm.Message) {
	if c.index == c.machine.ipClients {
		c.machine.hsm.Send(message)
	}
}

func (c ipCallbacks) OnPreDhcpAction()                    { c.send(cmdPreDhcpAction) }
func (c ipCallbacks) OnPostDhcpAction()                   { c.send(cmdPostDhcpAction) }
func (c ipCallbacks) OnNewDhcpResults(link wifi.DhcpInfo) { c.send(newLease{link}) }
func (c ipCallbacks) OnProvisioningSuccess()              { c.send(cmdIPConfigured) }
func (c ipCallbacks) OnProvisioningFailure()              { c.send(cmdIPLost) }

func (c ipCallbacks) OnReachabilityFailure(ipclient.LossReason) { c.send(cmdGatewayLost) }

func (m *Machine) makeIPClient() {
	m.ipClients++
	m.ipClient = m.newIPClient(m.iface, ipCallbacks{m, m.ipClients})
}

func (m *Machine) enterL3Provisioning() {
	m.proc.Trace(traceStartIPClient, "%s", m.iface)
	m.announce(wifi.ObtainingIPAddr)
	m.ipClient.StartProvisioning(ipclient.Provisioning{
		SSID: m.network.SSID, BSSID: m.status.BSSID, Static: m.network.Static,
	})
}

func (m *Machine) inL3Provisioning(message hsm.Message) bool {
	if message.What() != cmdIPConfigured.What() {
		return false
	}
	m.hsm.TransitionTo(l3Connected)
	return true
}

// handleIPClient is the part of L2ConnectedState that hears from IpClient.
func (m *Machine) handleIPClient(message hsm.Message) bool {
	if lease, ok := message.(newLease); ok {
		m.takeLease(lease.link)
		return true
	}
	switch command, _ := message.(hsm.Command); command {
	case cmdPreDhcpAction:
		// A dozing radio can miss a broadcast answer.
		m.awakeForDHCP = true
		m.applyPowerSave()
		m.ipClient.CompletedPreDhcpAction()
	case cmdPostDhcpAction:
		m.endDHCP()
	case cmdIPLost:
		m.proc.Trace(traceIPLost, "\"%s\" %s", m.network.SSID, m.status.BSSID)
		m.warn("disconnect", m.native.Disconnect(m.iface))
		m.fail(DHCPFailure)
	case cmdGatewayLost:
		m.handleGatewayLoss()
	default:
		return false
	}
	return true
}

func (m *Machine) takeLease(link wifi.DhcpInfo) {
	m.status.Link, m.status.IP = link, link.Address.Addr()
	if link.Address.IsValid() {
		m.listener.OnLease(m.status)
		m.listener.OnNetworkStateChanged(m.announced)
	}
}

func (m *Machine) endDHCP() {
	if m.awakeForDHCP {
		m.awakeForDHCP = false
		m.applyPowerSave()
	}
}

// stopIPClient follows stopDhcpSetup. What IpClient has already said would be about a link that is gone.
func (m *Machine) stopIPClient() {
	m.ipClient.Stop()
	m.endDHCP()
	for _, stale := range []hsm.Message{
		cmdPreDhcpAction, cmdPostDhcpAction, newLease{}, cmdIPConfigured, cmdIPLost, cmdGatewayLost,
	} {
		m.hsm.Remove(stale)
	}
}

// handleGatewayLoss follows processIpReachabilityFailure. A silent gateway may only mean that a roam has led to
// another subnet, so the phone keeps its link and asks for a new lease.
func (m *Machine) handleGatewayLoss() {
	if m.proc.Now()-m.gatewayLosses.last > gatewayLossWindow {
		m.gatewayLosses.count = 0
	}
	m.gatewayLosses = losses{m.gatewayLosses.count + 1, m.proc.Now()}
	if m.gatewayLosses.count < gatewayLossLimit {
		m.proc.Trace(traceGatewayLost, "asking for a new lease, loss %d", m.gatewayLosses.count)
		m.log.Warn("The gateway does not answer; asking for a new lease")
		m.hsm.TransitionTo(waitBeforeL3Provisioning)
		return
	}
	m.proc.Trace(traceGatewayLost, "leaving, after %d losses in a row", gatewayLossLimit)
	m.log.Warn("Leaving the network: " + string(GatewayLostRepeatedly))
	m.warn("disconnect", m.native.Disconnect(m.iface))
	m.end(LinkEnded, GatewayLostRepeatedly, dot11.ReasonDeauthLeaving)
}

func (m *Machine) enterWaitBeforeL3Provisioning() {
	m.stopIPClient()
	m.ipClient.Shutdown()
	m.takeLease(wifi.DhcpInfo{})
	m.status.Connected = false
	m.beginAttempt(m.status.BSSID)
	m.makeIPClient()
	m.hsm.Send(cmdIPClientCreated)
}

func (m *Machine) inWaitBeforeL3Provisioning(message hsm.Message) bool {
	if message.What() == cmdIPClientCreated.What() {
		m.hsm.TransitionTo(l3Provisioning)
	} else {
		m.hsm.Defer(message)
	}
	return true
}
