package configstore

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// legacySoftAPFile is where the older framework keeps the hotspot's settings. It is only ever read.
const legacySoftAPFile = "/data/misc/wifi/softap.conf"

// SoftAP is the hotspot's settings in [SoftAPFile]: WifiApConfigStore.
type SoftAP struct {
	proc   *sim.Process
	warned bool
}

// NewSoftAP touches no file yet.
func NewSoftAP(p *sim.Process) *SoftAP { return &SoftAP{proc: p} }

// Load returns the stored settings. The first call on a phone takes those of an older release, or makes some up.
// Damage is a [*LineError]. After any other error, Save may still be used.
func (s *SoftAP) Load() (wifi.SoftAPConfiguration, error) {
	stored, err := openSoftAP(s.proc.Host())
	if err != nil {
		return wifi.SoftAPConfiguration{}, err
	}
	if !s.warned {
		s.warned = true
		logWarnings(s.proc, stored.warnings)
	}
	if stored.exists() {
		err = checkStored(stored.config)
		if err != nil {
			return wifi.SoftAPConfiguration{}, unusableSoftAP(SoftAPFile, stored.whyUnusable(err))
		}
		return stored.config, nil
	}
	config, err := legacySoftAP(s.proc.Host())
	if errors.Is(err, fs.ErrNotExist) {
		config, err = s.defaults(), nil
	}
	if err == nil {
		err = stored.save(config)
	}
	return stored.config, err
}

// Save replaces the settings. Those with a frequency below 6 GHz come back with its channel.
func (s *SoftAP) Save(config wifi.SoftAPConfiguration) error {
	err := config.Validate()
	if err != nil {
		return err
	}
	stored, err := openSoftAP(s.proc.Host())
	if err != nil {
		return err
	}
	return stored.save(config)
}

// Reset replaces the settings with new ones that it makes up.
func (s *SoftAP) Reset() error { return s.Save(s.defaults()) }

// defaults is WifiApConfigStore.getDefaultApConfiguration.
func (s *SoftAP) defaults() (config wifi.SoftAPConfiguration) {
	const unmistakable = "23456789abcdefghijkmnpqrstuvwxyz"
	random := s.proc.Rand()
	passphrase := make([]byte, 15)
	for i := range passphrase {
		passphrase[i] = unmistakable[random.IntN(len(unmistakable))]
	}
	config.SSID = dot11.SSID(fmt.Sprintf("AndroidAP_%d", 1000+random.IntN(9000)))
	config.Security, config.Passphrase = dot11.WPA2, string(passphrase)
	return config
}

// MigrateSoftAP stores the hotspot of an older release, unless there is one in the store. If it cannot be read, that is
// left for [SoftAP.Load] to report, as the phone can boot without.
func MigrateSoftAP(host *sim.Host) error {
	config, unreadable := legacySoftAP(host)
	if unreadable != nil {
		return nil
	}
	stored, err := openSoftAP(host)
	if err != nil || stored.exists() {
		return err
	}
	return stored.save(config)
}

func legacySoftAP(host *sim.Host) (config wifi.SoftAPConfiguration, err error) {
	data, err := readFile(host, legacySoftAPFile)
	if err != nil {
		return config, err
	}
	var stored struct {
		Version    int            `json:"version"`
		SSID       string         `json:"ssid_hex"`
		Security   dot11.Security `json:"security"`
		Passphrase string         `json:"passphrase_hex"`
		Hidden     bool           `json:"hidden"`
		Channel    dot11.Channel  `json:"channel"`
		Frequency  dot11.Freq     `json:"frequency"`
	}
	err = json.Unmarshal(data, &stored)
	ssid, ssidErr := hex.DecodeString(stored.SSID)
	passphrase, passphraseErr := hex.DecodeString(stored.Passphrase)
	config.APConfiguration = wifi.APConfiguration{
		SSID: dot11.SSID(ssid), Security: stored.Security, Passphrase: string(passphrase),
		Hidden: stored.Hidden, Channel: stored.Channel, Frequency: stored.Frequency,
	}
	if cmp.Or(err, ssidErr, passphraseErr, checkStored(config)) != nil || stored.Version != 1 {
		return wifi.SoftAPConfiguration{}, unusableSoftAP(legacySoftAPFile, "it cannot be read")
	}
	return config, nil
}

// checkStored also accepts what only the older framework lets a user set: a passphrase that is not ASCII.
func checkStored(config wifi.SoftAPConfiguration) error {
	if config.APConfiguration.Validate() == nil {
		config.Passphrase = strings.Repeat("*", len(config.Passphrase))
	}
	return config.Validate()
}

func unusableSoftAP(path, why string) error {
	return wifi.Errorf(wifi.InternalError, "%s: %s; set the hotspot's configuration again", path, why)
}

// storedSoftAP is the file as it has just been read.
type storedSoftAP struct {
	file
	root     *node
	config   wifi.SoftAPConfiguration
	warnings []string
}

func openSoftAP(host *sim.Host) (s *storedSoftAP, err error) {
	s = &storedSoftAP{}
	s.file = file{host: host, path: SoftAPFile, check: func(r *reader, root *node) {
		s.config = r.softAP(root.child("SoftAp"))
	}}
	s.root, s.warnings, err = s.read(s.check)
	return s, err
}

func (s *storedSoftAP) exists() bool {
	n := s.root.child("SoftAp")
	return n.child("WifiSsid") != nil || n.child("SSID") != nil
}

func (s *storedSoftAP) whyUnusable(invalid error) string {
	if isEncrypted(s.root.child("SoftAp"), "Passphrase") {
		return "the passphrase is encrypted for another phone's keystore"
	}
	return invalid.Error()
}

func (s *storedSoftAP) save(config wifi.SoftAPConfiguration) error {
	before := section("SoftAp")
	if s.exists() {
		before = softAPNode(s.config)
	}
	n, after := s.root.need("SoftAp"), softAPNode(config)
	if after.equal(before) {
		return nil
	}
	patch(n, before, after)
	if !config.Security.NeedsPassphrase() {
		n.children = slices.DeleteFunc(n.children, func(child *node) bool { return group(child) == "Passphrase" })
	}
	s.check(&reader{}, s.root) // for the settings as they will be read
	return s.write(s.root)
}

func logWarnings(p *sim.Process, warnings []string) {
	for _, warning := range warnings {
		p.Logger("WifiConfigStore").Warn(warning)
	}
}
