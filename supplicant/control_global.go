package supplicant

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// listenGlobal follows wpa_supplicant_global_ctrl_iface_init.
func (d *Daemon) listenGlobal() (err error) {
	d.proc.Trace(pointListenGlobal, "%s", d.options.GlobalSocket)
	d.global, err = ctrl.Listen(d.proc, d.loop, ctrl.ServerConfig{
		Path: d.options.GlobalSocket, Global: true, Handle: d.globalCommand,
		ReceivePoint: pointGlobalReceive, AttachPoint: pointAttach, DetachPoint: pointDetach, ReplyPoint: replyPoint,
	})
	if err != nil {
		return fmt.Errorf("could not open the global control socket: %w", err)
	}
	return nil
}

// globalCommand answers the global socket, like wpa_supplicant_global_ctrl_iface_process.
func (d *Daemon) globalCommand(command string) string {
	ifname, rest := ctrl.CutInterface(command)
	if ifname != "" {
		if d.proc.Tracing() {
			d.proc.Trace(pointGlobalCommand, "%.32s, for an interface", verbOf(rest))
		}
		return d.redirect(ifname, rest)
	}
	if d.proc.Tracing() {
		d.proc.Trace(globalCommandPoint(command), "%.32s, for the daemon", verbOf(command))
	}
	d.beforeCommand(command)
	verb, args, hasArgs := strings.Cut(command, " ")
	switch {
	case verb == "INTERFACE_ADD" && hasArgs:
		return d.outcome(verb, d.addInterface(args))
	case verb == "INTERFACE_REMOVE" && hasArgs:
		return d.outcome(verb, d.removeInterface(args))
	case verb == "SET" && hasArgs:
		return d.outcome(verb, d.setGlobal(args))
	case command == "SAVE_CONFIG":
		return d.outcome(verb, d.saveConfigs())
	case command == "STATUS":
		return d.globalStatus()
	}
	return d.sharedCommand(command)
}

// redirect follows wpas_global_ctrl_iface_ifname.
func (d *Daemon) redirect(ifname, command string) string {
	s := d.station(ifname)
	if s == nil {
		d.proc.Trace(pointRedirect, "no interface is called %.16s", ifname)
		return "FAIL-NO-IFNAME-MATCH\n"
	}
	if d.proc.Tracing() {
		d.proc.Trace(pointRedirect, "found %s, which is %s", s.name, s.state)
	}
	return s.command(command)
}

// sharedCommand answers what both kinds of socket take.
func (d *Daemon) sharedCommand(command string) string {
	switch command {
	case "PING":
		return "PONG\n"
	case "TERMINATE":
		d.terminate()
	case "INTERFACES", "INTERFACES ctrl":
		return d.listInterfaces(command != "INTERFACES")
	case "INTERFACE_LIST":
		return "" // the real nl80211 driver offers no candidates either
	case "SUSPEND":
		d.suspend()
	case "RESUME":
		d.wake()
	default:
		return ctrl.Unknown
	}
	return ctrl.OK
}

// addInterface follows wpa_supplicant_global_iface_add. It takes a name, a file,
// a driver and a control folder, separated by tabs.
func (d *Daemon) addInterface(args string) error {
	fields := append(strings.Split(args, "\t"), "", "", "")
	name, file, driver, controlDir := fields[0], fields[1], fields[2], fields[3]
	d.proc.Trace(pointGlobalAdd, "%.16s", name)
	switch {
	case d.station(name) != nil:
		return fmt.Errorf("%s was added before", name)
	case driver != "" && !slices.Contains(strings.Split(driver, ","), "nl80211"):
		return errors.New("the only driver is nl80211")
	case strings.Join(fields[4:], "") != "":
		return errors.New("driver parameters, bridges and new interfaces are not supported")
	}
	s, err := d.newStation(name, file, controlDir)
	if err != nil {
		return err
	}
	return s.open()
}

// removeInterface follows wpa_supplicant_global_iface_remove.
func (d *Daemon) removeInterface(name string) error {
	d.proc.Trace(pointGlobalRemove, "%.16s", name)
	s := d.station(name)
	if s == nil {
		return errors.New("no interface has that name: see INTERFACES")
	}
	s.close(false)
	return nil
}

// listInterfaces follows wpa_supplicant_global_iface_interfaces.
func (d *Daemon) listInterfaces(withSockets bool) string {
	d.proc.Trace(pointInterfaces, "interfaces: %d", len(d.stations))
	var reply strings.Builder
	for _, s := range d.stations {
		reply.WriteString(s.name)
		if withSockets {
			reply.WriteString(" ctrl_iface=" + cmp.Or(s.controlDir, "N/A"))
		}
		reply.WriteString("\n")
	}
	return reply.String()
}

// globalStatus follows wpas_global_ctrl_iface_status.
func (d *Daemon) globalStatus() string {
	d.proc.Trace(pointGlobalStatus, "interfaces: %d", len(d.stations))
	var reply strings.Builder
	for _, s := range d.stations {
		fmt.Fprintf(&reply, "ifname=%s\naddress=%s\n", s.name, s.device.Addr())
	}
	return reply.String()
}

// setGlobal follows wpas_global_ctrl_iface_set. Settings belong to an interface, so one is asked.
func (d *Daemon) setGlobal(args string) error {
	if len(d.stations) == 0 {
		return errors.New("there is no interface: use INTERFACE_ADD")
	}
	s := d.stations[0]
	d.proc.Trace(pointGlobalSet, "passed to %s", s.name)
	return s.set(args)
}

// saveConfigs follows wpas_global_ctrl_iface_save_config. It passes over the
// interfaces that may not save, and fails if that leaves none.
func (d *Daemon) saveConfigs() error {
	d.proc.Trace(pointGlobalSave, "interfaces: %d", len(d.stations))
	var results []error
	for _, s := range d.stations {
		if s.maySave() {
			err := s.saveConfig()
			results = append(results, err)
		}
	}
	if len(results) == 0 {
		return errReadOnly
	}
	return errors.Join(results...)
}

// suspend follows wpas_notify_suspend.
func (d *Daemon) suspend() {
	d.suspended = d.proc.Now()
	d.proc.Trace(pointSuspend, "at %s", d.suspended)
	d.log.Detail(ctrl.Debug, "System suspend notification")
}

// wake follows wpas_notify_resume. The phone may have been carried somewhere else meanwhile.
func (d *Daemon) wake() {
	var slept time.Duration
	if d.suspended != 0 {
		slept = d.proc.Now() - d.suspended
	}
	d.suspended = 0
	d.proc.Trace(pointResume, "after %s", slept)
	for _, s := range d.stations {
		if s.state == stateDisconnected {
			s.requestScan(settleDelay)
		}
	}
}

// verbOf is all that may be recorded of a command, whose arguments can be secret.
func verbOf(command string) string {
	verb, _, _ := strings.Cut(command, " ")
	verb, _, _ = strings.Cut(verb, ":")
	return verb
}

func (d *Daemon) beforeCommand(command string) {
	if d.log.shows(ctrl.Debug) {
		d.log.Detail(ctrl.Debug, "Control interface command '%.32s'", verbOf(command))
	}
	if d.options.BeforeCommand != nil {
		d.options.BeforeCommand(command)
	}
}

// outcome is the reply to a command. FAIL cannot say why, so the log does.
func (d *Daemon) outcome(verb string, err error) string {
	if err != nil {
		d.log.Warn(verb + " failed: " + err.Error())
	}
	return okIf(err == nil)
}

func okIf(ok bool) string {
	if ok {
		return ctrl.OK
	}
	return ctrl.Fail
}
