package supplicant

import (
	"encoding/hex"
	"errors"
	"fmt"
	"path"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

var (
	errNoFile   = errors.New("the interface has no configuration file")
	errReadOnly = errors.New("saving needs update_config=1")
)

// readConfig follows wpa_config_read.
func (s *station) readConfig() (*config.Config, error) {
	if s.configFile == "" {
		return &config.Config{}, nil
	}
	c, err := config.LoadFrom(s.proc.Host().Files(), s.configFile)
	if err != nil {
		s.proc.Trace(pointReadConfig, "%s cannot be used", s.configFile)
		return nil, fmt.Errorf("%s: %w", s.configFile, err)
	}
	s.proc.Trace(pointReadConfig, "%s, networks: %d", path.Base(s.configFile), len(c.Networks))
	return c, nil
}

func (s *station) useConfig(c *config.Config) {
	s.config = c
	s.history = map[*config.Network]*history{}
}

func (s *station) maySave() bool { return s.config.Int("update_config") != 0 }

func (s *station) saveConfig() error {
	switch {
	case s.configFile == "":
		return errNoFile
	case !s.maySave():
		return errReadOnly
	}
	err := s.saver.Save(s.config, s.proc.Host().Files(), s.configFile)
	if err != nil {
		return fmt.Errorf("%s: %w", s.configFile, err)
	}
	return nil
}

// reconfigure follows wpa_supplicant_reload_configuration. A file that does not parse changes nothing.
func (s *station) reconfigure() error {
	if s.configFile == "" {
		return errNoFile
	}
	c, err := s.readConfig()
	if err != nil {
		return err
	}
	s.cancelJoin()
	s.leave()
	s.dropAllSecrets()
	s.useConfig(c)
	s.warnOfFile()
	s.logFailure("set the country", s.applyCountry())
	s.ignored = nil
	s.failures = 0
	s.requestScan(0)
	return nil
}

func (s *station) applyCountry() error {
	if country, ok := s.config.Get("country"); ok {
		return s.device.SetCountry(dot11.Country(strings.ToUpper(country)))
	}
	return nil
}

// set follows wpa_supplicant_ctrl_iface_set.
func (s *station) set(args string) error {
	name, value, ok := strings.Cut(args, " ")
	if !ok {
		return errors.New("it takes a name and a value")
	}
	switch strings.ToLower(name) {
	case "pno":
		return s.setPNO(isOn(value))
	case "ps":
		return s.device.SetPowerSave(isOn(value))
	case "setband":
		return s.setBands(value)
	case "blob":
		return s.setBlob(value)
	}
	return s.setSetting(name, value)
}

// setBlob follows wpas_ctrl_set_blob.
func (s *station) setBlob(args string) error {
	name, digits, _ := strings.Cut(args, " ")
	data, err := hex.DecodeString(digits)
	if err != nil {
		return errors.New("blob takes a name and bytes in hex")
	}
	return s.config.SetBlob(name, data)
}

// setSetting changes a global setting of the file. It tries the value on an
// empty configuration first, so that one that is refused changes nothing.
func (s *station) setSetting(name, value string) error {
	trial := new(config.Config)
	err := trial.Set(name, value)
	if err == nil {
		err = s.admit(s.checkGlobal(trial, name))
	}
	if err == nil {
		err = s.config.Set(name, value)
	}
	switch {
	case err != nil:
		return err
	case name == "country":
		return s.applyCountry()
	case name == "bgscan":
		s.startBgscan()
	}
	return nil
}

func (s *station) get(name string) string {
	value, ok := s.config.Get(name)
	switch {
	case name == "version":
		return ctrl.Version
	case !ok:
		return ctrl.Fail
	case ctrl.IsSecret(name):
		return "*"
	}
	return value
}

func (s *station) setBands(list string) error {
	var bands []dot11.Band
	for word := range strings.SplitSeq(list, ",") {
		switch word {
		case "AUTO":
		case "2G":
			bands = append(bands, dot11.Band2GHz)
		case "5G":
			bands = append(bands, dot11.Band5GHz)
		case "6G":
			bands = append(bands, dot11.Band6GHz)
		default:
			return errors.New("the bands are AUTO, 2G, 5G and 6G")
		}
	}
	s.scanner.bands = bands
	return nil
}

// driverCommand follows Android's wpa_driver_nl80211_driver_cmd. A vendor's
// driver takes many more, for hardware that this radio lacks.
func (s *station) driverCommand(args string) error {
	verb, value, _ := strings.Cut(strings.ToUpper(args), " ")
	switch verb {
	case "START", "STOP":
		return s.device.SetUp(verb == "START")
	case "COUNTRY":
		return s.device.SetCountry(dot11.Country(value))
	case "SETBAND":
		return s.setBands(map[string]string{"0": "AUTO", "1": "5G", "2": "2G"}[value])
	case "SETMAXTXPOWER":
		limit, err := strconv.ParseInt(value, 10, 8)
		if err != nil {
			return errors.New("SETMAXTXPOWER takes a number of dBm")
		}
		return s.device.SetTxPower(dot11.DBm(limit))
	}
	return fmt.Errorf("the driver has no command %.32q", verb)
}
