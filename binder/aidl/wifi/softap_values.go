package wifi

import (
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// Validate reports, as an [*Error], why the hotspot cannot run like this. It has the rules of
// SoftApConfiguration.Builder, and those of WifiApConfigStore that hold on every phone.
func (c SoftAPConfiguration) Validate() error {
	err := c.validateRadio()
	switch {
	case err != nil:
		return err
	case c.Bands&^(Band2GHz|Band5GHz|Band6GHz) != 0:
		return Errorf(InvalidArguments, "there are no bands %#x; choose among 2.4, 5 and 6 GHz", int32(c.Bands))
	case c.Bands != 0 && c.channelBand()&^c.Bands != 0:
		return Errorf(InvalidArguments, "the channel is in none of the bands; give only one of the two")
	case c.Bands == Band6GHz && c.Security != dot11.WPA3 && c.Security != dot11.OWE:
		return Errorf(InvalidArguments, "6 GHz allows only wpa3 and owe; choose one of those, or another band")
	case c.BSSID.IsGroup():
		return Errorf(InvalidArguments, "%s is a group address; give the hotspot another, or none", c.BSSID)
	case c.MaxClients < 0:
		return Errorf(InvalidArguments, "a hotspot cannot have %d clients; give 0 for the phone's limit", c.MaxClients)
	case c.ShutdownTimeout != 0 && c.ShutdownTimeout < time.Millisecond:
		return Errorf(InvalidArguments, "the shutdown timeout is at least 1ms, or 0 for the default")
	}
	for _, client := range c.Allowed {
		if slices.Contains(c.Blocked, client) {
			return Errorf(InvalidArguments, "%s is both allowed and blocked; take it off one list", client)
		}
	}
	const longest = 63
	if c.Security.NeedsPassphrase() && (len(c.Passphrase) > longest || strings.ContainsFunc(c.Passphrase, notASCII)) {
		return Errorf(InvalidArguments, "a hotspot's passphrase has at most %d characters, all ASCII", longest)
	}
	return validate(c.SSID, c.Security, c.Passphrase)
}

func notASCII(r rune) bool { return r > 0x7f }

// channelBand returns the band of the channel, or none if the phone is to choose.
func (c SoftAPConfiguration) channelBand() Bands {
	const first5GHzChannel = 36
	switch {
	case c.Channel == 0 && c.Frequency == 0:
		return 0
	case c.Channel >= first5GHzChannel || c.Frequency.Band() == dot11.Band5GHz:
		return Band5GHz
	case c.Frequency.Band() == dot11.Band6GHz:
		return Band6GHz
	}
	return Band2GHz
}

var (
	client = binder.Codec[dot11.MAC]{
		Write: func(p *binder.Parcel, mac dot11.MAC) { writeMAC(p, "macAddress", mac) },
		Read:  readMAC,
	}
	clients        = binder.List("clients", client)
	blockedClients = binder.List("blockedClientList", client)
	allowedClients = binder.List("allowedClientList", client)
)

func readMillis(p *binder.Parcel) time.Duration {
	return time.Duration(p.ReadInt64()) * time.Millisecond
}

// WriteToParcel implements [binder.Parcelable].
func (c *SoftAPConfiguration) WriteToParcel(p *binder.Parcel) {
	c.APConfiguration.WriteToParcel(p)
	p.WriteInt32("band", int32(c.Bands))
	writeMAC(p, "bssid", c.BSSID)
	p.WriteInt32("maxNumberOfClients", c.MaxClients)
	p.WriteInt64("shutdownTimeoutMillis", c.ShutdownTimeout.Milliseconds())
	p.WriteBool("autoShutdownEnabled", !c.NoAutoShutdown)
	blockedClients.Write(p, c.Blocked)
	allowedClients.Write(p, c.Allowed)
	p.WriteBool("clientControlByUser", c.ClientControlByUser)
}

// ReadFromParcel implements [binder.Parcelable].
func (c *SoftAPConfiguration) ReadFromParcel(p *binder.Parcel) {
	var basic APConfiguration
	basic.ReadFromParcel(p)
	*c = SoftAPConfiguration{
		APConfiguration: basic, Bands: Bands(p.ReadInt32()), BSSID: readMAC(p), MaxClients: p.ReadInt32(),
		ShutdownTimeout: readMillis(p), NoAutoShutdown: !p.ReadBool(),
		Blocked: blockedClients.Read(p), Allowed: allowedClients.Read(p), ClientControlByUser: p.ReadBool(),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (i *SoftAPInfo) WriteToParcel(p *binder.Parcel) {
	writeMAC(p, "bssid", i.BSSID)
	p.WriteInt32("frequency", int32(i.Frequency))
	p.WriteInt32("bandwidth", int32(i.Width))
	standard.Write(p, i.Standard)
	p.WriteInt64("idleShutdownTimeoutMillis", i.ShutdownTimeout.Milliseconds())
}

// ReadFromParcel implements [binder.Parcelable].
func (i *SoftAPInfo) ReadFromParcel(p *binder.Parcel) {
	*i = SoftAPInfo{
		BSSID: readMAC(p), Frequency: dot11.Freq(p.ReadInt32()), Width: dot11.Width(p.ReadInt32()),
		Standard: standard.Read(p), ShutdownTimeout: readMillis(p),
	}
}

// LocalOnlyFailure says why a local-only hotspot did not start: LocalOnlyHotspotCallback.ERROR_*. It is an error
// itself, for use with errors.Is.
type LocalOnlyFailure int32

// The failures.
const (
	LocalOnlyNoChannel LocalOnlyFailure = iota + 1
	LocalOnlyGeneric
	LocalOnlyIncompatibleMode
)

func (f LocalOnlyFailure) String() string {
	return "ERROR_" + enumName(f, LocalOnlyNoChannel, "NO_CHANNEL GENERIC INCOMPATIBLE_MODE")
}

func (f LocalOnlyFailure) Error() string {
	switch f {
	case LocalOnlyNoChannel:
		return f.String() + ": the country allows no channel in the band"
	case LocalOnlyIncompatibleMode:
		return f.String() + ": ask from the foreground, while the phone's own hotspot is off"
	default:
		return f.String() + ": logcat has the cause"
	}
}
