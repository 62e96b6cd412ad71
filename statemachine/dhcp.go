package statemachine

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/glance"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	obtainingIPTimeout = 40 * time.Second
	renewalPercent     = 48
	// minRenewal keeps a server that grants tiny leases from keeping the phone busy.
	minRenewal = 10 * time.Second
)

type dhcpState struct {
	lease wifi.DhcpInfo
	// job is the exchange under way, or nil.
	job *dhcpJob
}

// dhcpJob holds the outcome for the machine, which a message then tells to look.
type dhcpJob struct{ lease native.Lease }

func (m *WifiStateMachine) enterObtainingIP() {
	m.setNetworkState(wifi.ObtainingIPAddr)
	m.sm.SendDelayed(cmdIPWatchdog, obtainingIPTimeout)
	m.runDHCP(m.native.RequestDHCP)
}

func (m *WifiStateMachine) obtainingIPCommand(command hsm.Command) bool {
	if command != cmdIPSuccess {
		return false
	}
	m.takeLease()
	if n := m.store.find(m.info.NetworkID); n != nil {
		n.history = history{proven: true}
	}
	// Android 5.1 announces each of these twice, and apps have to cope with that.
	for _, state := range []wifi.DetailedState{wifi.CaptivePortalCheck, wifi.Connected} {
		m.setNetworkState(state)
		m.sendNetworkState(m.info.BSSID)
	}
	m.sm.TransitionTo(connectedState)
	return true
}

// runDHCP runs an exchange on a thread of its own, as it can take half a minute.
func (m *WifiStateMachine) runDHCP(exchange func() (native.Lease, error)) {
	if m.dhcp.job != nil {
		return
	}
	job := &dhcpJob{}
	m.dhcp.job = job
	m.setPowerSave(false) // the replies may be broadcasts, which a dozing radio can miss
	m.proc.Go("DhcpStateMachine", func() {
		if m.dhcp.job != job {
			return
		}
		lease, err := exchange()
		switch {
		case m.dhcp.job != job:
		case err != nil:
			m.warn("get an address", err)
			m.sm.Send(cmdIPLost)
		default:
			job.lease = lease
			m.sm.Send(cmdIPSuccess)
		}
	})
}

func (m *WifiStateMachine) setPowerSave(on bool) {
	m.warn("switch power saving", m.native.SetPowerSave(on))
}

// takeLease adopts the finished job's lease, and reports whether the address is new.
func (m *WifiStateMachine) takeLease() bool {
	lease, previous := m.dhcp.job.lease, m.dhcp.lease.Address
	m.dhcp = dhcpState{lease: wifi.DhcpInfo{
		Address: lease.Address, Gateway: lease.Gateway, DNS: lease.DNS, Server: lease.Server, Lease: lease.Duration,
	}}
	m.info.IP = lease.Address.Addr()
	m.setPowerSave(true)
	if lease.Duration > 0 {
		m.arm(tick(cmdRenewDHCP), max(lease.Duration/100*renewalPercent, minRenewal))
	}
	return lease.Address != previous
}

// ipConfigurationLost leaves a network that gives no address. Auto-join comes back to it.
func (m *WifiStateMachine) ipConfigurationLost() {
	m.store.current = wifi.NoNetwork
	if n := m.store.find(m.info.NetworkID); n != nil {
		n.misses++
		m.noteFailure(n, glance.NoLease, "")
		m.countFailure(n, failDHCP)
	}
	m.sm.TransitionTo(disconnectingState)
}

func (m *WifiStateMachine) stopDHCP() {
	running := m.dhcp.job != nil
	m.dhcp = dhcpState{}
	m.native.StopDHCP()
	m.withdraw(cmdRenewDHCP, cmdIPSuccess, cmdIPLost)
	if running {
		m.setPowerSave(true)
	}
}
