package emulator

import (
	"fmt"
	"reflect"
	"syscall"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/shortage"
)

// ErrShortage is wrapped by an error that says that this machine ran out of descriptors, memory or space. It says
// nothing about the world.
var ErrShortage = shortage.ErrHost

// Shortage returns the first shortage of this machine's that the world has met, or nil. The layer that met it went on
// as after any failure, so what has happened since is not what the seed would have given.
func (w *World) Shortage() error {
	if w.short == nil {
		return nil
	}
	return w.short
}

func (w *World) runShort(cause error) {
	if w.short != nil {
		return
	}
	w.short = withNeed(&shortage.Error{Cause: cause}, max(w.planned, Descriptors(w.desc)))
	if w.onShortage != nil {
		w.onShortage(w.short)
	}
}

// untoldShortage is for Close.
func (w *World) untoldShortage() error {
	if w.onShortage != nil {
		return nil
	}
	return w.Shortage()
}

// bootFailure puts a shortage in the place of what followed from it.
func (w *World) bootFailure(err error) error {
	if w.short != nil {
		return w.short
	}
	if short := shortage.In(err); short != nil {
		return withNeed(short, w.planned)
	}
	return err
}

// programDescriptors is room for what is not the world's: the standard streams, Go's own, and output files.
const programDescriptors = 24

// withNeed adds the limit that would do, unless it is something else that has used the descriptors up.
func withNeed(short *shortage.Error, world int) *shortage.Error {
	if need := world + programDescriptors; need > shortage.DescriptorLimit() {
		short.Descriptors = need
	}
	return short
}

// checkFit refuses a world that is sure to run out of descriptors, before any time goes into it.
func checkFit(desc worldfile.World, layers Layers) error {
	least, limit := descriptorsAtBoot(desc), shortage.DescriptorLimit()
	if least < limit || !reflect.ValueOf(layers).IsZero() { // one's own layers may take fewer
		return nil
	}
	cause := fmt.Errorf("%w: the world's sockets take %d descriptors, and the limit is %d",
		syscall.EMFILE, least, limit)
	return withNeed(&shortage.Error{Cause: cause}, Descriptors(desc))
}

// The descriptors that devices hold on Linux. A connection takes one for each end.
const (
	routerDescriptors  = 2 // hostapd's netlink
	hotspotDescriptors = 3 // the same, and its control socket
	passingDescriptors = 4 // for a moment: a file that is being saved, or a client of a control socket
)

// phoneDescriptors returns what a phone holds with Wi-Fi off and on.
func phoneDescriptors(android worldfile.Android) (off, on int) {
	const netd, netlink, controlSockets, controlClients = 1, 2, 2, 2
	const supplicant, wificond, vendorHAL = netlink + controlSockets, netlink, netlink
	switch android {
	case worldfile.Android15:
		return wificond, wificond + vendorHAL + supplicant
	case worldfile.Android13:
		return netd + wificond, netd + wificond + supplicant + controlClients
	default:
		return netd, netd + supplicant + controlClients
	}
}

func descriptorsAtBoot(desc worldfile.World) (n int) {
	for _, device := range desc.Devices {
		off, on := phoneDescriptors(device.Android)
		n += pick(device.WiFiOff, off, on)
	}
	for _, ap := range desc.AccessPoints {
		n += pick(ap.Disabled, 0, routerDescriptors)
	}
	return n
}

// Descriptors estimates the most descriptors that a completed world takes on Linux, steps included. It tells how many
// worlds can run at once under `ulimit -n`.
func Descriptors(desc worldfile.World) int {
	n := passingDescriptors + len(desc.AccessPoints)*routerDescriptors
	for _, device := range desc.Devices {
		_, on := phoneDescriptors(device.Android)
		n += on
	}
	commanded := map[string]bool{} // any of them may start a hotspot
	for _, step := range desc.Steps {
		switch action := step.Action.(type) {
		case worldfile.Add:
			n += routerDescriptors
		case worldfile.Shell:
			commanded[action.Device] = true
		}
	}
	return n + len(commanded)*hotspotDescriptors
}
