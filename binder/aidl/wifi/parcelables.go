package wifi

import (
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/internal/codec"
	"github.com/wifistack/wifistack/dot11"
)

func writeSSID(p *binder.Parcel, ssid dot11.SSID) {
	p.WriteBytes("SSID", []byte(ssid))
	p.Describe(ssid)
}

func readSSID(p *binder.Parcel) dot11.SSID { return dot11.SSID(p.ReadBytes()) }

// Hardware addresses cross as text, as in Android. No address is an empty string.
func writeMAC(p *binder.Parcel, name string, mac dot11.MAC) {
	if mac.IsZero() {
		p.WriteString(name, "")
		return
	}
	p.WriteString(name, mac.String())
}

func readMAC(p *binder.Parcel) (mac dot11.MAC) {
	text := p.ReadString()
	if text != "" {
		err := mac.UnmarshalText([]byte(text))
		if err != nil {
			p.Fail(binder.BadParcelableException.Errorf("%v", err))
		}
	}
	return mac
}

var (
	ipAddress       = codec.Address("ipAddress")
	gateway         = codec.Address("gateway")
	serverAddress   = codec.Address("serverAddress")
	dnsServers      = binder.List("dnsServers", codec.Address("dns"))
	status          = binder.Int[Status]("status")
	disableReason   = binder.Int[DisableReason]("disableReason")
	supplicantState = binder.Int[SupplicantState]("supplicantState")
	standard        = binder.Int[Standard]("wifiStandard")
	randomization   = binder.Int[MACRandomization]("macRandomizationSetting")
	detailedState   = binder.Int[DetailedState]("detailedState")
)

// WriteToParcel implements [binder.Parcelable].
func (c *Configuration) WriteToParcel(p *binder.Parcel) {
	writeSSID(p, c.SSID)
	p.WriteInt32("networkId", int32(c.ID))
	p.WriteString("security", string(c.Security))
	p.WriteSecret("preSharedKey", c.Passphrase)
	p.WriteBool("hiddenSSID", c.Hidden)
	writeMAC(p, "BSSID", c.BSSID)
	p.WriteInt32("priority", c.Priority)
	p.WriteBool("allowAutojoin", !c.NoAutoJoin)
	p.WriteBool("metered", c.Metered)
	status.Write(p, c.Status)
	disableReason.Write(p, c.DisableReason)
	p.WriteBool("shared", !c.Private)
	p.WriteBool("allowUnsaved", c.AllowUnsaved)
	randomization.Write(p, c.MACRandomization)
	writeMAC(p, "randomizedMacAddress", c.RandomizedMAC)
	enterpriseConfig.Write(p, c.Enterprise)
}

// ReadFromParcel implements [binder.Parcelable].
func (c *Configuration) ReadFromParcel(p *binder.Parcel) {
	*c = Configuration{
		SSID: readSSID(p), ID: NetworkID(p.ReadInt32()), Security: dot11.Security(p.ReadString()), Passphrase: p.ReadString(),
		Hidden: p.ReadBool(), BSSID: readMAC(p), Priority: p.ReadInt32(), NoAutoJoin: !p.ReadBool(), Metered: p.ReadBool(),
		Status: status.Read(p), DisableReason: disableReason.Read(p),
		Private: !p.ReadBool(), AllowUnsaved: p.ReadBool(),
		MACRandomization: randomization.Read(p), RandomizedMAC: readMAC(p), Enterprise: enterpriseConfig.Read(p),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (c *APConfiguration) WriteToParcel(p *binder.Parcel) {
	writeSSID(p, c.SSID)
	p.WriteString("security", string(c.Security))
	p.WriteSecret("preSharedKey", c.Passphrase)
	p.WriteBool("hiddenSSID", c.Hidden)
	p.WriteInt32("apChannel", int32(c.Channel))
	p.WriteInt32("frequency", int32(c.Frequency))
}

// ReadFromParcel implements [binder.Parcelable].
func (c *APConfiguration) ReadFromParcel(p *binder.Parcel) {
	*c = APConfiguration{SSID: readSSID(p), Security: dot11.Security(p.ReadString()), Passphrase: p.ReadString(), Hidden: p.ReadBool()}
	channel := p.ReadInt32()
	c.Channel, c.Frequency = dot11.Channel(channel), dot11.Freq(p.ReadInt32())
	if int32(c.Channel) != channel {
		p.Fail(binder.BadParcelableException.Errorf("there is no channel %d", channel))
	}
}

// WriteToParcel implements [binder.Parcelable].
func (r *ScanResult) WriteToParcel(p *binder.Parcel) {
	writeSSID(p, r.SSID)
	writeMAC(p, "BSSID", r.BSSID)
	p.WriteString("capabilities", r.Capabilities)
	p.WriteInt32("level", int32(r.Level))
	p.WriteInt32("frequency", int32(r.Frequency))
	p.WriteInt64("timestamp", r.Timestamp.Microseconds())
	p.WriteInt32("channelWidth", int32(r.ChannelWidth))
	p.WriteInt32("centerFreq0", int32(r.CenterFreq0))
	p.WriteInt32("centerFreq1", int32(r.CenterFreq1))
	standard.Write(p, r.Standard)
	p.WriteBytes("informationElements", []byte(r.Elements))
}

// ReadFromParcel implements [binder.Parcelable].
func (r *ScanResult) ReadFromParcel(p *binder.Parcel) {
	*r = ScanResult{
		SSID: readSSID(p), BSSID: readMAC(p), Capabilities: p.ReadString(), Level: dot11.DBm(p.ReadInt32()),
		Frequency: dot11.Freq(p.ReadInt32()), Timestamp: time.Duration(p.ReadInt64()) * time.Microsecond,
		ChannelWidth: dot11.Width(p.ReadInt32()),
		CenterFreq0:  dot11.Freq(p.ReadInt32()), CenterFreq1: dot11.Freq(p.ReadInt32()),
		Standard: standard.Read(p), Elements: Elements(p.ReadBytes()),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (i *Info) WriteToParcel(p *binder.Parcel) {
	writeSSID(p, i.SSID)
	writeMAC(p, "BSSID", i.BSSID)
	writeMAC(p, "macAddress", i.MAC)
	ipAddress.Write(p, i.IP)
	p.WriteInt32("networkId", int32(i.NetworkID))
	p.WriteString("security", string(i.Security))
	supplicantState.Write(p, i.SupplicantState)
	p.WriteInt32("rssi", int32(i.RSSI))
	p.WriteInt32("linkSpeed", i.LinkSpeed)
	p.WriteInt32("frequency", int32(i.Frequency))
	p.WriteBool("meteredHint", i.Metered)
	standard.Write(p, i.Standard)
	p.WriteInt32("rxLinkSpeed", i.RxLinkSpeed)
}

// ReadFromParcel implements [binder.Parcelable].
func (i *Info) ReadFromParcel(p *binder.Parcel) {
	*i = Info{
		SSID: readSSID(p), BSSID: readMAC(p), MAC: readMAC(p), IP: ipAddress.Read(p), NetworkID: NetworkID(p.ReadInt32()),
		Security: dot11.Security(p.ReadString()), SupplicantState: supplicantState.Read(p), RSSI: dot11.DBm(p.ReadInt32()),
		LinkSpeed: p.ReadInt32(), Frequency: dot11.Freq(p.ReadInt32()), Metered: p.ReadBool(),
		Standard: standard.Read(p), RxLinkSpeed: p.ReadInt32(),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (n *NetworkInfo) WriteToParcel(p *binder.Parcel) {
	detailedState.Write(p, n.State)
	writeSSID(p, n.SSID)
}

// ReadFromParcel implements [binder.Parcelable].
func (n *NetworkInfo) ReadFromParcel(p *binder.Parcel) {
	*n = NetworkInfo{State: detailedState.Read(p), SSID: readSSID(p)}
}

// WriteToParcel implements [binder.Parcelable].
func (d *DhcpInfo) WriteToParcel(p *binder.Parcel) {
	ipAddress.Write(p, d.Address.Addr())
	p.WriteInt32("prefixLength", int32(d.Address.Bits()))
	gateway.Write(p, d.Gateway)
	dnsServers.Write(p, d.DNS)
	serverAddress.Write(p, d.Server)
	p.WriteInt64("leaseDuration", int64(d.Lease/time.Second))
	p.WriteString("captivePortalApiUrl", d.CaptivePortalAPI)
}

// ReadFromParcel implements [binder.Parcelable].
func (d *DhcpInfo) ReadFromParcel(p *binder.Parcel) {
	*d = DhcpInfo{
		Address: netip.PrefixFrom(ipAddress.Read(p), int(p.ReadInt32())), Gateway: gateway.Read(p),
		DNS: dnsServers.Read(p), Server: serverAddress.Read(p), Lease: time.Duration(p.ReadInt64()) * time.Second,
		CaptivePortalAPI: p.ReadString(),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (c *PacketCounts) WriteToParcel(p *binder.Parcel) {
	p.WriteInt64("txgood", int64(c.TxGood))
	p.WriteInt64("txbad", int64(c.TxBad))
	p.WriteInt64("rxgood", int64(c.RxGood))
}

// ReadFromParcel implements [binder.Parcelable].
func (c *PacketCounts) ReadFromParcel(p *binder.Parcel) {
	*c = PacketCounts{TxGood: uint64(p.ReadInt64()), TxBad: uint64(p.ReadInt64()), RxGood: uint64(p.ReadInt64())}
}

var shellOutput = binder.SlicedBytes("out")

// WriteToParcel implements [binder.Parcelable].
func (r *ShellResult) WriteToParcel(p *binder.Parcel) {
	p.WriteInt32("resultCode", r.Status)
	shellOutput.Write(p, []byte(r.Stdout))
	p.WriteBytes("err", []byte(r.Stderr))
}

// ReadFromParcel implements [binder.Parcelable].
func (r *ShellResult) ReadFromParcel(p *binder.Parcel) {
	*r = ShellResult{Status: p.ReadInt32(), Stdout: string(shellOutput.Read(p)), Stderr: string(p.ReadBytes())}
}
