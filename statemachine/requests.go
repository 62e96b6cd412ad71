package statemachine

import (
	"errors"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// The messages whose sender waits for an answer.
const (
	cmdStartScan      hsm.Command = "CMD_START_SCAN"
	cmdPing           hsm.Command = "CMD_PING_SUPPLICANT"
	cmdListNetworks   hsm.Command = "CMD_GET_CONFIGURED_NETWORKS"
	cmdAddOrUpdate    hsm.Command = "CMD_ADD_OR_UPDATE_NETWORK"
	cmdSaveNetwork    hsm.Command = "SAVE_NETWORK"
	cmdRemoveNetwork  hsm.Command = "CMD_REMOVE_NETWORK"
	cmdEnableNetwork  hsm.Command = "CMD_ENABLE_NETWORK"
	cmdDisableNetwork hsm.Command = "DISABLE_NETWORK"
	cmdConnect        hsm.Command = "CONNECT_NETWORK"
	cmdDisconnect     hsm.Command = "CMD_DISCONNECT"
	cmdReconnect      hsm.Command = "CMD_RECONNECT"
	cmdReassociate    hsm.Command = "CMD_REASSOCIATE"
	cmdPacketCounts   hsm.Command = "RSSI_PKTCNT_FETCH"
	cmdSetCountry     hsm.Command = "CMD_SET_COUNTRY_CODE"
	cmdSetMaxTxPower  hsm.Command = "CMD_SET_MAX_TX_POWER"
	// cmdAbandoned is what a request becomes once its sender has been told that it failed.
	cmdAbandoned hsm.Command = "CMD_ABANDONED"
)

// requestTimeout outlasts a command that hangs and the restart that follows.
const requestTimeout = 30 * time.Second

// request is a message with arguments and results. Which fields count depends on what.
type request struct {
	what  hsm.Command
	reply hsm.Reply[error]
	// begun says that a state is serving it, so that it is too late to tell the sender that it failed.
	begun bool

	id      wifi.NetworkID
	config  wifi.Configuration
	country dot11.Country
	power   dot11.DBm

	networks []wifi.Configuration
	counts   wifi.PacketCounts
}

func (r *request) What() string { return string(r.what) }

// answer wakes the sender. A failure from below becomes an internal error.
func (r *request) answer(err error) {
	if err != nil && !errors.As(err, new(*wifi.Error)) {
		err = wifi.Errorf(wifi.InternalError, "%v", err)
	}
	r.reply.Send(err)
}

func (m *WifiStateMachine) call(r *request) error {
	m.sm.Send(r)
	err, answered := r.reply.Wait(m.proc, requestTimeout)
	for !answered && r.begun {
		err, answered = r.reply.Wait(m.proc, requestTimeout)
	}
	if !answered {
		r.what = cmdAbandoned
		return wifi.Errorf(wifi.Busy, "Wi-Fi did not answer within %s; try again later", requestTimeout)
	}
	return err
}

// StartScan asks for a scan of every channel. [Listener.ScanResultsAvailable] follows.
func (m *WifiStateMachine) StartScan() error {
	m.proc.Trace(traceStartScan, "%s", cmdStartScan)
	return m.call(&request{what: cmdStartScan})
}

// PingSupplicant checks that the supplicant answers.
func (m *WifiStateMachine) PingSupplicant() error { return m.call(&request{what: cmdPing}) }

// ConfiguredNetworks returns the saved networks, without their passphrases. The
// supplicant keeps them, so this and the methods that change them need it running.
func (m *WifiStateMachine) ConfiguredNetworks() ([]wifi.Configuration, error) {
	r := &request{what: cmdListNetworks}
	if err := m.call(r); err != nil {
		return nil, err
	}
	return r.networks, nil
}

// AddOrUpdateNetwork is [wifi.Manager.AddOrUpdateNetwork]. Like every change to
// the networks, it is on disk when the call returns.
func (m *WifiStateMachine) AddOrUpdateNetwork(config wifi.Configuration) (wifi.NetworkID, error) {
	return m.putNetwork(cmdAddOrUpdate, config)
}

// Save is AddOrUpdateNetwork that also enables the network.
func (m *WifiStateMachine) Save(config wifi.Configuration) (wifi.NetworkID, error) {
	return m.putNetwork(cmdSaveNetwork, config)
}

func (m *WifiStateMachine) putNetwork(what hsm.Command, config wifi.Configuration) (wifi.NetworkID, error) {
	r := &request{what: what, config: config}
	if err := m.call(r); err != nil {
		return wifi.NoNetwork, err
	}
	return r.id, nil
}

// RemoveNetwork forgets a network, and leaves it if it is the current one.
func (m *WifiStateMachine) RemoveNetwork(id wifi.NetworkID) error {
	return m.call(&request{what: cmdRemoveNetwork, id: id})
}

// EnableNetwork lets a network be joined automatically.
func (m *WifiStateMachine) EnableNetwork(id wifi.NetworkID) error {
	return m.call(&request{what: cmdEnableNetwork, id: id})
}

// DisableNetwork undoes EnableNetwork, and leaves the network if it is the current one.
func (m *WifiStateMachine) DisableNetwork(id wifi.NetworkID) error {
	return m.call(&request{what: cmdDisableNetwork, id: id})
}

// Connect enables a network, makes it the preferred one and has the supplicant
// join it. [Listener.NetworkStateChanged] reports the progress.
func (m *WifiStateMachine) Connect(id wifi.NetworkID) error {
	return m.call(&request{what: cmdConnect, id: id})
}

// Disconnect leaves the network. None is joined until Reconnect, Reassociate,
// Connect, EnableNetwork or Save is called, or Wi-Fi starts again.
func (m *WifiStateMachine) Disconnect() error { return m.call(&request{what: cmdDisconnect}) }

// Reconnect joins the best saved network in reach, unless there is a connection.
func (m *WifiStateMachine) Reconnect() error { return m.call(&request{what: cmdReconnect}) }

// Reassociate is Reconnect that joins the current network again, if there is one.
func (m *WifiStateMachine) Reassociate() error { return m.call(&request{what: cmdReassociate}) }

// PacketCounts counts the current link's packets.
func (m *WifiStateMachine) PacketCounts() (wifi.PacketCounts, error) {
	r := &request{what: cmdPacketCounts}
	err := m.call(r)
	return r.counts, err
}

// SetCountryCode selects the regulatory rules, now and whenever the driver starts.
func (m *WifiStateMachine) SetCountryCode(country dot11.Country) error {
	code := strings.ToUpper(string(country))
	letters := len(country) == 2 && strings.Trim(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" && len(code) == 2
	if !letters && country != dot11.WorldDomain {
		return wifi.Errorf(wifi.InvalidArguments, "a country code is two letters, such as DE, or 00; not %q",
			string(country))
	}
	return m.call(&request{what: cmdSetCountry, country: dot11.Country(code)})
}

// maxTxPower is the most that any regulatory rule allows.
const maxTxPower dot11.DBm = 36

// SetMaxTxPower limits the transmit power, now and whenever the driver starts.
func (m *WifiStateMachine) SetMaxTxPower(limit dot11.DBm) error {
	if limit < 0 || limit > maxTxPower {
		return wifi.Errorf(wifi.InvalidArguments, "the transmit power is 0 to %d dBm, not %d", maxTxPower, limit)
	}
	return m.call(&request{what: cmdSetMaxTxPower, power: limit})
}

// defaultRequest deals with a request that no active state can serve.
func (m *WifiStateMachine) defaultRequest(r *request) bool {
	switch {
	case r.what == cmdAbandoned:
	case r.what == cmdSetCountry:
		m.country = r.country
		r.answer(nil)
	case r.what == cmdSetMaxTxPower:
		m.maxTxPower = &r.power
		r.answer(nil)
	case r.what == cmdPacketCounts:
		r.answer(wifi.Errorf(wifi.Busy, "Wi-Fi is not connected"))
	case m.onItsWay():
		r.begun = false
		m.sm.Defer(r)
	default:
		r.answer(m.whyNot())
	}
	return true
}

// onItsWay reports whether the machine is about to reach a state that serves more requests.
func (m *WifiStateMachine) onItsWay() bool {
	if m.sm.In(supplicantStartedState) {
		return m.mode == modeConnect && !m.sm.In(connectModeState)
	}
	return m.mode.needsSupplicant() && m.startFailures <= startRetries
}

func (m *WifiStateMachine) whyNot() error {
	switch {
	case m.mode == modeSoftAP:
		return wifi.Errorf(wifi.Busy, "Wi-Fi is off while the hotspot is on; stop the hotspot first")
	case m.startFailures > startRetries:
		return wifi.Errorf(wifi.Busy, "Wi-Fi cannot be started; logcat says why")
	case m.mode == modeScanOnly || m.mode == modeDriverStopped:
		return wifi.Errorf(wifi.Busy, "Wi-Fi is asleep; turn the screen on")
	case m.mode == modeConnect:
		return wifi.Errorf(wifi.Busy, "Wi-Fi is starting; try again in a moment")
	}
	return wifi.Errorf(wifi.Busy, "Wi-Fi is off; switch it on first")
}
