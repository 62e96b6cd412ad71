package service

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/unwritable"
	"github.com/wifistack/wifistack/service/permission"
)

// softAPFile keeps the hotspot's settings, as WifiApConfigStore does.
const (
	softAPFile    = "/data/misc/wifi/softap.conf"
	softAPVersion = 1
)

// storedAP is that file. Its strings are hex, because JSON would change bytes that are not UTF-8.
type storedAP struct {
	Version    int            `json:"version"`
	SSID       string         `json:"ssid_hex"`
	Security   dot11.Security `json:"security"`
	Passphrase string         `json:"passphrase_hex"`
	Hidden     bool           `json:"hidden"`
	Channel    dot11.Channel  `json:"channel"`
	Frequency  dot11.Freq     `json:"frequency,omitempty"`
}

// SetWifiApEnabled implements [wifi.Manager].
func (s *Service) SetWifiApEnabled(config *wifi.APConfiguration, enabled bool) error {
	err := s.enter(traceSetWifiApEnabled, permission.ChangeWifiState)
	if err == nil && config != nil {
		err = s.saveAP(*config)
	}
	if err != nil {
		return err
	}
	if !enabled {
		s.controller.StopSoftAP()
		return nil
	}
	stored, err := s.loadAP()
	if err == nil {
		s.controller.StartSoftAP(stored)
	}
	return err
}

// WifiApState implements [wifi.Manager].
func (s *Service) WifiApState() (wifi.APState, error) { return read(s, s.machine.WifiApState) }

// WifiApConfiguration implements [wifi.Manager]. The passphrase is in it, so it
// takes the right to change that.
func (s *Service) WifiApConfiguration() (wifi.APConfiguration, error) {
	if err := s.enforce(permission.ChangeWifiState); err != nil {
		return wifi.APConfiguration{}, err
	}
	return s.loadAP()
}

// SetWifiApConfiguration implements [wifi.Manager].
func (s *Service) SetWifiApConfiguration(config wifi.APConfiguration) error {
	return s.change(permission.ChangeWifiState, func() error { return s.saveAP(config) })
}

// loadAP returns the stored settings. The first call on a phone makes some up.
func (s *Service) loadAP() (wifi.APConfiguration, error) {
	data, err := s.proc.Host().Files().ReadFile(softAPFile)
	if errors.Is(err, fs.ErrNotExist) {
		config := wifi.APConfiguration{SSID: "AndroidAP", Security: dot11.WPA2, Passphrase: fmt.Sprintf("%012x", s.proc.Rand().Uint64()>>16)}
		return config, s.saveAP(config)
	}
	var stored storedAP
	if err == nil {
		err = json.Unmarshal(data, &stored)
	}
	ssid, ssidErr := hex.DecodeString(stored.SSID)
	passphrase, passphraseErr := hex.DecodeString(stored.Passphrase)
	config := wifi.APConfiguration{
		SSID: dot11.SSID(ssid), Security: stored.Security, Passphrase: string(passphrase),
		Hidden: stored.Hidden, Channel: stored.Channel, Frequency: stored.Frequency,
	}
	if errors.Join(err, ssidErr, passphraseErr, config.Validate()) != nil || stored.Version != softAPVersion {
		return wifi.APConfiguration{}, wifi.Errorf(wifi.InternalError, "%s cannot be read; set the hotspot's configuration again", softAPFile)
	}
	return config, nil
}

func (s *Service) saveAP(config wifi.APConfiguration) error {
	if err := config.Validate(); err != nil {
		return err
	}
	files := s.proc.Host().Files()
	data, err := json.Marshal(storedAP{
		softAPVersion, hex.EncodeToString([]byte(config.SSID)), config.Security,
		hex.EncodeToString([]byte(config.Passphrase)), config.Hidden, config.Channel, config.Frequency,
	})
	if err == nil {
		err = files.MkdirAll(path.Dir(softAPFile))
	}
	if err == nil {
		err = files.Commit(softAPFile, append(data, '\n'))
	}
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "%v", unwritable.Explain(softAPFile, err))
	}
	return nil
}
