package netd

import (
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/netdproto"
	"github.com/wifistack/wifistack/sim"
)

// Paths on the device.
const (
	HostapdConfig = "/data/misc/wifi/hostapd.conf"
	// HostapdSocketDir holds hostapd's control socket, for hostapd_cli.
	HostapdSocketDir = "/data/misc/wifi/hostapd"
)

const (
	hostapdStartTimeout = 10 * time.Second
	hostapdStopTimeout  = 2 * time.Second
	softapFailed        = "SoftAP command has failed"
)

func (d *daemon) softap(verb string, args []string) replies {
	if len(args) < 2 && (verb == "set" || verb == "fwreload") {
		return failure(netdproto.CommandSyntaxError, softapFailed, errors.New("too few arguments"))
	}
	var err error
	switch verb {
	case "status":
		if d.hostapd == nil {
			return reply(netdproto.SoftapStatusResult, "Softap service is not running")
		}
		return reply(netdproto.SoftapStatusResult, "Softap service is running")
	case "fwreload":
		path := hal.FirmwarePath(hal.Firmware(args[1]))
		if path == "" {
			return failure(netdproto.CommandParameterError, softapFailed, fmt.Errorf("no firmware for %q", args[1]))
		}
		err = hal.ChangeFirmwarePath(d.proc, path)
	case "set":
		text, invalid := hostapdConfig(args)
		if invalid != nil {
			return failure(netdproto.CommandParameterError, softapFailed, invalid)
		}
		d.proc.Trace(traceSetSoftap, "write %s", HostapdConfig)
		err = hal.WriteFile(d.proc.Host(), HostapdConfig, []byte(text))
	case "startap":
		err = d.startHostapd()
	case "stopap":
		d.stopHostapd()
	default:
		return reply(netdproto.CommandSyntaxError, "Unrecognized SoftAP command")
	}
	if err != nil {
		return failure(netdproto.OperationFailed, softapFailed, err)
	}
	return reply(netdproto.SoftapStatusResult, "Ok")
}

func (d *daemon) startHostapd() error {
	if d.hostapd != nil {
		return nil
	}
	if err := hal.EnsureEntropyFile(d.proc); err != nil {
		return err
	}
	d.proc.Trace(traceStartSoftap, "fork hostapd")
	child := d.proc.Host().Spawn("hostapd", d.proc.UID())
	d.hostapd = child
	outcome, serving := sim.NewQueue[error](d.proc, "hostapd to start"), false
	child.OnExit(func() {
		d.hostapd = nil
		outcome.Put(errHostapdExited)
		if serving && !d.stopping && !d.proc.Exited() {
			d.proc.Logger("SoftapController").Warn("hostapd died")
			d.broadcast(netdproto.Reply{Code: netdproto.SoftapDied, Text: "Softap service has died"})
		}
	})
	var refusal error
	child.Go("hostapd", func() {
		refusal = d.StartHostapd(child, HostapdConfig)
		outcome.Put(refusal)
	})
	err, answered := outcome.Get(hostapdStartTimeout)
	switch {
	case refusal != nil:
		err = fmt.Errorf("hostapd: %w", refusal)
	case !answered:
		err = fmt.Errorf("hostapd was not ready after %s", hostapdStartTimeout)
	case child.Exited():
		err = errHostapdExited
	}
	serving = err == nil
	if !serving {
		child.Kill()
	}
	return err
}

var errHostapdExited = errors.New("hostapd exited while starting")

// stopHostapd gives hostapd time to say goodbye to its stations.
func (d *daemon) stopHostapd() {
	child := d.hostapd
	if child == nil {
		return
	}
	d.proc.Trace(traceStopSoftap, "SIGTERM to hostapd")
	d.stopping = true
	child.Terminate()
	if !child.WaitExit(hostapdStopTimeout) {
		child.Kill()
	}
	d.stopping = false
}
