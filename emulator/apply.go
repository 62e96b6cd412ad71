package emulator

import (
	"fmt"
	"io"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

// Apply carries out a verb of `wifistack ctl`, which is also a step of a
// scenario. Only [worldfile.List] writes to out.
func (w *World) Apply(control worldfile.Control, out io.Writer) error {
	switch c := control.(type) {
	case worldfile.List:
		return w.Status().Print(out)
	case worldfile.Move:
		return w.Move(c.Name, c.To)
	case worldfile.Walk:
		return w.Walk(c)
	case worldfile.Link:
		return w.replaceLink(c)
	case worldfile.Enable:
		return w.withRouter(c.AccessPoint, func(r *Router) error { return r.SetPower(true) })
	case worldfile.Disable:
		return w.withRouter(c.AccessPoint, func(r *Router) error { return r.SetPower(false) })
	case worldfile.Add:
		_, err := w.AddAccessPoint(c.AccessPoint)
		return err
	case worldfile.Remove:
		return w.RemoveAccessPoint(c.AccessPoint)
	case worldfile.Deauth:
		return w.Deauthenticate(c.Device, c.Reason)
	case worldfile.Radar:
		return w.applyRadar(c)
	case worldfile.Plug:
		return w.withPhone(c.Device, func(p *Phone) { p.SetCharger(true) })
	case worldfile.Unplug:
		return w.withPhone(c.Device, func(p *Phone) { p.SetCharger(false) })
	case worldfile.Screen:
		return w.withPhone(c.Device, func(p *Phone) { p.SetScreen(c.On) })
	case worldfile.Approve:
		return w.askPhone(c.Device, func(p *Phone) error { return p.approve(c.Package, c.SSID) })
	case worldfile.Decline:
		return w.askPhone(c.Device, func(p *Phone) error { return p.decline(c.Package) })
	case worldfile.Airplane:
		return w.askPhone(c.Device, func(p *Phone) error { return p.SetAirplaneMode(c.On) })
	case worldfile.Steer:
		return w.Steer(c)
	case worldfile.SetUplink:
		return w.withRouter(c.AccessPoint, func(r *Router) error { return r.SetUplink(c.State) })
	case worldfile.SignIn:
		return w.askPhone(c.Device, (*Phone).SignIn)
	case worldfile.WriteCertificates:
		return w.WriteCertificates(c.Dir)
	case worldfile.StartCapture:
		return w.captureTo(c.File)
	case worldfile.StopCapture:
		return w.StopCapture()
	case worldfile.Fault:
		return w.Inject(c)
	}
	return fmt.Errorf("%T is not a control; pass a value, not a pointer", control)
}

func (w *World) withRouter(name string, change func(*Router) error) error {
	router, err := w.Router(name)
	if err != nil {
		return err
	}
	return change(router)
}

func (w *World) withPhone(name string, change func(*Phone)) error {
	return w.askPhone(name, func(p *Phone) error {
		change(p)
		return nil
	})
}

// askPhone is withPhone for a change that can be refused.
func (w *World) askPhone(name string, change func(*Phone) error) error {
	phone, err := w.Phone(name)
	if err != nil {
		return err
	}
	return change(phone)
}

func (w *World) replaceLink(link worldfile.Link) error {
	a, b := link.Between[0], link.Between[1]
	err := w.ResetLink(a, b)
	if err == nil && link.Signal != 0 {
		err = w.SetLinkSignal(a, b, link.Signal)
	}
	if err == nil && link.Loss != nil {
		err = w.SetLinkLoss(a, b, *link.Loss)
	}
	return err
}
