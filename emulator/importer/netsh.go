package importer

import (
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// netsh is the list of Windows. Its labels are in the display language, but for "SSID 1" and "BSSID 1", so the
// lines under those are told apart by their values.
type netsh struct{}

var (
	// In French a no-break space precedes the colon, and a code page makes that any byte.
	netshSSID    = &lazyRegexp{pattern: `(?i)^\s*SSID\s+[0-9]+(?:[^:：\w]+[:：]\s?|[:：]\s|[:：]$)(.*)$`}
	netshBSSID   = &lazyRegexp{pattern: `(?i)^\s*BSSID\s*[0-9]+[^:：\w]*[:：]\s*(.*)$`}
	netshValue   = &lazyRegexp{pattern: `[:：]\s*(.*?)\s*$`}
	netshSignal  = &lazyRegexp{pattern: `^%?([0-9]{1,3})(?:[^%\w]?%)?$`}
	netshBand    = &lazyRegexp{pattern: `^(2[.,]4|5|6)[^0-9.,]*[^\s0-9.,%]$`}
	netshChannel = &lazyRegexp{pattern: `^[0-9]{1,3}$`}
	netshWPA     = &lazyRegexp{pattern: `^wpa([23]?)\b(.*)`}
	netshAdHoc   = &lazyRegexp{pattern: `^ad.?hoc`}

	netshPersonal   = &lazyRegexp{pattern: `pers|pessoal|psk|sae|персон|личн|个人|個人|パーソナル|개인`}
	netshEnterprise = &lazyRegexp{pattern: `enterprise|entreprise|empresa|unternehmen|` +
		`предпр|корпор|企业|企業|エンタープライズ|엔터프라이즈`}
)

func (netsh) command() string { return "netsh wlan show networks mode=bssid" }

func (netsh) recognise(text string) evidence {
	if netshSSID.get().MatchString(text) {
		return certain
	}
	return foreign
}

func (netsh) read(s *survey, lines []line) error {
	for _, block := range splitBefore(lines, netshSSID.get().MatchString) {
		parts := splitBefore(block, netshBSSID.get().MatchString)
		name := netshSSID.get().FindStringSubmatch(block[0].text)[1]
		shared := entry{line: block[0].number, ssid: dot11.SSID(name)}
		if isPadded(block) {
			shared.ssid = dot11.SSID(strings.TrimRight(name, " \t"))
		}
		shared.readNetshNetwork(netshValues(parts[0][1:]))
		entries := []entry{shared} // all that there is without mode=bssid
		if len(parts) > 1 {
			entries = nil
		}
		for _, radio := range parts[1:] {
			e := shared
			e.guesses = slices.Clone(shared.guesses)
			e.line = radio[0].number
			e.address = strings.TrimSpace(netshBSSID.get().FindStringSubmatch(radio[0].text)[1])
			e.readNetshRadio(netshValues(radio[1:]))
			entries = append(entries, e)
		}
		for _, e := range entries {
			err := s.addEntry(e)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// isPadded reports whether a terminal has added spaces to a network's lines. netsh ends many lines with one, but
// not that of the network's type.
func isPadded(block []line) bool { return len(block) < 2 || strings.HasSuffix(block[1].text, " ") }

// netshValues returns what follows each label, in lower case, up to a label that heads a group of its own.
func netshValues(lines []line) (values []string) {
	for _, l := range lines {
		value := netshValue.get().FindStringSubmatch(l.text)
		if value == nil || value[1] == "" {
			break
		}
		values = append(values, strings.ToLower(value[1]))
	}
	return values
}

// readNetshNetwork reads the network's type, its authentication and its encryption.
func (e *entry) readNetshNetwork(values []string) {
	const typeAuthenticationEncryption = 3
	var offer frame.RSN
	for _, value := range values[:min(len(values), typeAuthenticationEncryption)] {
		switch wpa, cipher := netshWPA.get().FindStringSubmatch(value), ciphersByName[suiteKey(value)]; {
		case netshAdHoc.get().MatchString(value):
			e.adHoc = true
		case value == "wep":
			e.wep = true
		case value == "owe":
			e.rsn, offer.AKMs = &offer, []dot11.AKM{dot11.AKMOWE}
		case wpa != nil && wpa[1] == "":
			e.wpa, offer.AKMs = &offer, []dot11.AKM{e.netshAKM(wpa[1], wpa[2])}
		case wpa != nil:
			e.rsn, offer.AKMs = &offer, []dot11.AKM{e.netshAKM(wpa[1], wpa[2])}
		case cipher != dot11.CipherUseGroup && cipher != 0:
			offer.Pairwise = []dot11.Cipher{cipher}
		}
	}
	switch {
	case offer.AKMs != nil:
		e.guess(strongestOnly)
	case offer.Pairwise != nil:
		e.rsn, offer.AKMs = &offer, []dot11.AKM{dot11.AKMPSK}
		e.guess(personalAssumed)
	case len(values) < typeAuthenticationEncryption && !e.wep:
		e.guess(noSecurityListed)
	}
}

// netshAKM reads the two halves of the likes of "WPA3-Personal".
func (e *entry) netshAKM(version, kind string) dot11.AKM {
	isEnterprise := netshEnterprise.get().MatchString(kind)
	switch {
	case strings.Contains(kind, "192"):
		return dot11.AKMSuiteB192
	case isEnterprise && version == "3":
		return dot11.AKM8021XSHA256
	case isEnterprise:
		return dot11.AKM8021X
	case !netshPersonal.get().MatchString(kind):
		e.guess(personalAssumed)
	}
	if version == "3" {
		return dot11.AKMSAE
	}
	return dot11.AKMPSK
}

// readNetshRadio reads a BSSID's signal, radio type, band (since Windows 11) and channel. Later lines have other
// numbers, such as rates and the channels of colocated access points.
func (e *entry) readNetshRadio(values []string) {
	const channelWithin = 5
	for _, value := range values[:min(len(values), channelWithin)] {
		switch percent := netshSignal.get().FindStringSubmatch(value); {
		case netshChannel.get().MatchString(value):
			e.channel = dot11.Channel(number(value))
			return
		case percent != nil:
			e.signal = windowsSignal(int(number(percent[1])))
			e.guess(fromPercent)
		case netshBand.get().MatchString(value):
			e.ghz = number(value)
		}
	}
}

// windowsSignal undoes wlanSignalQuality, which runs in a straight line from -100 dBm to -50.
func windowsSignal(percent int) dot11.DBm { return dot11.DBm(min(percent, 100)/2 - 100) }
