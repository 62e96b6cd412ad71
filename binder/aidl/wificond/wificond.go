// Package wificond is the Binder contract between system_server and wificond:
// the AIDL files of android.net.wifi.nl80211 in Android 13.
//
// Methods have their real codes. Those for access points, interface callbacks
// and management frames are left out, and so are answered
// with UNKNOWN_TRANSACTION. Where the real scan and startPnoScan return false,
// these raise an exception that names the cause.
package wificond

import (
	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

// ServiceName is wificond's name with servicemanager.
const ServiceName = "wifinl80211"

const (
	descriptor = "android.net.wifi.nl80211."
	source     = "system/connectivity/wificond: aidl/android/net/wifi/nl80211/"
)

// Wificond is IWificond, the daemon's front door.
type Wificond interface {
	// CreateClientInterface returns a [ClientInterface], in place of any earlier one of that name.
	CreateClientInterface(name string) (binder.Binder, error)
	// TearDownClientInterface reports whether there was one.
	TearDownClientInterface(name string) (bool, error)
	TearDownInterfaces() error
	GetClientInterfaces() ([]binder.Binder, error)
	// The channels that the current regulatory rules allow.
	GetAvailable2gChannels() ([]dot11.Freq, error)
	GetAvailable5gNonDFSChannels() ([]dot11.Freq, error)
	GetAvailableDFSChannels() ([]dot11.Freq, error)
	GetAvailable6gChannels() ([]dot11.Freq, error)
}

var (
	wificondInterface = &binder.Interface[Wificond]{
		Descriptor: descriptor + "IWificond", Source: source + "IWificond.aidl",
		Doc: "The framework asks wificond for an object that stands for wlan0, and scans through that from then on.",
	}

	freqList = binder.List("frequencies", binder.Int[dot11.Freq]("frequency"))

	createClientInterface = binder.Func1(wificondInterface.Method(2, "createClientInterface"),
		Wificond.CreateClientInterface, binder.String[string]("iface_name"), binder.Object("interface"))
	tearDownClientInterface = binder.Func1(wificondInterface.Method(4, "tearDownClientInterface"),
		Wificond.TearDownClientInterface, binder.String[string]("iface_name"), binder.Bool("found"))
	tearDownInterfaces  = binder.Proc0(wificondInterface.Method(5, "tearDownInterfaces"), Wificond.TearDownInterfaces)
	getClientInterfaces = binder.Func0(wificondInterface.Method(6, "GetClientInterfaces"),
		Wificond.GetClientInterfaces, binder.List("interfaces", binder.Object("interface")))
	get2gChannels  = binder.Func0(wificondInterface.Method(8, "getAvailable2gChannels"), Wificond.GetAvailable2gChannels, freqList)
	get5gChannels  = binder.Func0(wificondInterface.Method(9, "getAvailable5gNonDFSChannels"), Wificond.GetAvailable5gNonDFSChannels, freqList)
	getDFSChannels = binder.Func0(wificondInterface.Method(10, "getAvailableDFSChannels"), Wificond.GetAvailableDFSChannels, freqList)
	get6gChannels  = binder.Func0(wificondInterface.Method(11, "getAvailable6gChannels"), Wificond.GetAvailable6gChannels, freqList)
)

// NewStub returns the object to publish under [ServiceName].
func NewStub(p *binder.Process, server Wificond) *binder.Local {
	return wificondInterface.NewStub(p, server)
}

// Proxy calls a [Wificond].
type Proxy struct{ binder.Binder }

// CreateClientInterface implements [Wificond].
func (p Proxy) CreateClientInterface(name string) (binder.Binder, error) {
	return createClientInterface(p.Binder, name)
}

// TearDownClientInterface implements [Wificond].
func (p Proxy) TearDownClientInterface(name string) (bool, error) {
	return tearDownClientInterface(p.Binder, name)
}

// TearDownInterfaces implements [Wificond].
func (p Proxy) TearDownInterfaces() error { return tearDownInterfaces(p.Binder) }

// GetClientInterfaces implements [Wificond].
func (p Proxy) GetClientInterfaces() ([]binder.Binder, error) { return getClientInterfaces(p.Binder) }

// GetAvailable2gChannels implements [Wificond].
func (p Proxy) GetAvailable2gChannels() ([]dot11.Freq, error) { return get2gChannels(p.Binder) }

// GetAvailable5gNonDFSChannels implements [Wificond].
func (p Proxy) GetAvailable5gNonDFSChannels() ([]dot11.Freq, error) { return get5gChannels(p.Binder) }

// GetAvailableDFSChannels implements [Wificond].
func (p Proxy) GetAvailableDFSChannels() ([]dot11.Freq, error) { return getDFSChannels(p.Binder) }

// GetAvailable6gChannels implements [Wificond].
func (p Proxy) GetAvailable6gChannels() ([]dot11.Freq, error) { return get6gChannels(p.Binder) }

// ClientInterface is IClientInterface: an interface in station mode.
type ClientInterface interface {
	// GetPacketCounters returns the frames sent and those that failed, or nothing without a link.
	GetPacketCounters() ([]int32, error)
	// SignalPoll returns RSSI, transmit Mbit/s, frequency and receive Mbit/s, or nothing without a link.
	SignalPoll() ([]int32, error)
	GetMacAddress() ([]byte, error)
	GetInterfaceName() (string, error)
	// GetWifiScannerImpl returns a [Scanner].
	GetWifiScannerImpl() (binder.Binder, error)
}

var (
	clientInterface = &binder.Interface[ClientInterface]{
		Descriptor: descriptor + "IClientInterface", Source: source + "IClientInterface.aidl",
		Doc: "This object in wificond stands for wlan0. It reports on the link and hands out the scanner.",
	}

	numbers = binder.List("values", binder.Int[int32]("value"))

	getPacketCounters  = binder.Func0(clientInterface.Method(1, "getPacketCounters").Minor(), ClientInterface.GetPacketCounters, numbers)
	signalPoll         = binder.Func0(clientInterface.Method(2, "signalPoll").Minor(), ClientInterface.SignalPoll, numbers)
	getMacAddress      = binder.Func0(clientInterface.Method(3, "getMacAddress").Minor(), ClientInterface.GetMacAddress, binder.Bytes("address"))
	getInterfaceName   = binder.Func0(clientInterface.Method(4, "getInterfaceName").Minor(), ClientInterface.GetInterfaceName, binder.String[string]("name"))
	getWifiScannerImpl = binder.Func0(clientInterface.Method(5, "getWifiScannerImpl").Minor(), ClientInterface.GetWifiScannerImpl, binder.Object("scanner"))
)

// NewClientInterfaceStub returns an object whose calls go to server.
func NewClientInterfaceStub(p *binder.Process, server ClientInterface) *binder.Local {
	return clientInterface.NewStub(p, server)
}

// ClientInterfaceProxy calls a [ClientInterface].
type ClientInterfaceProxy struct{ binder.Binder }

// GetPacketCounters implements [ClientInterface].
func (p ClientInterfaceProxy) GetPacketCounters() ([]int32, error) {
	return getPacketCounters(p.Binder)
}

// SignalPoll implements [ClientInterface].
func (p ClientInterfaceProxy) SignalPoll() ([]int32, error) { return signalPoll(p.Binder) }

// GetMacAddress implements [ClientInterface].
func (p ClientInterfaceProxy) GetMacAddress() ([]byte, error) { return getMacAddress(p.Binder) }

// GetInterfaceName implements [ClientInterface].
func (p ClientInterfaceProxy) GetInterfaceName() (string, error) { return getInterfaceName(p.Binder) }

// GetWifiScannerImpl implements [ClientInterface].
func (p ClientInterfaceProxy) GetWifiScannerImpl() (binder.Binder, error) {
	return getWifiScannerImpl(p.Binder)
}
