package worldfile

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
)

const defaultCountry dot11.Country = "US"

const (
	defaultBeaconInterval = 100
	fullBattery           = 100

	// The fourth octet of a default address. Zero belongs to the radios of `wifistack exec`.
	accessPointBlock = 1
	deviceBlock      = 2
)

// Complete checks w and returns a copy with every default filled in: an access
// point then has a name, a BSSID, both Channel and Frequency, a Width unless that
// is 20, and either a Position or a Signal. It reads the certificate files that w names.
//
// Completing twice changes nothing, so to add to a world,
// append to its completed description and complete that.
func (w World) Complete() (World, error) {
	completed, err := w.complete()
	if err != nil {
		return World{}, err
	}
	return completed, nil
}

func (w World) complete() (World, *Error) {
	if err := w.check().err; err != nil {
		return World{}, err
	}
	w.Country = cmp.Or(w.Country, defaultCountry)
	w.detach()
	err := w.readCertificates()
	if err != nil {
		return World{}, err
	}
	if w.Devices == nil {
		w.Devices = []Device{{}}
	}
	rules, _ := spectrum.Of(w.Country)
	taken := newIdentities(w)
	for i := range w.Devices {
		w.Devices[i].fill(taken)
	}
	for i := range w.AccessPoints {
		w.AccessPoints[i].fill(i, rules, taken)
	}
	w.fillEAP()
	err = w.resolveClients()
	if err != nil {
		return World{}, err
	}
	w.Steps, err = w.completeSteps()
	return w, err
}

func (ap *AccessPoint) fill(index int, rules spectrum.Rules, taken *identities) {
	if ap.Name == "" {
		ap.Name = taken.newName(nameFromSSID(ap.SSID), "-")
	}
	if ap.BSSID.IsZero() {
		ap.BSSID = taken.newAddress(accessPointBlock)
	}
	ap.Security = cmp.Or(ap.Security, dot11.Open)
	ap.Frequency = ap.frequency()
	if ap.Frequency == 0 {
		defaults := ap.defaultFrequencies(rules)
		ap.Frequency = defaults[index%len(defaults)]
	}
	ap.Channel = ap.Frequency.Channel()
	if width := ap.span(rules).Width; width != dot11.Width20 {
		ap.Width = width.MHz()
	}
	if ap.SAEPWE == "" && usesSAE(ap.Security) {
		ap.SAEPWE = BothPWE
		if ap.Frequency.Band() == dot11.Band6GHz {
			ap.SAEPWE = HashToElement
		}
	}
	if ap.Position == nil && ap.Signal == 0 {
		ap.Position = nearby(index)
	}
	ap.BeaconInterval = cmp.Or(ap.BeaconInterval, defaultBeaconInterval)
	ap.fillRADIUS()
}

// frequency returns the frequency that ap asks for, or 0.
func (ap *AccessPoint) frequency() dot11.Freq {
	return cmp.Or(ap.Frequency, ap.Channel.Freq(dot11.Band2GHz), ap.Channel.Freq(dot11.Band5GHz))
}

func usesSAE(s dot11.Security) bool { return s == dot11.WPA3 || s == dot11.WPA2WPA3 }

func (d *Device) fill(taken *identities) {
	if d.Name == "" {
		d.Name = taken.newName("phone", "")
	}
	if d.MAC.IsZero() {
		d.MAC = taken.newAddress(deviceBlock)
	}
	d.Android = cmp.Or(d.Android, Android5)
	if d.Battery == nil {
		d.Battery = new(fullBattery)
	}
	for i := range d.Networks {
		d.Networks[i].Security = cmp.Or(d.Networks[i].Security, dot11.Open)
	}
}

// nearby spreads access points around the origin, 5 to 14 metres away, so that
// their signals differ and their dots on a map do not overlap.
func nearby(index int) *Position {
	const goldenAngle = 2.39996
	radius := float64(5 + index%10)
	sin, cos := math.Sincos(goldenAngle * float64(index))
	return &Position{math.Round(radius*cos*10) / 10, math.Round(radius*sin*10) / 10}
}

// nameFromSSID keeps what is easy to type: "Joe's Café" gives joe-s-caf.
func nameFromSSID(ssid dot11.SSID) string {
	words := strings.FieldsFunc(strings.ToLower(string(ssid)), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
	return cmp.Or(strings.Join(words, "-"), "ap")
}

// identities hands out names and addresses that nothing else in a world has.
type identities struct {
	names       map[string]bool // in lower case
	addresses   map[dot11.MAC]bool
	lastSuffix  map[string]int
	lastAddress [deviceBlock + 1]uint16
}

func newIdentities(w World) *identities {
	ids := &identities{names: map[string]bool{}, addresses: map[dot11.MAC]bool{}, lastSuffix: map[string]int{}}
	for _, ap := range w.AccessPoints {
		ids.names[strings.ToLower(ap.Name)], ids.addresses[ap.BSSID] = true, true
	}
	for _, device := range w.Devices {
		ids.names[strings.ToLower(device.Name)], ids.addresses[device.MAC] = true, true
	}
	return ids
}

func (ids *identities) newName(base, separator string) string {
	name := base
	for ids.names[name] {
		ids.lastSuffix[base]++
		name = base + separator + strconv.Itoa(ids.lastSuffix[base]+1)
	}
	ids.names[name] = true
	return name
}

func (ids *identities) newAddress(block byte) dot11.MAC {
	for {
		ids.lastAddress[block]++
		if address := defaultAddress(block, ids.lastAddress[block]); !ids.addresses[address] {
			return address
		}
	}
}

func defaultAddress(block byte, n uint16) dot11.MAC {
	return dot11.MAC{2, 0, 0, block, byte(n >> 8), byte(n)}
}
