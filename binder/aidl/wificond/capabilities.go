package wificond

import "github.com/wifistack/wifistack/binder"

// CapabilityReporter is a [Wificond] that also tells what a radio can do, as Android 15 asks.
type CapabilityReporter interface {
	// GetDeviceWiphyCapabilities describes the radio of an interface, which need not be set up. It is nil if
	// there is no such interface.
	GetDeviceWiphyCapabilities(iface string) (*DeviceWiphyCapabilities, error)
}

var getCapabilities = binder.Func1(wificondInterface.Method(17, "getDeviceWiphyCapabilities").Minor(),
	reportCapabilities, binder.String[string]("iface_name"), binder.Nullable[DeviceWiphyCapabilities]("capabilities"))

func reportCapabilities(server Wificond, iface string) (*DeviceWiphyCapabilities, error) {
	reporter, ok := server.(CapabilityReporter)
	if !ok {
		return nil, binder.UnsupportedOperationException.Errorf("this wificond does not describe radios")
	}
	return reporter.GetDeviceWiphyCapabilities(iface)
}

// GetDeviceWiphyCapabilities implements [CapabilityReporter].
func (p Proxy) GetDeviceWiphyCapabilities(iface string) (*DeviceWiphyCapabilities, error) {
	return getCapabilities(p.Binder, iface)
}

// DeviceWiphyCapabilities is the best that a radio can do on any band. It is sent as without 802.11be, and with one
// key management suite to a connection.
type DeviceWiphyCapabilities struct {
	// HT, VHT and HE are 802.11n, ac and ax.
	HT, VHT, HE           bool
	Width160, Width80Plus bool
	TxStreams, RxStreams  int32
}

// WriteToParcel implements [binder.Parcelable].
func (c *DeviceWiphyCapabilities) WriteToParcel(p *binder.Parcel) {
	p.WriteBool("80211nSupported", c.HT)
	p.WriteBool("80211acSupported", c.VHT)
	p.WriteBool("80211axSupported", c.HE)
	p.WriteBool("80211beSupported", false)
	p.WriteBool("channelWidth160MhzSupported", c.Width160)
	p.WriteBool("channelWidth80p80MhzSupported", c.Width80Plus)
	p.WriteBool("channelWidth320MhzSupported", false)
	p.WriteInt32("maxNumberTxSpatialStreams", c.TxStreams)
	p.WriteInt32("maxNumberRxSpatialStreams", c.RxStreams)
	p.WriteInt32("maxNumberAkms", 1)
}

// ReadFromParcel implements [binder.Parcelable].
func (c *DeviceWiphyCapabilities) ReadFromParcel(p *binder.Parcel) {
	c.HT, c.VHT, c.HE = p.ReadBool(), p.ReadBool(), p.ReadBool()
	p.ReadBool() // 802.11be
	c.Width160, c.Width80Plus = p.ReadBool(), p.ReadBool()
	p.ReadBool() // 320 MHz
	c.TxStreams, c.RxStreams = p.ReadInt32(), p.ReadInt32()
	p.ReadInt32() // key management suites
}
