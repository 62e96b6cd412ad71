package connectivity

import (
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/internal/codec"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
)

var (
	networkCapabilities = binder.Nullable[NetworkCapabilities]("networkCapabilities")
	linkProperties      = binder.Nullable[LinkProperties]("linkProperties")
	captivePortalData   = binder.Nullable[CaptivePortalData]("captivePortalData")
	specifier           = binder.Nullable[wifi.NetworkSpecifier]("networkSpecifier")
	transportInfo       = binder.Value[wifi.Info]("transportInfo")
	requestType         = binder.Int[RequestType]("reqType")
	what                = binder.Int[Callback]("what")
	failure             = binder.Int[wifi.RequestFailure]("failureReason")
	gateway             = codec.Address("gateway")
	dhcpServer          = codec.Address("dhcpServerAddress")
	linkAddress         = codec.Address("linkAddress")
	dnsServers          = binder.List("dnses", codec.Address("dns"))
)

func writeSets(p *binder.Parcel, capabilities Capability, transports Transport) {
	p.WriteInt64("networkCapabilities", int64(capabilities))
	p.Describe(capabilities)
	p.WriteInt64("transportTypes", int64(transports))
	p.Describe(transports)
}

// WriteToParcel implements [binder.Parcelable].
func (c *NetworkCapabilities) WriteToParcel(p *binder.Parcel) {
	writeSets(p, c.Capabilities, c.Transports)
	transportInfo.Write(p, c.Wifi)
}

// ReadFromParcel implements [binder.Parcelable].
func (c *NetworkCapabilities) ReadFromParcel(p *binder.Parcel) {
	*c = NetworkCapabilities{
		Capabilities: Capability(p.ReadInt64()), Transports: Transport(p.ReadInt64()), Wifi: transportInfo.Read(p),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (f *Filing) WriteToParcel(p *binder.Parcel) {
	requestType.Write(p, f.Type)
	writeSets(p, f.Request.Capabilities, f.Request.Transports)
	specifier.Write(p, f.Request.Specifier)
	p.WriteInt64("timeout", int64(f.Timeout))
	p.Describe(f.Timeout)
	p.WriteBool("includeLocationInfo", f.IncludeLocationInfo)
}

// ReadFromParcel implements [binder.Parcelable].
func (f *Filing) ReadFromParcel(p *binder.Parcel) {
	*f = Filing{
		Type: requestType.Read(p),
		Request: NetworkRequest{
			Capabilities: Capability(p.ReadInt64()), Transports: Transport(p.ReadInt64()), Specifier: specifier.Read(p),
		},
		Timeout: time.Duration(p.ReadInt64()), IncludeLocationInfo: p.ReadBool(),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (l *LinkProperties) WriteToParcel(p *binder.Parcel) {
	p.WriteString("interfaceName", l.Interface)
	linkAddress.Write(p, l.Address.Addr())
	p.WriteInt32("prefixLength", int32(l.Address.Bits()))
	gateway.Write(p, l.Gateway)
	dnsServers.Write(p, l.DNS)
	dhcpServer.Write(p, l.DHCPServer)
	p.WriteString("captivePortalApiUrl", l.CaptivePortalAPI)
	captivePortalData.Write(p, l.CaptivePortalData)
}

// ReadFromParcel implements [binder.Parcelable].
func (l *LinkProperties) ReadFromParcel(p *binder.Parcel) {
	*l = LinkProperties{
		Interface: p.ReadString(), Address: netip.PrefixFrom(linkAddress.Read(p), int(p.ReadInt32())),
		Gateway: gateway.Read(p), DNS: dnsServers.Read(p), DHCPServer: dhcpServer.Read(p),
		CaptivePortalAPI: p.ReadString(), CaptivePortalData: captivePortalData.Read(p),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (d *CaptivePortalData) WriteToParcel(p *binder.Parcel) {
	p.WriteBool("captive", d.Captive)
	p.WriteInt64("refreshTimeMillis", millis(d.Refreshed))
	p.WriteString("userPortalUrl", d.UserPortalURL)
	p.WriteString("venueInfoUrl", d.VenueInfoURL)
	p.WriteBool("isSessionExtendable", d.SessionExtendable)
	p.WriteInt64("byteLimit", d.ByteLimit)
	p.WriteInt64("expiryTimeMillis", millis(d.Expiry))
}

// ReadFromParcel implements [binder.Parcelable].
func (d *CaptivePortalData) ReadFromParcel(p *binder.Parcel) {
	*d = CaptivePortalData{
		Captive: p.ReadBool(), Refreshed: fromMillis(p.ReadInt64()), UserPortalURL: p.ReadString(),
		VenueInfoURL: p.ReadString(), SessionExtendable: p.ReadBool(), ByteLimit: p.ReadInt64(),
		Expiry: fromMillis(p.ReadInt64()),
	}
}

// WriteToParcel implements [binder.Parcelable].
func (m *Message) WriteToParcel(p *binder.Parcel) {
	what.Write(p, m.What)
	network.Write(p, m.Network)
	networkCapabilities.Write(p, m.Capabilities)
	linkProperties.Write(p, m.Link)
	failure.Write(p, m.Failure)
	p.WriteString("cause", m.Cause)
}

// ReadFromParcel implements [binder.Parcelable].
func (m *Message) ReadFromParcel(p *binder.Parcel) {
	*m = Message{
		What: what.Read(p), Network: network.Read(p), Capabilities: networkCapabilities.Read(p),
		Link: linkProperties.Read(p), Failure: failure.Read(p), Cause: p.ReadString(),
	}
	whole := m.What == CallbackAvailable
	if (whole || m.What == CallbackCapabilitiesChanged) && m.Capabilities == nil ||
		(whole || m.What == CallbackLinkChanged) && m.Link == nil {
		p.Fail(binder.NullPointerException.Errorf("%s lacks its news", m.What))
	}
}
