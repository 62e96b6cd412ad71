// Package netmgmt is system_server's side of netd: it turns the state machine's
// wish for a hotspot into commands on netd's socket.
//
// It models NetworkManagementService.java and NativeDaemonConnector.java of
// Android 5.1. It connects on first use rather than at boot, which saves a phone
// without a hotspot two descriptors, and it is called directly, not by Binder.
package netmgmt

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Event is news from netd. Either kind means that the hotspot is gone.
type Event string

// The events.
const (
	SoftAPDied Event = "hostapd died"
	DaemonDied Event = "netd died"
)

// Firmware is the role that the radio is to take.
type Firmware string

// The roles.
const (
	FirmwareSTA Firmware = "STA"
	FirmwareAP  Firmware = "AP"
)

// AccessPoint describes a hotspot.
type AccessPoint struct {
	SSID   dot11.SSID
	Hidden bool
	// Channel is in 5 GHz if above 14. Zero means 6.
	Channel dot11.Channel
	// Frequency, if set, takes the place of Channel. It may be in 6 GHz.
	Frequency dot11.Freq
	// Security is open if empty.
	Security   dot11.Security
	Passphrase string
}

// The phone's address on its own hotspot, as in WifiStateMachine.startTethering.
const (
	tetherAddress = "192.168.43.1"
	tetherPrefix  = "24"
)

// Service is NetworkManagementService. Its methods wait for netd's replies.
type Service struct {
	netd connector
}

// New returns a service that is not yet connected.
func New(p *sim.Process) *Service { return &Service{netd: connector{proc: p}} }

// SetListener has listen told of events. It must not wait.
func (s *Service) SetListener(listen func(Event)) { s.netd.listen = listen }

// WifiFirmwareReload prepares the driver for a role.
func (s *Service) WifiFirmwareReload(iface string, role Firmware) error {
	s.netd.proc.Trace(traceFirmwareReload, "%s as %s", iface, role)
	return s.netd.run("softap", "fwreload", iface, string(role))
}

// StartAccessPoint returns once the hotspot beacons. One that is already running,
// perhaps left by a system_server that crashed, is replaced.
func (s *Service) StartAccessPoint(iface string, ap AccessPoint) error {
	set, err := ap.command(iface)
	if err != nil {
		return err
	}
	s.netd.proc.Trace(traceStartAccessPoint, "%s", ap.SSID)
	err = s.WifiFirmwareReload(iface, FirmwareAP)
	if err != nil {
		return err
	}
	_, err = s.netd.execute(set)
	if err != nil {
		return err
	}
	running, err := s.IsAccessPointRunning()
	if running {
		err = s.netd.run("softap", "stopap")
	}
	if err != nil {
		return err
	}
	return s.netd.run("softap", "startap")
}

func (ap AccessPoint) command(iface string) (command, error) {
	visibility := "broadcast"
	if ap.Hidden {
		visibility = "hidden"
	}
	var security string
	switch ap.Security {
	case dot11.Open, "":
		security = "open"
	case dot11.WPA2:
		security = "wpa2-psk"
	case dot11.WPA3:
		security = "wpa3-sae"
	case dot11.WPA2WPA3:
		security = "wpa3-transition"
	case dot11.OWE:
		security = "owe"
	default:
		return command{}, fmt.Errorf("a hotspot cannot have security %q", ap.Security)
	}
	channel := strconv.Itoa(cmp.Or(int(ap.Frequency), int(ap.Channel)))
	cmd := command{words: []string{"softap", "set", iface, string(ap.SSID), visibility, channel, security}}
	if ap.Security.NeedsPassphrase() {
		cmd.secret = &ap.Passphrase
	}
	return cmd, nil
}

// StopAccessPoint ends the hotspot, if there is one.
func (s *Service) StopAccessPoint(iface string) error {
	err := s.netd.run("softap", "stopap")
	if err != nil {
		return err
	}
	return s.WifiFirmwareReload(iface, FirmwareSTA)
}

// IsAccessPointRunning reports whether hostapd runs.
func (s *Service) IsAccessPointRunning() (bool, error) {
	text, err := s.netd.execute(command{words: []string{"softap", "status"}})
	return text == "Softap service is running", err
}

// SetInterfaceUp brings an interface up or down.
func (s *Service) SetInterfaceUp(iface string, up bool) error {
	if up {
		return s.netd.run("interface", "setcfg", iface, "up")
	}
	return s.netd.run("interface", "setcfg", iface, "down")
}

// StartTethering gives the interface 192.168.43.1/24 and serves DHCP on it.
func (s *Service) StartTethering(iface string) error {
	for _, words := range [][]string{
		{"interface", "setcfg", iface, tetherAddress, tetherPrefix, "up"},
		{"tether", "stop"}, // netd may have outlived the system_server that started it
		{"tether", "interface", "add", iface},
		{"tether", "start"},
	} {
		err := s.netd.run(words...)
		if err != nil {
			return err
		}
	}
	return nil
}

// StopTethering ends DHCP and takes the address off.
func (s *Service) StopTethering(iface string) error {
	err := s.netd.run("tether", "stop")
	if err != nil {
		return err
	}
	return errors.Join(s.netd.run("tether", "interface", "remove", iface), s.netd.run("interface", "clearaddrs", iface))
}
