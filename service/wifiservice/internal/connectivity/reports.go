package connectivity

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/blocklist"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const (
	// wrongPasswordLimit is the run of wrong passwords that disables a network which has worked before.
	wrongPasswordLimit = 3
	scanRSSIValidFor   = 5 * time.Second
	apBusyBlock        = 5 * time.Minute
	// steeredBlock is MboOceConstants.DEFAULT_BLOCKLIST_DURATION_MS. Only MBO's access points can name another.
	steeredBlock = 5 * time.Minute
)

// attempt is what is known of the latest join or roam.
type attempt struct {
	// associated is set while it waits for an address.
	associated bool
	// scanRSSI is the network's best signal in the scan just before it.
	scanRSSI dot11.DBm
}

// blame is what a failed attempt counts as.
type blame struct {
	network network.DisableReason
	// bssid is the reason to count against the access point, if blocks is set.
	bssid  blocklist.Reason
	blocks bool
	// watchdog is set for the failures that could be the phone's own.
	watchdog bool
}

func (m *Manager) blameFor(outcome clientmode.Outcome, config *network.Config) blame {
	switch outcome {
	case clientmode.NetworkNotFound:
		return blame{network: network.DisabledNetworkNotFound}
	case clientmode.AssociationRejected:
		return blame{network.DisabledAssociationRejection, blocklist.AssociationRejection, true, true}
	case clientmode.AccessPointFull:
		return blame{network.DisabledAssociationRejection, blocklist.APUnableToHandleNewSTA, true, false}
	case clientmode.AssociationTimedOut:
		return blame{network.DisabledAssociationRejection, blocklist.AssociationTimeout, true, true}
	case clientmode.AuthenticationTimedOut:
		return blame{network.DisabledAuthenticationFailure, blocklist.AuthenticationFailure, true, true}
	case clientmode.WrongPassword:
		// A handshake lost to noise looks the same, so a password that has worked gets more chances.
		if config.Status.HasEverConnected {
			return blame{network.DisabledAuthenticationFailure, blocklist.WrongPassword, true, false}
		}
		return blame{network.DisabledByWrongPassword, blocklist.WrongPassword, true, false}
	case clientmode.EAPFailure:
		// The phone cannot tell a wrong password from a server's trouble, so it never gives up for good.
		return blame{network.DisabledAuthenticationFailure, blocklist.EAPFailure, true, false}
	case clientmode.DHCPFailure:
		return blame{network.DisabledDHCPFailure, blocklist.DHCPFailure, true, true}
	case clientmode.RemoteDisconnection:
		return blame{bssid: blocklist.NonlocalDisconnectConnecting, blocks: true, watchdog: m.attempt.associated}
	case clientmode.LocalDisconnection:
		return blame{watchdog: m.attempt.associated}
	case clientmode.NoResponse:
		return blame{bssid: blocklist.NoResponse, blocks: true}
	default:
		return blame{}
	}
}

// BeginAttempt notes how well a network was heard just before it is tried, which a failure is later weighed by.
func (m *Manager) BeginAttempt(id wifi.NetworkID) {
	m.attempt = attempt{scanRSSI: m.Networks.FindScanRSSI(id, scanRSSIValidFor)}
}

// OnL2Connected is that of [clientmode.Listener].
func (m *Manager) OnL2Connected(status clientmode.Status) {
	m.attempt.associated = true
	m.Blocklist.HandleBSSIDConnectionSuccess(status.BSSID, status.SSID)
}

// OnLease is that of [clientmode.Listener].
func (m *Manager) OnLease(status clientmode.Status) {
	m.Blocklist.HandleDHCPProvisioningSuccess(status.BSSID, status.SSID)
}

// OnAttemptEnded is that of [clientmode.Listener]. It counts a failure against the network and its access point,
// and may try the next candidate.
func (m *Manager) OnAttemptEnded(ended clientmode.Attempt) {
	defer func() { m.attempt.associated = false }()
	config := m.Networks.ConfiguredNetwork(ended.Network)
	if config == nil {
		return
	}
	if ended.Outcome == clientmode.Success {
		m.Card.LookupNetwork(ended.SSID).NoteIPConfiguration()
		m.Card.LookupBSSID(ended.SSID, ended.BSSID).IPConfigurations++
		m.Blocklist.Watchdog.Arm()
		return
	}
	m.log.Note("attempt on \"%s\" %s ended: %s", ended.SSID, ended.BSSID, ended.Result())
	b := m.blameFor(ended.Outcome, config)
	if b.network != network.DisabledNone {
		m.Networks.UpdateNetworkSelectionStatus(ended.Network, b.network)
	}
	if b.blocks {
		m.countFailure(ended, b.bssid)
	}
	// After 30 s without an answer, the candidates are long out of date.
	if ended.Outcome != clientmode.NoResponse {
		m.retryOnLatestCandidates(ended)
	}
	if b.watchdog {
		m.tellWatchdog(ended.SSID, ended.BSSID)
	}
}

func (m *Manager) countFailure(ended clientmode.Attempt, reason blocklist.Reason) {
	record := m.Card.LookupNetwork(ended.SSID)
	record.NoteConnectionFailure(m.attempt.scanRSSI, reason == blocklist.WrongPassword)
	m.blameBSSID(wifi.Info{SSID: ended.SSID, BSSID: ended.BSSID, RSSI: m.attempt.scanRSSI}, reason)
	config := m.Networks.ConfiguredNetwork(ended.Network)
	enabled := config != nil && config.Status.State == network.Enabled
	if enabled && record.ConsecutiveFailures >= blocklist.ConsecutiveFailureLimit {
		m.Networks.UpdateNetworkSelectionStatus(ended.Network, network.DisabledConsecutiveFailures)
	}
	if record.ConsecutiveWrongPasswords >= wrongPasswordLimit {
		m.Networks.UpdateNetworkSelectionStatus(ended.Network, network.DisabledByWrongPassword)
	}
}

// blameBSSID takes an unknown signal from the recent scans, lest the next one seem to show a great improvement.
func (m *Manager) blameBSSID(link wifi.Info, reason blocklist.Reason) {
	for _, r := range m.Scanner.CachedResults() {
		if link.RSSI == wifi.InvalidRSSI && r.BSSID == link.BSSID {
			link.RSSI = r.Level
		}
	}
	m.Blocklist.HandleBSSIDConnectionFailure(link.BSSID, link.SSID, reason, link.RSSI)
}

func (m *Manager) tellWatchdog(ssid dot11.SSID, bssid dot11.MAC) {
	restart := m.Blocklist.Watchdog.NoteConnectionFailure(ssid, bssid, m.phase == clientmode.Connected)
	if restart {
		m.Recover()
	}
}

// OnSteered is that of [clientmode.Listener].
func (m *Manager) OnSteered(steering clientmode.Steering) {
	if link := steering.Link; steering.Imminent {
		m.Blocklist.BlockBSSIDForDuration(link.BSSID, link.SSID, steeredBlock, blocklist.BSSTransition, 0)
	}
	if !steering.Accepted {
		m.ForceConnectivityScan("the supplicant could not follow a BSS transition request")
	}
}

// OnDisconnected is that of [clientmode.Listener].
func (m *Manager) OnDisconnected(loss clientmode.Loss) {
	link := loss.Status.Info
	switch loss.Cause {
	case clientmode.GatewayLostRepeatedly:
		m.Networks.UpdateNetworkSelectionStatus(link.NetworkID, network.DisabledRepeatedNUDFailures)
		m.blameBSSID(link, blocklist.AbnormalDisconnect)
	case clientmode.SentAway:
		m.blameBSSID(link, blocklist.AbnormalDisconnect)
	case clientmode.Refused:
		// A handshake that never began may be the phone's own fault. A later end is counted with its attempt.
		if loss.Reason == dot11.Reason4WayTimeout && !m.attempt.associated {
			m.tellWatchdog(link.SSID, link.BSSID)
		}
	default: // what befalls a link without an address is counted with its attempt
	}
	if loss.Reason == dot11.ReasonAPBusy {
		m.Blocklist.BlockBSSIDForDuration(link.BSSID, link.SSID, apBusyBlock,
			blocklist.APUnableToHandleNewSTA, link.RSSI)
	}
}
