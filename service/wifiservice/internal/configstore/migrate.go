package configstore

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/supplicant/config"
)

// supplicantFile is where Android kept saved networks before version 8. It is only ever read.
const supplicantFile = "/data/misc/wifi/wpa_supplicant.conf"

// migrationTag is the section of the shared store that says that migration is done, and what it left behind.
const migrationTag = "Migration"

// Migrate returns the networks of wpa_supplicant.conf that the stores lack, without ids, unless it has done so before:
// WifiConfigStoreLegacy in Android 8. The caller stages them. The next [Networks.Flush] records that it is done.
func (s *Networks) Migrate() ([]*network.Config, error) {
	if s.shared.root.child(migrationTag) != nil {
		return nil, nil
	}
	blocks, err := s.legacyNetworks()
	if len(blocks) == 0 {
		return nil, err
	}
	taken := map[network.Key]bool{}
	for _, r := range s.records {
		taken[r.key] = true
	}
	var configs []*network.Config
	done := s.shared.root.need(migrationTag)
	done.children = append(done.children, text("From", supplicantFile))
	note := func(block *config.Network, format string, args ...any) {
		message := network.Quote(block.SSID()) + " " + fmt.Sprintf(format, args...)
		done.children = append(done.children, text("Note", message))
	}
	for _, block := range blocks {
		marks := strings.Split(block.Text("id_str"), ",")
		if slices.Contains(marks, "wifistack-forgotten") { // its removal was saved, but not finished
			continue
		}
		c := fromBlock(block, marks)
		var unusable error
		if c.Security[0].Type.IsEnterprise() {
			c.Enterprise, unusable = blockEnterprise(s.host, block)
		}
		switch err := cmp.Or(unusable, c.Validate()); {
		case block.Int("mode") != 0:
			note(block, "was not migrated: it is not for a station")
		case err != nil:
			note(block, "was not migrated: %v", err)
		case taken[c.Key()]:
			note(block, "was not migrated: the store has a network of that name and security")
		default:
			taken[c.Key()] = true
			configs = append(configs, c)
			if lost := withoutCounterpart(block); len(lost) > 0 {
				note(block, "was migrated without %s", strings.Join(lost, ", "))
			}
		}
	}
	s.shared.stale = true
	return configs, nil
}

func (s *Networks) legacyNetworks() ([]*config.Network, error) {
	data, err := readFile(s.host, supplicantFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	legacy, err := config.Parse(data)
	if damage, ok := errors.AsType[*config.LineError](err); ok {
		return nil, &LineError{supplicantFile, damage.Line, damage.Err.Error()}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", supplicantFile, err)
	}
	return legacy.Networks, nil
}

func migrationNotes(root *node) (notes []string) {
	for _, note := range root.child(migrationTag).all("Note") {
		notes = append(notes, supplicantFile+": "+note.text)
	}
	return notes
}

// fromBlock reads a network block, with the words that the older framework keeps in id_str.
func fromBlock(block *config.Network, marks []string) *network.Config {
	from := wifi.Configuration{
		SSID: block.SSID(), Hidden: block.Int("scan_ssid") != 0, Priority: int32(block.Int("priority")),
		NoAutoJoin: slices.Contains(marks, "no-auto-join"), Metered: slices.Contains(marks, "metered"),
		Private: slices.Contains(marks, "private"),
		// The network knows the phone by the radio's own address. Android too leaves it at that.
		MACRandomization: wifi.RandomizationNone,
	}
	from.Security, from.Passphrase = blockCredentials(block)
	if bssid, ok := block.Get("bssid"); ok {
		from.BSSID, _ = dot11.ParseMAC(bssid)
	}
	c := network.FromConfiguration(from)
	// A parked network was disabled only for the length of another's join.
	if block.Disabled() && !slices.Contains(marks, "parked") {
		c.Status.State, c.Status.Reason = network.PermanentlyDisabled, network.DisabledByWifiManager
	}
	return c
}

func blockCredentials(block *config.Network) (dot11.Security, string) {
	keyMgmt, _ := block.Get("key_mgmt")
	psk := strings.Contains(keyMgmt, "PSK") && block.HasPSK()
	sae, password := strings.Contains(keyMgmt, "SAE"), cmp.Or(block.Text("sae_password"), block.Passphrase())
	wepKey := block.Text(fmt.Sprintf("wep_key%d", block.Int("wep_tx_keyidx")))
	switch {
	case psk && sae && password != "" && password == block.Passphrase():
		return dot11.WPA2WPA3, password
	case sae && password != "": // a network has one passphrase here, and the stronger kind keeps its own
		return dot11.WPA3, password
	case psk && block.Passphrase() != "":
		return dot11.WPA2, block.Passphrase()
	case psk:
		return dot11.WPA2, hex.EncodeToString(block.PSK())
	case strings.Contains(keyMgmt, "NONE") && wepKey != "":
		return dot11.WEP, wepKey
	case strings.Contains(keyMgmt, "OWE"):
		return dot11.OWE, ""
	case strings.Contains(keyMgmt, "NONE"):
		return dot11.Open, ""
	case strings.Contains(keyMgmt, "PSK") && block.Text("identity") == "", sae:
		return dot11.WPA2, "" // which is refused for its lack of a passphrase
	}
	return enterpriseSecurity(block), ""
}

// withoutCounterpart names the settings that are lost. Protocols and protected frames follow from the kind of security.
func withoutCounterpart(block *config.Network) []string {
	carried := strings.Fields("ssid scan_ssid bssid key_mgmt priority disabled id_str proto auth_alg ieee80211w " +
		"sae_password wep_tx_keyidx")
	carried = append(carried, fmt.Sprintf("wep_key%d", block.Int("wep_tx_keyidx")))
	security, password := blockCredentials(block)
	if security.IsEnterprise() {
		carried = append(carried, strings.Fields(enterpriseNames)...)
	} else if security != dot11.WPA3 || password == block.Passphrase() {
		carried = append(carried, "psk")
	}
	return slices.DeleteFunc(block.Names(), func(name string) bool { return slices.Contains(carried, name) })
}
