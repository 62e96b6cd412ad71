package wifiservice

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/service/wifiservice/internal/selector"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// client is what the service knows of the client interface.
type client struct {
	state wifi.State
	role  warden.Role
	// since is when the interface was made.
	since time.Duration
	radio selector.Radio

	// asked is the network of the latest request to join. byUser says that the user made it, and outdated that
	// its passphrase has changed since.
	asked            wifi.NetworkID
	byUser, outdated bool
}

func newClient() client {
	return client{state: wifi.StateDisabled, role: warden.RoleNone, asked: wifi.NoNetwork}
}

func (c *client) noteNewCredentials(id wifi.NetworkID) { c.outdated = c.outdated || id == c.asked }

// Connect implements [wifi.Manager]. For an old app it is enableNetwork with disableOthers.
func (s *Service) Connect(id wifi.NetworkID) error {
	c := s.enter(traceConnect)
	rejoins := s.client.outdated && s.client.asked == id
	err := s.runIf(c.enforceControl("connect"), func() error { return s.connectToUserSelectNetwork(id, c) })
	if err == nil && rejoins {
		s.drain() // or the caller would take the old passphrase's link for proof of the new one
	}
	return err
}

// connectToUserSelectNetwork follows ConnectHelper, and ClientModeImpl's method of that name.
func (s *Service) connectToUserSelectNetwork(id wifi.NetworkID, c caller) error {
	config, err := s.network(id)
	if err == nil {
		err = s.networks.UpdateBeforeConnect(id, c.uid, true)
	}
	if err != nil {
		return err
	}
	if s.client.role != warden.RolePrimary {
		return errWifiOff
	}
	s.proc.Trace(traceConnectHelper, "\"%s\" is enabled, and the last selected", config.SSID)
	if status := s.warden.Status(); s.client.outdated || status.NetworkID != id && status.Target != id {
		s.connectivity.PrepareForForcedConnection(id)
		err = s.startConnect(config, dot11.MAC{})
	}
	s.client.byUser = c.holds(permission.NetworkSettings)
	return err
}

// tryNewCredentials follows CMD_SAVE_NETWORK: a new passphrase is tried at once, unless the phone is on another
// network.
func (s *Service) tryNewCredentials(config *network.Config) {
	current := s.warden.Status().NetworkID
	free := current == wifi.NoNetwork && config.AllowAutojoin
	if s.client.role == warden.RolePrimary && (free || current == config.ID) {
		s.connectivity.BeginAttempt(config.ID)
		s.warn("join the saved network", s.startConnect(config, dot11.MAC{}))
	}
}

// startConnect settles all that is still open about a network, and hands it down: updateWifiConfigOnStartConnection.
func (s *Service) startConnect(config *network.Config, bssid dot11.MAC) error {
	if config.Stored.Unusable != "" {
		return wifi.Errorf(wifi.Unsupported, "\"%s\" cannot be joined: %s", config.SSID, config.Stored.Unusable)
	}
	err := config.Validate()
	if err != nil {
		return err
	}
	security, ok := s.connectivity.SelectCandidateSecurity(config)
	if !ok {
		return wifi.Errorf(wifi.Unsupported,
			"\"%s\" has no kind of security left that it may use; save it again", config.SSID)
	}
	eap, err := s.eapOf(config)
	if err != nil {
		return err
	}
	s.networks.SetNetworkLastUsedSecurityParams(config.ID, security)
	s.client.asked, s.client.byUser, s.client.outdated = config.ID, false, false
	return s.warden.StartConnectToNetwork(clientmode.Target{
		Network: clientmode.Network{
			ID: config.ID, SSID: config.SSID, BSSID: cmp.Or(config.BSSID, bssid), Hidden: config.Hidden,
			Security: security.Type, RequirePMF: requirePMF(config, security), Passphrase: config.Passphrase,
			EAP: eap, HasEverConnected: config.Status.HasEverConnected,
		},
		Pinned: !config.BSSID.IsZero(), MAC: s.networks.RandomizedMACAndUpdateIfNeeded(config.ID),
		Static: config.Static, Metered: config.Metered,
	})
}

// eapOf returns a network's 802.1X settings, if it has any. The supplicant fetches the certificates itself.
func (s *Service) eapOf(config *network.Config) (clientmode.EAP, error) {
	e := config.Enterprise
	if e == nil {
		return clientmode.EAP{}, nil
	}
	entries, err := s.networks.InstallKeys(config)
	path := func(entry string) string { return shellcmd.Choose(entry == "", "", configstore.KeystoreDir+entry) }
	return clientmode.EAP{
		Method: e.Method, Phase2: e.Phase2, Identity: e.Identity, AnonymousIdentity: e.AnonymousIdentity,
		Password: e.Password, DomainSuffixMatch: e.DomainSuffixMatch, AltSubjectMatch: e.AltSubjectMatch,
		SubjectMatch: e.SubjectMatch,
		CACert:       path(entries.CACert), ClientCert: path(entries.ClientCert), PrivateKey: path(entries.PrivateKey),
	}, err
}

// requirePMF is lenient with an upgrade that the user never asked for, if the access point has WPA2 too.
func requirePMF(config *network.Config, security network.SecurityParams) bool {
	offered := config.Status.Candidate.Security()
	transition := offered == dot11.WPA2WPA3 || offered == dot11.WPA2WPA3Enterprise
	return security.RequirePMF() && (!transition || !security.AddedByAutoUpgrade)
}

// leave ends the connection to a network, or the attempt at one, if there is either.
func (s *Service) leave(id wifi.NetworkID, why string) {
	if id == s.client.asked {
		_ = s.warden.Disconnect(id, why) // with Wi-Fi off there is nothing to leave
	}
}

// automatic is the connection as the parts that decide see it.
type automatic struct{ s *Service }

func (a automatic) Status() clientmode.Status { return a.s.warden.Status() }

func (a automatic) StartConnectToNetwork(id wifi.NetworkID, bssid dot11.MAC) {
	config, err := a.s.network(id)
	if err == nil {
		err = a.s.startConnect(config, bssid)
	}
	a.s.warn("join the chosen network", err)
}

func (a automatic) Disconnect(id wifi.NetworkID, why string) error {
	return a.s.warden.Disconnect(id, why)
}

func (a automatic) StartRoamToNetwork(id wifi.NetworkID, bssid dot11.MAC) {
	a.s.warn("roam", a.s.warden.StartRoamToNetwork(id, bssid))
}

// Disconnect implements [wifi.Manager]. As in Android, selection may join the network again at once.
func (s *Service) Disconnect() error {
	c := s.enter(traceDisconnect)
	return s.runIf(c.enforceControl("disconnect"), func() error {
		return s.warden.Disconnect(wifi.NoNetwork, c.pkg()+" asked for it")
	})
}

// Reconnect implements [wifi.Manager].
func (s *Service) Reconnect() error {
	return s.runIf(s.caller().enforceControl("reconnect"), func() error {
		if s.client.role != warden.RolePrimary {
			return errWifiOff
		}
		if s.warden.Status().SupplicantState != wifi.SupplicantCompleted {
			s.connectivity.ForceConnectivityScan("an app asked to reconnect")
		}
		return nil
	})
}

// Reassociate implements [wifi.Manager].
func (s *Service) Reassociate() error {
	return s.runIf(s.caller().enforceControl("reassociate"), func() error {
		if s.client.role == warden.RolePrimary && s.warden.Status().NetworkID == wifi.NoNetwork {
			s.connectivity.ForceConnectivityScan("an app asked to reassociate") // the supplicant has no network
			return nil
		}
		return s.warden.Reassociate()
	})
}

// ConnectionInfo implements [wifi.Manager].
func (s *Service) ConnectionInfo() (wifi.Info, error) {
	c := s.caller()
	return read(s, func() wifi.Info { return c.redact(s.warden.Status().Info) })
}

// redact follows WifiInfo.makeCopy: a network's name tells where the phone is, and its address who it is.
func (c caller) redact(info wifi.Info) wifi.Info {
	if !c.mayLocate() {
		info.SSID, info.BSSID, info.NetworkID = "", wifi.RedactedMAC(), wifi.NoNetwork
	}
	if !c.holds(permission.LocalMACAddress) {
		info.MAC = wifi.RedactedMAC()
	}
	return info
}

// DhcpInfo implements [wifi.Manager].
func (s *Service) DhcpInfo() (wifi.DhcpInfo, error) {
	return read(s, func() wifi.DhcpInfo { return s.warden.Status().Link })
}

// PacketCounts implements [wifi.Manager], with the counts of the latest poll.
func (s *Service) PacketCounts() (wifi.PacketCounts, error) {
	status, err := read(s, s.warden.Status)
	if err == nil && status.SupplicantState != wifi.SupplicantCompleted {
		err = wifi.Errorf(wifi.Busy, "there is no link whose packets could be counted; join a network first")
	}
	traffic := status.Traffic
	return wifi.PacketCounts{TxGood: traffic.TxSuccess, TxBad: traffic.TxLost, RxGood: traffic.RxSuccess}, err
}
