package warden

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

const (
	// hardwareMaxClients is config_wifiHardwareSoftapMaxClientCount.
	hardwareMaxClients     = 16
	defaultShutdownTimeout = 10 * time.Minute
	sendAwayInterval       = time.Second
)

type unwanted struct {
	client dot11.MAC
	reason wifi.BlockReason
}

func (s *softAPManager) maxClients() int {
	return min(cmp.Or(int(s.Config.MaxClients), hardwareMaxClients), hardwareMaxClients)
}

func (s *softAPManager) shutdownTimeout() time.Duration {
	return cmp.Or(s.Config.ShutdownTimeout, defaultShutdownTimeout)
}

// updateClients follows updateConnectedClients. hostapd admits whoever has the passphrase, so the framework's
// limits work by sending a client away afterwards.
func (s *softAPManager) updateClients(client dot11.MAC, connected bool) {
	s.forgetLingering(client)
	at := slices.Index(s.clients, client)
	if connected == (at >= 0) {
		return // such as the leaving of one that was sent away
	}
	if connected {
		admitted := s.checkClient(client)
		if !admitted {
			return
		}
		s.clients = append(s.clients, client)
	} else {
		s.clients = slices.Delete(s.clients, at, at+1)
	}
	s.warden.proc.Trace(traceClients, "clients: %d, after %s", len(s.clients), client)
	s.report()
	s.rescheduleTimeout()
}

// checkClient follows checkSoftApClient. The user is not told again of a client that they have blocked.
func (s *softAPManager) checkClient(client dot11.MAC) (admitted bool) {
	switch {
	case slices.Contains(s.Config.Blocked, client):
		s.sendAway(client, wifi.BlockedByUser)
	case !s.isAllowed(client):
		s.sendAway(client, wifi.BlockedByUser)
		s.warden.Listener.OnBlockedClientConnecting(client, wifi.BlockedByUser)
	case len(s.clients) >= s.maxClients():
		s.sendAway(client, wifi.BlockedNoMoreStations)
		s.warden.Listener.OnBlockedClientConnecting(client, wifi.BlockedNoMoreStations)
	default:
		return true
	}
	return false
}

func (s *softAPManager) isAllowed(client dot11.MAC) bool {
	unlisted := s.Config.ClientControlByUser && !slices.Contains(s.Config.Allowed, client)
	return !unlisted && !slices.Contains(s.Config.Blocked, client)
}

func (s *softAPManager) sendAway(client dot11.MAC, reason wifi.BlockReason) {
	s.warden.proc.Trace(traceCheckClient, "%s: sending %s away", reason, client)
	s.log.Info("Force disconnect for client " + client.String() + ": " + reason.String())
	s.forgetLingering(client)
	err := s.warden.Native.ForceClientDisconnect(s.iface, client, reason)
	if err != nil {
		s.warden.warn("send a client away", err)
		s.lingering = append(s.lingering, unwanted{client, reason})
		s.hsm.Remove(cmdSendAway)
		s.hsm.SendDelayed(cmdSendAway, sendAwayInterval)
	}
}

func (s *softAPManager) forgetLingering(client dot11.MAC) {
	s.lingering = slices.DeleteFunc(s.lingering, func(u unwanted) bool { return u.client == client })
}

func (s *softAPManager) sendLingeringAway() {
	for _, u := range slices.Clone(s.lingering) {
		s.sendAway(u.client, u.reason)
	}
}

// needsRestart follows ApConfigUtil.checkConfigurationChangeNeedToRestart.
func needsRestart(old, config wifi.SoftAPConfiguration) bool {
	return config.APConfiguration != old.APConfiguration || config.BSSID != old.BSSID ||
		cmp.Or(config.Bands, wifi.Band2GHz) != cmp.Or(old.Bands, wifi.Band2GHz)
}

// update keeps the new limits at once, so that a recovery which overtakes CMD_UPDATE_CONFIG brings them back.
func (s *softAPManager) update(config wifi.SoftAPConfiguration) {
	old := s.Config
	if needsRestart(old, config) {
		s.log.Info("The new configuration needs a restart of the hotspot, and takes effect then")
		return
	}
	s.Config = config
	newTimeout := config.NoAutoShutdown != old.NoAutoShutdown || config.ShutdownTimeout != old.ShutdownTimeout
	s.hsm.Send(updateConfig{newTimeout})
}

// applyLimits handles CMD_UPDATE_CONFIG, and follows updateClientConnection.
func (s *softAPManager) applyLimits(newTimeout bool) {
	var staying []dot11.MAC
	for _, client := range s.clients {
		if s.isAllowed(client) {
			staying = append(staying, client)
		} else {
			s.sendAway(client, wifi.BlockedByUser)
		}
	}
	for _, client := range staying[:max(len(staying)-s.maxClients(), 0)] {
		s.sendAway(client, wifi.BlockedNoMoreStations)
	}
	if newTimeout {
		s.rescheduleTimeout()
		s.report()
	}
}

// rescheduleTimeout ends a hotspot that nobody uses, as beacons cost battery.
func (s *softAPManager) rescheduleTimeout() {
	s.hsm.Remove(cmdIdleTimeout)
	if len(s.clients) == 0 && !s.Config.NoAutoShutdown {
		s.hsm.SendDelayed(cmdIdleTimeout, s.shutdownTimeout())
	}
}

func (s *softAPManager) report() {
	info := s.info
	if !s.Config.NoAutoShutdown {
		info.ShutdownTimeout = s.shutdownTimeout()
	}
	s.warden.Listener.OnSoftAPClientsOrInfoChanged(info, slices.Clone(s.clients))
}
