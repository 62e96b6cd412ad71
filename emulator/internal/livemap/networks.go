package livemap

import (
	"cmp"
	"encoding/hex"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/glance"
)

// networkList is a device's own idea of the networks around it, which may be out of date.
type networkList struct {
	// Unknown is set while a phone has no Wi-Fi service to look at.
	Unknown bool           `json:"unknown"`
	Found   []foundNetwork `json:"found"`
	// Nameless counts the access points that hide their names.
	Nameless int `json:"nameless"`
	// Age is the seconds since the newest result was heard.
	Age   int            `json:"age"`
	Saved []savedNetwork `json:"saved"`
}

// networkName is how a network is shown, and how a request names it.
type networkName struct {
	SSID     string         `json:"ssid"`
	Hex      string         `json:"ssidHex"`
	Security dot11.Security `json:"security"`
}

func nameOf(ssid dot11.SSID, security dot11.Security) networkName {
	return networkName{ssid.String(), hex.EncodeToString([]byte(ssid)), security}
}

// foundNetwork is a line in Settings: the access points of one name and family of security, as the loudest has it.
type foundNetwork struct {
	networkName
	Signal       dot11.DBm `json:"signal"`
	Width        int       `json:"width"` // MHz
	Bands        []string  `json:"bands"`
	AccessPoints int       `json:"accessPoints"`
	// SavedAs is the security under which the phone has saved it, if it has.
	SavedAs dot11.Security `json:"savedAs"`
}

type savedNetwork struct {
	networkName
	Hidden   bool         `json:"hidden"`
	Joining  bool         `json:"joining"`
	Linked   bool         `json:"linked"`
	Disabled bool         `json:"disabled"`
	Cause    glance.Cause `json:"cause"`
	Failure  string       `json:"failure"`
}

// family returns one name for the kinds of security that Settings lists as one network.
func family(security dot11.Security) dot11.Security {
	switch {
	case security.IsEnterprise():
		return dot11.Enterprise
	case security == dot11.WEP:
		return dot11.WEP
	case security.NeedsPassphrase():
		return dot11.WPA2
	}
	return dot11.Open
}

// savedFor returns the saved network that would serve for one of that name and security.
func savedFor(all []glance.Saved, ssid dot11.SSID, security dot11.Security) (best glance.Saved, ok bool) {
	for _, saved := range all {
		if saved.SSID == ssid && family(saved.Security) == family(security) && (!ok || saved.Security == security) {
			best, ok = saved, true
		}
	}
	return best, ok
}

func phoneNetworks(phone *emulator.Phone, now time.Duration) *networkList {
	seen, visible := phone.Glance()
	list := listNetworks(seen.Found, seen.Saved, now)
	list.Unknown = !visible
	for _, saved := range seen.Saved {
		list.Saved = append(list.Saved, savedNetwork{
			networkName: nameOf(saved.SSID, saved.Security),
			Hidden:      saved.Hidden,
			Joining:     saved.Joining,
			Linked:      saved.Linked,
			Disabled:    saved.Status == wifi.StatusDisabled,
			Cause:       saved.Failure.Cause,
			Failure:     explain(saved),
		})
	}
	return list
}

// radioNetworks lists what `iw scan dump` would. The programs that drive the radio keep their saved networks.
func radioNetworks(machine *emulator.Machine, radio emulator.RadioStatus, now time.Duration) *networkList {
	var results []wifi.ScanResult
	for _, bss := range machine.Cfg80211().Heard(radio.Wiphy) {
		result := wifi.ScanResult{
			SSID: bss.SSID, BSSID: bss.BSSID, Frequency: bss.Freq, Level: bss.Signal, Timestamp: bss.Seen,
			Capabilities: frame.AndroidFlags(frame.Capability(bss.Capability), bss.IEs),
		}
		result.ReadChannel(bss.IEs)
		results = append(results, result)
	}
	slices.SortStableFunc(results, func(a, b wifi.ScanResult) int { return cmp.Compare(b.Level, a.Level) })
	return listNetworks(results, nil, now)
}

// listNetworks groups scan results, which come strongest first.
func listNetworks(results []wifi.ScanResult, saved []glance.Saved, now time.Duration) *networkList {
	list := &networkList{Found: []foundNetwork{}, Saved: []savedNetwork{}, Nameless: countNameless(results)}
	places := map[networkName]int{}
	var newest time.Duration
	for _, result := range results {
		newest = max(newest, result.Timestamp)
		if result.SSID.IsHidden() {
			continue
		}
		key := nameOf(result.SSID, family(result.Security()))
		if _, listed := places[key]; !listed {
			places[key] = len(list.Found)
			match, _ := savedFor(saved, result.SSID, result.Security())
			list.Found = append(list.Found, foundNetwork{
				networkName: nameOf(result.SSID, result.Security()),
				Signal:      result.Level, Width: result.ChannelWidth.MHz(), SavedAs: match.Security,
			})
		}
		line := &list.Found[places[key]]
		line.AccessPoints++
		if band := result.Frequency.Band().String(); !slices.Contains(line.Bands, band) {
			line.Bands = append(line.Bands, band)
		}
	}
	list.Age = int((now - newest).Seconds())
	return list
}

// countNameless leaves out an access point that has told its name, in answer to a probe for it.
func countNameless(results []wifi.ScanResult) int {
	nameless := map[dot11.MAC]bool{}
	for _, result := range results {
		if result.SSID.IsHidden() {
			nameless[result.BSSID] = true
		}
	}
	for _, result := range results {
		if !result.SSID.IsHidden() {
			delete(nameless, result.BSSID)
		}
	}
	return len(nameless)
}
