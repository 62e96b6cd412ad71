package netd

import (
	"crypto/pbkdf2"
	"crypto/sha1"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/wifistack/wifistack/dot11"
)

const (
	defaultChannel dot11.Channel = 6

	maxSetArgs = 6
	ccmp       = "wpa=2\nrsn_pairwise=CCMP\n"
)

// hostapdConfig turns the arguments of "softap set" into hostapd.conf. hostapd
// takes the rest of a line literally, so the SSID is written in hex and other
// text is checked.
func hostapdConfig(given []string) (string, error) {
	if len(given) > maxSetArgs {
		return "", errors.New("too many arguments")
	}
	args := [maxSetArgs]string{2: "broadcast", 3: "0", 4: "open"}
	copy(args[:], given)
	iface, ssid, visibility := args[0], args[1], strings.ToLower(args[2])
	switch {
	case iface == "" || strings.ContainsFunc(iface, func(r rune) bool { return r <= ' ' || r == '/' }):
		return "", fmt.Errorf("%q is not an interface name", iface)
	case ssid == "" || len(ssid) > dot11.MaxSSIDLen:
		return "", fmt.Errorf("the SSID has %d bytes, and must have 1 to %d", len(ssid), dot11.MaxSSIDLen)
	case visibility != "hidden" && visibility != "broadcast":
		return "", errors.New("the word after the SSID must be hidden or broadcast")
	}
	freq, err := frequency(args[3])
	if err != nil {
		return "", err
	}
	security, err := securityLines(args[4], ssid, args[5])
	if err != nil {
		return "", err
	}
	if freq.Band() == dot11.Band6GHz {
		// 6 GHz allows only hash-to-element.
		security = strings.Replace(security, "sae_pwe=2", "sae_pwe=1", 1)
	}
	hidden := 0
	if visibility == "hidden" {
		hidden = 1
	}
	return fmt.Sprintf("interface=%s\ndriver=nl80211\nctrl_interface=%s\nssid2=%x\n%signore_broadcast_ssid=%d\n%s",
		iface, HostapdSocketDir, ssid, radioLines(freq), hidden, security), nil
}

// frequency takes a channel of 2.4 or 5 GHz, or a frequency in MHz. 6 GHz
// counts its channels from 1 again, so only a frequency can name one.
func frequency(text string) (dot11.Freq, error) {
	number, err := strconv.Atoi(text)
	var freq dot11.Freq
	switch {
	case number <= 0:
		freq = defaultChannel.Freq(dot11.Band2GHz)
	case number <= 14:
		freq = dot11.Channel(number).Freq(dot11.Band2GHz)
	case number <= math.MaxUint8:
		freq = dot11.Channel(number).Freq(dot11.Band5GHz)
	case number <= math.MaxUint16:
		freq = dot11.Freq(number)
	}
	if err != nil || freq.Channel() == 0 {
		return 0, errors.New("no such channel in 2.4 or 5 GHz, and no such frequency")
	}
	return freq, nil
}

// radioLines names 6 GHz, which has no HT, by its operating classes for 20 MHz.
func radioLines(freq dot11.Freq) string {
	switch channel := freq.Channel(); {
	case freq.Band() == dot11.Band2GHz:
		return fmt.Sprintf("channel=%d\nieee80211n=1\nhw_mode=g\n", channel)
	case freq.Band() == dot11.Band5GHz:
		return fmt.Sprintf("channel=%d\nieee80211n=1\nhw_mode=a\n", channel)
	case channel == 2:
		return "channel=2\nop_class=136\nhw_mode=a\n"
	default:
		return fmt.Sprintf("channel=%d\nop_class=131\nhw_mode=a\n", channel)
	}
}

func securityLines(security, ssid, passphrase string) (string, error) {
	if strings.ContainsFunc(passphrase, unicode.IsControl) {
		return "", errors.New("the passphrase holds a control character")
	}
	usual := len(passphrase) >= 8 && len(passphrase) <= 63
	switch security {
	case "open":
		return "", nil
	case "owe":
		return ccmp + "wpa_key_mgmt=OWE\nieee80211w=2\n", nil
	case "wpa-psk":
		return pskLines("wpa=3\nwpa_pairwise=TKIP CCMP\n", ssid, passphrase, usual)
	case "wpa2-psk":
		return pskLines(ccmp, ssid, passphrase, usual)
	case "wpa3-transition":
		if !usual {
			return "", errPassphraseLength
		}
		return ccmp + "wpa_key_mgmt=WPA-PSK SAE\nieee80211w=1\nsae_require_mfp=1\nsae_pwe=2\nwpa_passphrase=" + passphrase + "\n", nil
	case "wpa3-sae":
		// sae_password takes any length, but reads options after a bar.
		setting := "wpa_passphrase="
		if !usual {
			setting = "sae_password="
			if passphrase == "" || strings.Contains(passphrase, "|") {
				return "", errPassphraseLength
			}
		}
		return ccmp + "wpa_key_mgmt=SAE\nieee80211w=2\nsae_pwe=2\n" + setting + passphrase + "\n", nil
	}
	return "", errors.New("the security must be open, wpa-psk, wpa2-psk, wpa3-sae, wpa3-transition or owe")
}

var errPassphraseLength = errors.New("the passphrase must have 8 to 63 bytes")

// pskLines stores the key and not the passphrase, as Android does (IEEE
// 802.11-2020 J.4.1). 64 hex digits are the key already.
func pskLines(head, ssid, passphrase string, usual bool) (string, error) {
	const keySize, rounds = 32, 4096
	key, err := hex.DecodeString(passphrase)
	if usual {
		key, err = pbkdf2.Key(sha1.New, passphrase, []byte(ssid), rounds, keySize)
	}
	if err != nil || len(key) != keySize {
		return "", errPassphraseLength
	}
	return fmt.Sprintf("%swpa_psk=%x\n", head, key), nil
}
