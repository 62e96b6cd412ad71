// Package supplicanttest has a fake of the kernel below wpa_supplicant, with
// access points in range, and the suite that any [supplicant.Driver] must pass.
// For the layers above it has a fake of the daemon's AIDL service, and a suite for that.
package supplicanttest

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant"
)

const (
	// ScanTime is how long a scan takes.
	ScanTime = 500 * time.Millisecond
	// tableLifetime is how long the kernel remembers an access point.
	tableLifetime = 30 * time.Second
)

// Driver is a kernel with one interface, wlan0. It is its own [supplicant.Device].
// A test may change APs and ScanError, and read the other fields.
type Driver struct {
	APs []*AP
	// ScanError, if set, is the answer to every scan.
	ScanError error

	// Listener is the daemon's, for events that the fake does not make by itself. See [Driver.Post].
	Listener  supplicant.Listener
	Scans     []supplicant.Scan // those that were accepted
	Country   dot11.Country
	PowerSave bool
	TxPower   dot11.DBm // 0 without a limit
	// Keys are those installed since the association, and Authorized says whether data may pass.
	Keys       []supplicant.Key
	Authorized bool
	// Overrides are those of the last request to associate.
	Overrides supplicant.Overrides

	proc      *sim.Process
	loop      *sim.Loop
	addr      dot11.MAC
	up        bool
	scanEnd   *sim.Timer
	schedScan *sim.Timer
	table     []entry
	session   *session // with the access point joined or being joined
}

type entry struct {
	supplicant.ScanResult
	ssid  dot11.SSID
	heard time.Duration
}

var _ supplicant.Device = (*Driver)(nil)

// NewDriver returns the driver of a daemon that runs in p.
func NewDriver(p *sim.Process, aps ...*AP) *Driver {
	return &Driver{proc: p, addr: dot11.MAC{2}, APs: aps, Country: dot11.WorldDomain}
}

// Open implements [supplicant.Driver].
func (d *Driver) Open(loop *sim.Loop, ifname string, listener supplicant.Listener) (supplicant.Device, error) {
	if ifname != "wlan0" {
		return nil, linux.ENODEV
	}
	d.loop, d.Listener, d.up = loop, listener, true
	return d, nil
}

// Post delivers an event in the daemon's loop, unless the device is closed by then.
func (d *Driver) Post(event func(supplicant.Listener)) {
	d.loop.Post(func() {
		if d.Listener != nil {
			event(d.Listener)
		}
	})
}

// Close implements [supplicant.Device], as do the methods below.
func (d *Driver) Close() {
	d.Listener = nil
	d.halt()
}

func (d *Driver) halt() {
	d.scanEnd.Stop()
	d.schedScan.Stop()
	d.scanEnd, d.schedScan = nil, nil
	d.drop()
}

// Addr returns 02:00:00:00:00:00, until [Driver.SetAddr] changes it.
func (d *Driver) Addr() dot11.MAC { return d.addr }

// SetAddr implements [supplicant.AddressChanger].
func (d *Driver) SetAddr(addr dot11.MAC) error {
	if addr.IsGroup() || addr.IsZero() {
		return linux.EADDRNOTAVAIL
	}
	if d.scanEnd != nil {
		_ = d.AbortScan() // there is one
	}
	d.halt()
	d.addr = addr
	return nil
}

// Capabilities lists channels 1 to 11 and 36 to 48.
func (d *Driver) Capabilities() (supplicant.Capabilities, error) {
	c := supplicant.Capabilities{SAE: true, MaxScanSSIDs: 4, MaxSchedScanSSIDs: 16, MaxMatchSets: 16}
	c.Ciphers = crypt.Suites()
	for freq := dot11.Freq(2412); freq <= 2462; freq += 5 {
		c.Channels = append(c.Channels, supplicant.Channel{Freq: freq})
	}
	for freq := dot11.Freq(5180); freq <= 5240; freq += 20 {
		c.Channels = append(c.Channels, supplicant.Channel{Freq: freq, NoIR: d.Country == dot11.WorldDomain})
	}
	return c, nil
}

// SetUp ends everything when it takes the interface down.
func (d *Driver) SetUp(up bool) error {
	if up != d.up {
		d.up = up
		d.halt()
		d.Post(func(l supplicant.Listener) { l.InterfaceChanged(up) })
	}
	return nil
}

// SetCountry takes any two letters.
func (d *Driver) SetCountry(country dot11.Country) error {
	if len(country) != 2 {
		return linux.EINVAL
	}
	if country != d.Country {
		d.Country = country
		d.Post(func(l supplicant.Listener) { l.CountryChanged(country) })
	}
	return nil
}

// SetPowerSave sets the field PowerSave.
func (d *Driver) SetPowerSave(enabled bool) error {
	d.PowerSave = enabled
	return nil
}

// SetTxPower sets the field TxPower.
func (d *Driver) SetTxPower(limit dot11.DBm) error {
	d.TxPower = limit
	return nil
}

// Scan ends after [ScanTime]. A test that calls it stands for another program.
func (d *Driver) Scan(scan supplicant.Scan) error {
	radio, _ := d.Capabilities()
	switch {
	case d.ScanError != nil:
		return d.ScanError
	case !d.up:
		return linux.ENETDOWN
	case d.scanEnd != nil:
		return linux.EBUSY
	case len(scan.SSIDs) > radio.MaxScanSSIDs:
		return linux.EINVAL
	}
	d.Scans = append(d.Scans, scan)
	if len(scan.Freqs) == 0 {
		for _, c := range radio.Channels {
			scan.Freqs = append(scan.Freqs, c.Freq)
		}
	}
	d.Post(supplicant.Listener.ScanStarted)
	d.scanEnd = d.proc.AfterFunc(ScanTime, func() {
		d.scanEnd = nil
		d.listen(scan)
		d.Post(func(l supplicant.Listener) { l.ScanDone(scan, false) })
	})
	return nil
}

// listen enters what a scan hears into the table, and returns the names.
func (d *Driver) listen(scan supplicant.Scan) (heard []dot11.SSID) {
	if scan.Flush {
		d.table = nil
	}
	for _, ap := range d.APs {
		if ap.Off || len(scan.Freqs) > 0 && !slices.Contains(scan.Freqs, ap.Freq) {
			continue
		}
		ssid := ap.SSID
		if ap.Hidden && !slices.Contains(scan.SSIDs, ssid) {
			ssid = ap.HiddenAs
		}
		d.table = slices.DeleteFunc(d.table, func(e entry) bool { return e.BSSID == ap.BSSID && e.ssid == ssid })
		d.table, heard = append(d.table, entry{ap.beacon(ssid, d.proc.Now()), ssid, d.proc.Now()}), append(heard, ssid)
	}
	return heard
}

// AbortScan ends the scan before it has heard anything.
func (d *Driver) AbortScan() error {
	if d.scanEnd == nil {
		return linux.ENOENT
	}
	d.scanEnd.Stop()
	d.scanEnd = nil
	scan := d.Scans[len(d.Scans)-1]
	d.Post(func(l supplicant.Listener) { l.ScanDone(scan, true) })
	return nil
}

func (d *Driver) expire() {
	d.table = slices.DeleteFunc(d.table, func(e entry) bool {
		return d.proc.Now()-e.heard > tableLifetime && !d.associatedWith(e.BSSID)
	})
}

// ScanResults lists what was heard in the last 30 s.
func (d *Driver) ScanResults() (results []supplicant.ScanResult, err error) {
	d.expire()
	for _, e := range d.table {
		e.Age = d.proc.Now() - e.heard
		results = append(results, e.ScanResult)
	}
	return results, nil
}

// StartSchedScan makes its first scan after [ScanTime].
func (d *Driver) StartSchedScan(scan supplicant.Scan, interval time.Duration, matches []dot11.SSID) error {
	if d.schedScan != nil {
		return linux.EINPROGRESS
	}
	d.schedScan = d.proc.NewTimer(func() {
		if slices.ContainsFunc(d.listen(scan), func(ssid dot11.SSID) bool { return matches == nil || slices.Contains(matches, ssid) }) {
			d.Post(supplicant.Listener.SchedScanResults)
		}
	})
	d.schedScan.Repeat(ScanTime, interval)
	return nil
}

// StopSchedScan ends the scheduled scan.
func (d *Driver) StopSchedScan() error {
	if d.schedScan == nil {
		return linux.ENOENT
	}
	d.schedScan.Stop()
	d.schedScan = nil
	return nil
}
