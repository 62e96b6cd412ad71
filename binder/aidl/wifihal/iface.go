package wifihal

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// APIface is IWifiApIface. Once it is removed, its methods fail with [ErrorIfaceInvalid].
type APIface interface {
	GetName() (string, error)
	GetFactoryMACAddress() (dot11.MAC, error)
	// SetMACAddress takes the interface down and up again.
	SetMACAddress(dot11.MAC) error
}

// StaIface is IWifiStaIface, which can do all that an [APIface] can.
type StaIface interface {
	APIface
	GetLinkLayerStats() (LinkLayerStats, error)
}

var (
	staInterface = &binder.Interface[StaIface]{
		Descriptor: descriptor + "IWifiStaIface", Source: source + "IWifiStaIface.aidl",
		Doc: "This object in the vendor HAL stands for the station's interface: its address and its counters.",
	}
	getStaName       = binder.Func0(staInterface.Method(1, "getName").Minor(), StaIface.GetName, ifname)
	getStaFactoryMAC = binder.Func0(staInterface.Method(11, "getFactoryMacAddress").Minor(),
		StaIface.GetFactoryMACAddress, macAddress)
	getLinkLayerStats = binder.Func0(staInterface.Method(12, "getLinkLayerStats").Minor(),
		StaIface.GetLinkLayerStats, linkLayerStats)
	setStaMAC = binder.Proc1(staInterface.Method(17, "setMacAddress"), StaIface.SetMACAddress, macAddress)

	apInterface = &binder.Interface[APIface]{
		Descriptor: descriptor + "IWifiApIface", Source: source + "IWifiApIface.aidl",
		Doc: "This object in the vendor HAL stands for the hotspot's interface.",
	}
	getAPName       = binder.Func0(apInterface.Method(1, "getName").Minor(), APIface.GetName, ifname)
	getAPFactoryMAC = binder.Func0(apInterface.Method(3, "getFactoryMacAddress").Minor(),
		APIface.GetFactoryMACAddress, macAddress)
	setAPMAC = binder.Proc1(apInterface.Method(6, "setMacAddress"), APIface.SetMACAddress, macAddress)
)

// NewStaIfaceStub returns an object whose calls go to server.
func NewStaIfaceStub(p *binder.Process, server StaIface) *binder.Local {
	return staInterface.NewStub(p, server)
}

// StaIfaceProxy calls a [StaIface].
type StaIfaceProxy struct{ binder.Binder }

// GetName implements [StaIface].
func (p StaIfaceProxy) GetName() (string, error) { return getStaName(p.Binder) }

// GetFactoryMACAddress implements [StaIface].
func (p StaIfaceProxy) GetFactoryMACAddress() (dot11.MAC, error) { return getStaFactoryMAC(p.Binder) }

// GetLinkLayerStats implements [StaIface].
func (p StaIfaceProxy) GetLinkLayerStats() (LinkLayerStats, error) {
	return getLinkLayerStats(p.Binder)
}

// SetMACAddress implements [StaIface].
func (p StaIfaceProxy) SetMACAddress(addr dot11.MAC) error { return setStaMAC(p.Binder, addr) }

// NewAPIfaceStub returns an object whose calls go to server.
func NewAPIfaceStub(p *binder.Process, server APIface) *binder.Local {
	return apInterface.NewStub(p, server)
}

// APIfaceProxy calls an [APIface].
type APIfaceProxy struct{ binder.Binder }

// GetName implements [APIface].
func (p APIfaceProxy) GetName() (string, error) { return getAPName(p.Binder) }

// GetFactoryMACAddress implements [APIface].
func (p APIfaceProxy) GetFactoryMACAddress() (dot11.MAC, error) { return getAPFactoryMAC(p.Binder) }

// SetMACAddress implements [APIface].
func (p APIfaceProxy) SetMACAddress(addr dot11.MAC) error { return setAPMAC(p.Binder, addr) }
