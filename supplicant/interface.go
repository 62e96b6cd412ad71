package supplicant

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// newStation follows wpa_supplicant_add_iface as far as it can without waiting:
// it reads the configuration and opens the control socket. [station.open] does the rest.
func (d *Daemon) newStation(name, configFile, controlDir string) (*station, error) {
	if name == "" || strings.ContainsAny(name, "/ \n") {
		return nil, fmt.Errorf("%q is not an interface's name", name)
	}
	d.proc.Trace(pointAddInterface, "%s", name)
	s := &station{Daemon: d, name: name, configFile: configFile, autoReconnect: true}
	s.frontEnds = []frontEnd{monitors{s}}
	s.scanner = scanner{interval: defaultScanInterval, timer: d.loop.NewTimer(s.scan)}
	s.table.ageing = d.loop.NewTimer(s.expireOldBSSes)
	c, err := s.readConfig()
	if err != nil {
		return nil, err
	}
	s.useConfig(c)
	s.controlDir = cmp.Or(d.options.ControlDir, controlDir, configuredControlDir(c))
	if s.controlDir != "" {
		err = s.listenControl()
	}
	if err != nil {
		return nil, fmt.Errorf("could not open the control socket: %w", err)
	}
	return s, nil
}

// configuredControlDir reads ctrl_interface: a folder, or "DIR=folder GROUP=name".
func configuredControlDir(c *config.Config) string {
	value, _ := c.Get("ctrl_interface")
	if rest, ok := strings.CutPrefix(value, "DIR="); ok {
		value, _, _ = strings.Cut(rest, " GROUP=")
	}
	return value
}

// listenControl follows wpa_supplicant_ctrl_iface_init.
func (s *station) listenControl() (err error) {
	socket := path.Join(s.controlDir, s.name)
	s.proc.Trace(pointListen, "%s", socket)
	s.control, err = ctrl.Listen(s.proc, s.loop, ctrl.ServerConfig{
		Path: socket, Handle: s.command, AttachPoint: pointAttach, DetachPoint: pointDetach, ReplyPoint: replyPoint,
	})
	return err
}

// open is the part of wpa_supplicant_init_iface that waits for the kernel.
func (s *station) open() error {
	err := s.openDevice()
	if err != nil {
		s.control.Close()
		return fmt.Errorf("interface %s: %w", s.name, err)
	}
	s.stations = slices.Insert(s.stations, 0, s)
	s.begin()
	return nil
}

func (s *station) openDevice() (err error) {
	s.device, err = s.driver.Open(s.loop, s.name, s)
	if err != nil {
		return err
	}
	s.radio, err = s.device.Capabilities()
	if err != nil {
		s.device.Close()
	}
	return err
}

// begin follows wpa_supplicant_driver_init: the radio is ready, so the configuration is acted on.
func (s *station) begin() {
	s.proc.Trace(pointBegin, "%s, with %d channels", s.device.Addr(), len(s.radio.Channels))
	s.address.known = s.device.Addr()
	s.warnOfFile()
	s.logFailure("set the country", s.applyCountry())
	if s.hasEnabledNetwork() {
		s.requestScan(settleDelay)
	}
}

// close follows wpa_supplicant_deinit_iface.
func (s *station) close(terminating bool) {
	s.disconnect()
	s.stopScanning()
	s.table.ageing.Stop()
	s.table.clearing.Stop()
	s.michael.timer.Stop()
	for _, n := range s.config.Networks {
		s.forget(n)
	}
	s.restoreAddress()
	s.device.Close()
	s.emit(interfaceClosed{terminating})
	s.control.Close()
	s.control = nil
	s.stations = slices.DeleteFunc(s.stations, func(other *station) bool { return other == s })
}
