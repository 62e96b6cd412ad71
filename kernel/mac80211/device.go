package mac80211

import (
	"cmp"
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// Device is a radio as its driver sees it, after struct ieee80211_hw.
type Device struct{ local local }

// local is all that mac80211 knows of a radio, after struct ieee80211_local. It implements [cfg80211.Ops].
type local struct {
	proc  *sim.Process
	log   *zap.Logger
	hw    Hardware
	desc  *cfg80211.Description
	wiphy *cfg80211.Wiphy

	all      []*vif
	vifs     []*vif  // those that are up
	usual    [1]*vif // room for them while there is one, which spares each beacon a trip to memory
	stations stationTable
	config   Config // as the hardware has it
	errands  []errand
	away     *visit // nil unless the second receiver is on a stay's channel
	params   cfg80211.WiphyParams
	// powerLimit is that of interfaces to come.
	powerLimit    dot11.DBm
	keysInstalled int
	scratch       []byte // a frame on its way to being encrypted, or to the network stack
	opened        []byte // the body of the data frame that was decrypted last
}

// Register adds a radio with no interfaces to cfg80211, like ieee80211_register_hw.
// desc is what the hardware can do, as [Describe] completed it.
func Register(
	kernel *sim.Process, core *cfg80211.Core, desc *cfg80211.Description, addr dot11.MAC, hw Hardware,
) *Device {
	d := &Device{local{proc: kernel, log: kernel.Logger("wlan"), hw: hw, desc: desc, powerLimit: desc.MaxPower}}
	l := &d.local
	l.vifs = l.usual[:0]
	l.wiphy = core.Register(desc, addr, l)
	return d
}

// Describe adds to a driver's account of its hardware what mac80211 does for any hardware.
func Describe(hardware cfg80211.Description) *cfg80211.Description {
	const extendedSwitch, multipleBSSID, operatingMode = 0x04, 0x40, 0x40
	if at := slices.Index(hardware.IfTypes, cfg80211.AP); at >= 0 {
		hardware.IfTypes = slices.Insert(slices.Clone(hardware.IfTypes), at+1, cfg80211.APVLAN)
	}
	hardware.Ciphers = crypt.Suites()
	hardware.ExtendedCapabilities = []byte{extendedSwitch, 2: multipleBSSID, 7: operatingMode}
	hardware.HTMask, hardware.VHTMask = htMask.Bytes(), vhtMask.Bytes()
	hardware.Features |= cfg80211.FeatureSAE | cfg80211.FeatureAPScan | cfg80211.FeatureFullAPClientState |
		cfg80211.FeatureProbeOptions | cfg80211.FeatureJoinOptions | cfg80211.FeatureAPOptions |
		cfg80211.FeatureChannelSwitch | cfg80211.FeatureTxSettings | cfg80211.FeatureAdmission |
		cfg80211.FeatureKeyChoice | cfg80211.FeatureOffChannel | cfg80211.FeaturePeerGroupKeys |
		cfg80211.FeatureMonitorFlags | cfg80211.FeatureMultipleBSSID | cfg80211.FeatureTDLS |
		cfg80211.FeatureCQMList | cfg80211.FeatureLiveAddr
	if slices.Contains(hardware.IfTypes, cfg80211.AdHoc) {
		hardware.Features |= cfg80211.FeatureIBSS
	}
	if slices.Contains(hardware.IfTypes, cfg80211.MeshPoint) {
		hardware.Features |= cfg80211.FeatureMesh
	}
	if slices.Contains(hardware.IfTypes, cfg80211.OCB) {
		hardware.Features |= cfg80211.FeatureOCB
	}
	return &hardware
}

// Wiphy returns the radio as cfg80211 knows it.
func (d *Device) Wiphy() *cfg80211.Wiphy { return d.local.wiphy }

// Restarted says that the chip has lost its state, like ieee80211_restart_hw. A
// station loses its link; an access point goes on with its stations and keys.
func (d *Device) Restarted() {
	for _, v := range d.local.vifs {
		v.mode.restarted()
	}
}

func (l *local) AddInterface(iface *cfg80211.Interface) (cfg80211.InterfaceOps, error) {
	v := &vif{local: l, iface: iface, powerLimit: l.powerLimit}
	if err := v.setMode(iface.Type()); err != nil {
		return nil, err
	}
	l.all = append(l.all, v)
	return v, nil
}

// find returns one of the radio's interfaces, as cfg80211 names it.
func (l *local) find(id cfg80211.WdevID) *vif {
	return l.all[slices.IndexFunc(l.all, func(v *vif) bool { return v.iface.ID() == id })]
}

// band returns what the hardware can do on a frequency that cfg80211 has let through.
func (l *local) band(freq dot11.Freq) *cfg80211.Band {
	return cmp.Or(l.desc.Band(freq.Band()), &l.desc.Bands[0]) // for an interface that has no channel yet
}

func (l *local) DomainChanged() { l.configure() }

func (l *local) Survey() []cfg80211.Survey { return l.hw.Survey() }

// tsf returns the radio's clock, in microseconds.
func (l *local) tsf() uint64 { return uint64(l.proc.Now().Microseconds()) }

// detached runs fn outside the current request's trace, for upkeep that the request only sets going.
func (l *local) detached(fn func()) { causal.Detached(l.proc, fn) }

// tracing reports whether the running code works for a traced request. Frames
// that no request caused, such as a stream of packets, stay out of the trace.
func (l *local) tracing() bool { return causal.InRequest(l.proc) }

// newTimer returns a timer whose function runs on the driver's thread.
func (l *local) newTimer(fn func()) *delayed.Work { return delayed.New(l.proc, l.hw.QueueWork, fn) }

func without[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(slices.Clone(list), func(other T) bool { return other == item })
}
