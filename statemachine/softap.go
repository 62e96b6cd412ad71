package statemachine

import (
	"errors"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/netmgmt"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

type softAPState struct {
	// wanted counts in modeSoftAP. Each request has a pointer of its own, and
	// running is the one being served.
	wanted, running *wifi.APConfiguration
	// stands asks the controller whether a request is still its latest. Its
	// message about a newer one waits in the queue while a daemon is slow.
	stands func(*wifi.APConfiguration) bool
	// gaveUp tells the controller that its latest request failed.
	gaveUp func()
	broken bool // tethering could not be started, or the request was taken back by then
	died   bool // hostapd or netd has, since the latest start began
}

func (m *WifiStateMachine) onNetdEvent(netmgmt.Event) {
	m.softAP.died = true
	m.sm.Send(cmdSoftAPDied)
}

func (m *WifiStateMachine) enterSoftAPStarting() {
	config := m.softAP.wanted
	m.softAP.running, m.softAP.broken = config, false
	m.setAPState(wifi.APEnabling)
	m.proc.Trace(traceStartSoftAP, "%s", config)
	start := func() error {
		m.softAP.died = false
		err := m.native.LoadDriver()
		if err != nil {
			return err
		}
		return m.netd.StartAccessPoint(m.native.InterfaceName(), netmgmt.AccessPoint{
			SSID: config.SSID, Hidden: config.Hidden, Channel: config.Channel, Frequency: config.Frequency,
			Security: config.Security, Passphrase: config.Passphrase,
		})
	}
	err := start()
	m.warn("start the hotspot", err)
	if err != nil && m.softAP.stands(config) {
		m.warn("stop the hotspot", m.netd.StopAccessPoint(m.native.InterfaceName()))
		err = start()
		m.warn("start the hotspot at the second try", err)
	}
	if err != nil || !m.softAP.stands(config) {
		m.sm.Send(cmdStartAPFailure)
	} else {
		m.sm.Send(cmdStartAPSuccess)
	}
}

func (m *WifiStateMachine) softAPStartingCommand(command hsm.Command) bool {
	switch command {
	case cmdStartAPSuccess:
		m.sm.TransitionTo(tetheringState)
	case cmdStartAPFailure:
		m.warn("stop the hotspot", m.netd.StopAccessPoint(m.native.InterfaceName()))
		m.giveUpSoftAP()
		m.sm.TransitionTo(initialState)
	case cmdSetMode, cmdSoftAPDied:
		m.sm.Defer(command)
	default:
		return false
	}
	return true
}

// giveUpSoftAP reports a failure only of the latest request, as that is the one that somebody waits for.
func (m *WifiStateMachine) giveUpSoftAP() {
	if m.softAP.wanted == m.softAP.running {
		m.softAP.wanted = nil
	}
	if !m.softAP.stands(m.softAP.running) {
		m.setAPState(wifi.APDisabled)
		return
	}
	m.softAP.gaveUp()
	m.setAPState(wifi.APFailed)
}

func (m *WifiStateMachine) enterTethering() {
	err := m.netd.StartTethering(m.native.InterfaceName())
	m.warn("start tethering", err)
	m.softAP.broken = err != nil || !m.softAP.stands(m.softAP.running)
	if m.softAP.broken {
		m.sm.TransitionTo(untetheringState)
	} else {
		m.sm.TransitionTo(tetheredState)
	}
}

// enterTethered announces the hotspot, now that a phone that joins gets an address.
func (m *WifiStateMachine) enterTethered() { m.setAPState(wifi.APEnabled) }

func (m *WifiStateMachine) softAPStartedCommand(command hsm.Command) bool {
	switch command {
	case cmdSetMode:
		if m.mode != modeSoftAP || m.softAP.wanted != m.softAP.running {
			m.sm.TransitionTo(untetheringState)
		}
	case cmdSoftAPDied:
		if m.softAP.died {
			// The mode stays as it is, so InitialState starts the hotspot again.
			m.log().Error("hostapd or netd died; restarting the hotspot")
			m.sm.TransitionTo(untetheringState)
		}
	default:
		return false
	}
	return true
}

func (m *WifiStateMachine) enterUntethering() {
	if m.softAP.broken {
		m.stopAccessPoint()
		m.giveUpSoftAP()
	} else {
		m.setAPState(wifi.APDisabling)
		m.stopAccessPoint()
		m.setAPState(wifi.APDisabled)
	}
	m.sm.TransitionTo(initialState)
}

func (m *WifiStateMachine) stopAccessPoint() {
	iface := m.native.InterfaceName()
	m.warn("stop the hotspot", errors.Join(m.netd.StopTethering(iface), m.netd.StopAccessPoint(iface)))
}
