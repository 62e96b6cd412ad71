package supplicant

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/servicemanager"
	"github.com/wifistack/wifistack/sim"
)

// firstAppUID is AID_APP_START. On a phone it is SELinux that keeps apps away.
const firstAppUID sim.UID = 10000

// service is ISupplicant, after supplicant.cpp.
type service struct {
	daemon *Daemon
	ipc    *binder.Process
}

// publish follows wpas_aidl_init.
func (d *Daemon) publish() error {
	d.proc.Trace(pointPublish, "%s", aidl.ServiceName)
	v := &service{daemon: d, ipc: binder.Open(d.proc, d.options.Binder)}
	v.ipc.ServeOn(d.loop)
	err := servicemanager.AddService(v.ipc, aidl.ServiceName, aidl.NewStub(v.ipc, v))
	if err != nil {
		return fmt.Errorf("could not publish the AIDL service: %w", err)
	}
	return nil
}

// enter is the start of every call. verb is the text command that does the same.
func (v *service) enter(verb string) error {
	if uid := v.ipc.Caller().UID; uid >= firstAppUID {
		return binder.SecurityException.Errorf("uid %d is an app, and may not call this: use WifiManager", uid)
	}
	d := v.daemon
	if d.proc.Tracing() {
		d.proc.Trace(pointValidate, "like %s", verb)
	}
	if d.options.BeforeCommand != nil {
		d.options.BeforeCommand(verb)
	}
	return nil
}

func (v *service) AddStaInterface(name string) (binder.Binder, error) {
	err := v.enter("INTERFACE_ADD")
	if err != nil {
		return nil, err
	}
	if name == "" {
		return nil, aidl.FailureArgsInvalid.Errorf("the interface has no name")
	}
	s := v.daemon.station(name)
	if s == nil {
		s, err = v.addStation(name)
	}
	if err != nil {
		return nil, aidl.FailureUnknown.Errorf("%v", err)
	}
	return v.objectOf(s), nil
}

func (v *service) addStation(name string) (*station, error) {
	s, err := v.daemon.newStation(name, "", "")
	if err != nil {
		return nil, err
	}
	// These are from wpa_supplicant_template.conf: protect management frames and use hash-to-element where possible.
	s.logFailure("set pmf", s.config.Set("pmf", "1"))
	s.logFailure("set sae_pwe", s.config.Set("sae_pwe", "2"))
	s.table.grace = time.Duration(s.config.Int("scan_res_valid_for_connect")) * time.Second
	err = s.open()
	if err != nil {
		return nil, err
	}
	// What wificond has found so far spares the first join a scan.
	results, err := s.device.ScanResults()
	s.logFailure("get the scan results", err)
	if len(results) > 0 {
		s.updateBSSes(results, Scan{})
	}
	return s, nil
}

// objectOf returns the station's one ISupplicantStaIface.
func (v *service) objectOf(s *station) binder.Binder {
	for _, f := range s.frontEnds {
		if i, ok := f.(*staIface); ok {
			return i.object
		}
	}
	i := &staIface{service: v, station: s}
	i.object = aidl.NewStaIfaceStub(v.ipc, i)
	s.frontEnds = append(s.frontEnds, i)
	return i.object
}

func (v *service) RemoveInterface(info aidl.IfaceInfo) error {
	err := v.enter("INTERFACE_REMOVE")
	if err != nil {
		return err
	}
	s := v.daemon.station(info.Name)
	if s == nil {
		return aidl.FailureIfaceUnknown.Errorf("no interface is called %.16q", info.Name)
	}
	s.close(false)
	return nil
}

func (v *service) Terminate() error {
	err := v.enter("TERMINATE")
	if err == nil {
		v.daemon.terminate()
	}
	return err
}
