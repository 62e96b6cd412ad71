package wifinative

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim/trace"
)

var errNoStaLink = errors.New("the interface is not associated")

// staIface is an interface that the supplicant has been given.
type staIface struct {
	supplicant.StaIfaceProxy
	name     Iface
	current  *staNetwork // the supplicant's only network, or nil
	released bool
}

func (i *staIface) release() {
	i.dropCurrent()
	i.released = true
	i.Release()
}

func (i *staIface) dropCurrent() {
	if i.current != nil {
		i.current.Release()
		i.current = nil
	}
}

func (h *supplicantHal) iface(name Iface) (*staIface, error) {
	if h.daemon == nil {
		return nil, errNoSupplicant
	}
	at := slices.IndexFunc(h.daemon.ifaces, func(i *staIface) bool { return i.name == name })
	if at < 0 {
		return nil, fmt.Errorf("%s is not set up in the supplicant", name)
	}
	return h.daemon.ifaces[at], nil
}

// call records a step and carries it out. A failure is logged, and named after the step.
func (h *supplicantHal) call(name Iface, step *trace.Point, detail string, do func(*staIface) error) error {
	h.proc.Trace(step, "%s", detail)
	i, err := h.iface(name)
	if err == nil {
		err = do(i)
	}
	return h.failure(step, err)
}

func (h *supplicantHal) failure(step *trace.Point, err error) error {
	if err == nil {
		return nil
	}
	err = fmt.Errorf("%s: %w", step.Name, err)
	if !errors.Is(err, errNoStaLink) {
		h.log.Error(err.Error())
	}
	return err
}

func (h *supplicantHal) setupIface(name Iface) error {
	h.proc.Trace(pointSupplicantSetup, "%s", name)
	return h.failure(pointSupplicantSetup, h.addIface(name))
}

func (h *supplicantHal) addIface(name Iface) error {
	s := h.daemon
	if s == nil {
		return errNoSupplicant
	}
	if existing, _ := h.iface(name); existing != nil {
		return fmt.Errorf("%s is set up already", name)
	}
	object, err := s.AddStaInterface(string(name))
	if err != nil {
		return err
	}
	i := &staIface{StaIfaceProxy: supplicant.StaIfaceProxy{Binder: object}, name: name}
	err = i.RegisterCallback(supplicant.NewStaIfaceCallbackStub(h.ipc, newStaCallback(h, i)))
	if err != nil {
		i.release()
		return err
	}
	s.ifaces = append(s.ifaces, i)
	return nil
}

// teardownIface lets go of the interface whatever the daemon answers.
func (h *supplicantHal) teardownIface(name Iface) error {
	return h.call(name, pointSupplicantTeardown, string(name), func(i *staIface) error {
		s := h.daemon
		s.ifaces = slices.DeleteFunc(s.ifaces, func(other *staIface) bool { return other == i })
		i.release()
		return s.RemoveInterface(supplicant.IfaceInfo{Name: string(name)})
	})
}

func (h *supplicantHal) disconnect(name Iface) error {
	return h.call(name, pointSupplicantDisconnect, string(name), (*staIface).Disconnect)
}

func (h *supplicantHal) reassociate(name Iface) error {
	return h.call(name, pointSupplicantReassociate, string(name), (*staIface).Reassociate)
}

func (h *supplicantHal) enableAutoReconnect(name Iface, enable bool) error {
	return h.call(name, pointSupplicantAutoReconnect, fmt.Sprint(enable),
		func(i *staIface) error { return i.EnableAutoReconnect(enable) })
}

func (h *supplicantHal) setPowerSave(name Iface, enable bool) error {
	return h.call(name, pointSupplicantPowerSave, fmt.Sprint(enable),
		func(i *staIface) error { return i.SetPowerSave(enable) })
}

func (h *supplicantHal) setCountryCode(name Iface, country dot11.Country) error {
	return h.call(name, pointSupplicantCountry, string(country),
		func(i *staIface) error { return i.SetCountryCode(country) })
}

func (h *supplicantHal) macAddress(name Iface) (addr dot11.MAC, err error) {
	err = h.call(name, pointSupplicantAddress, string(name), func(i *staIface) error {
		addr, err = i.GetMACAddress()
		return err
	})
	return addr, err
}

func (h *supplicantHal) signalPoll(name Iface) (link Link, err error) {
	err = h.call(name, pointSupplicantSignalPoll, string(name), func(i *staIface) error {
		results, err := i.GetSignalPollResults()
		if err != nil {
			return err
		}
		if len(results) == 0 {
			return errNoStaLink
		}
		r := results[0]
		link = Link{RSSI: r.RSSI, TxRate: r.TxRate, RxRate: r.RxRate, Frequency: r.Frequency}
		return nil
	})
	return link, err
}

func (h *supplicantHal) connectionCapabilities(name Iface) (result Capabilities, err error) {
	err = h.call(name, pointSupplicantCapabilities, string(name), func(i *staIface) error {
		c, err := i.GetConnectionCapabilities()
		if err != nil {
			return err
		}
		if c.Technology == supplicant.TechnologyUnknown {
			return errNoStaLink
		}
		result = Capabilities{
			Standard: standardOfTechnology(c.Technology), Width: c.Width,
			TxStreams: c.TxStreams, RxStreams: c.RxStreams,
		}
		return nil
	})
	return result, err
}

func standardOfTechnology(technology supplicant.Technology) wifi.Standard {
	switch technology {
	case supplicant.TechnologyLegacy:
		return wifi.StandardLegacy
	case supplicant.TechnologyHT:
		return wifi.Standard11N
	case supplicant.TechnologyVHT:
		return wifi.Standard11AC
	case supplicant.TechnologyHE:
		return wifi.Standard11AX
	case supplicant.TechnologyUnknown:
	}
	return wifi.StandardUnknown
}
