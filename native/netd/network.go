package netd

import (
	"errors"
	"fmt"
	"net/netip"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/netdproto"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/native/netd/dnsmasq"
)

func (d *daemon) iface(verb string, args []string) replies {
	switch {
	case verb == "list":
		var list replies
		for _, device := range d.Interfaces.Devices() {
			list = append(list, reply(netdproto.InterfaceListResult, device.Name())...)
		}
		return append(list, reply(netdproto.CommandOkay, "Interface list completed")...)
	case verb != "getcfg" && verb != "setcfg" && verb != "clearaddrs":
		return reply(netdproto.CommandSyntaxError, "Unknown interface cmd")
	case len(args) == 0 || verb == "setcfg" && len(args) == 1:
		return missingArgument()
	}
	ip, err := d.IP.Interface(args[0])
	if err != nil {
		return failure(netdproto.OperationFailed, "Interface not found", err)
	}
	device := d.Interfaces.ByName(args[0])
	switch verb {
	case "getcfg":
		return reply(netdproto.InterfaceGetCfgResult, describe(device, ip.Addr()))
	case "clearaddrs":
		ip.ClearAddr()
		return reply(netdproto.CommandOkay, "Interface IP addresses cleared")
	}
	return d.configure(device, ip, args[1:])
}

func describe(device *netdev.Device, addr netip.Prefix) string {
	if !addr.IsValid() {
		addr = netip.PrefixFrom(netip.IPv4Unspecified(), 0)
	}
	flags := "down broadcast multicast"
	if device.IsUp() && device.HasCarrier() {
		flags = "up broadcast running multicast"
	} else if device.IsUp() {
		flags = "up broadcast multicast"
	}
	return fmt.Sprintf("%s %s %d %s", device.Addr(), addr.Addr(), addr.Bits(), flags)
}

// configure checks every argument before it changes anything.
func (d *daemon) configure(device *netdev.Device, ip *inet.Interface, args []string) replies {
	var addr netip.Prefix
	if _, err := netip.ParseAddr(args[0]); err == nil {
		if len(args) < 2 {
			return missingArgument()
		}
		addr, err = netip.ParsePrefix(args[0] + "/" + args[1])
		if err != nil || !addr.Addr().Is4() {
			return reply(netdproto.CommandParameterError, "Invalid address")
		}
		args = args[2:]
	}
	up := device.IsUp()
	for _, flag := range args {
		switch flag {
		case "up", "down":
			up = flag == "up"
		case "broadcast", "multicast", "running": // getcfg reports them, so clients send them back
		default:
			return reply(netdproto.CommandParameterError, "Flag unsupported")
		}
	}
	if err := device.SetUp(up); err != nil {
		return failure(netdproto.OperationFailed, "Failed to change the interface's state", err)
	}
	if addr.Addr().IsUnspecified() {
		ip.ClearAddr()
	} else if addr.IsValid() {
		d.proc.Trace(traceSetAddress, "%s %s", device.Name(), addr)
		ip.SetAddr(addr, netip.Addr{})
	}
	return reply(netdproto.CommandOkay, "Interface configuration set")
}

func (d *daemon) tether(verb string, args []string) replies {
	var err error
	switch {
	case verb == "status" && d.serving():
		return reply(netdproto.TetherStatusResult, "Tethering services started")
	case verb == "status":
		return reply(netdproto.TetherStatusResult, "Tethering services stopped")
	case verb == "start" && len(args) > 0:
		return reply(netdproto.CommandParameterError, "DHCP ranges unsupported: the interface's subnet is served")
	case verb == "start":
		err = d.startDnsmasq()
	case verb == "stop":
		d.stopDnsmasq()
	case verb != "interface":
		return reply(netdproto.CommandSyntaxError, "Unknown tether cmd")
	case len(args) < 2:
		return missingArgument()
	case args[0] == "add" && d.tethered != "" && d.tethered != args[1]:
		err = fmt.Errorf("%s is tethered: %w", d.tethered, linux.EBUSY)
	case args[0] == "add":
		_, err = d.IP.Interface(args[1])
		if err == nil {
			d.tethered = args[1]
		}
	case args[0] != "remove":
		return reply(netdproto.CommandParameterError, "Unknown tether interface operation")
	case args[1] == d.tethered:
		d.stopDnsmasq()
		d.tethered = ""
	}
	if err != nil {
		return failure(netdproto.OperationFailed, "Tether operation failed", err)
	}
	return reply(netdproto.CommandOkay, "Tether operation succeeded")
}

func (d *daemon) serving() bool { return d.dnsmasq != nil && !d.dnsmasq.Exited() }

func (d *daemon) startDnsmasq() error {
	if d.serving() {
		return linux.EBUSY
	}
	ip, err := d.IP.Interface(d.tethered)
	if err != nil || !ip.Addr().IsValid() {
		return errors.New("no tethered interface has an address")
	}
	d.proc.Trace(traceStartTethering, "fork dnsmasq for %s", ip.Addr().Masked())
	d.dnsmasq = d.proc.Host().Spawn("dnsmasq", d.proc.UID())
	err = dnsmasq.Start(d.dnsmasq, ip, dnsmasq.Config{Pool: dnsmasq.NewPool(ip.Addr())})
	if err != nil {
		d.stopDnsmasq()
	}
	return err
}

func (d *daemon) stopDnsmasq() {
	if d.dnsmasq != nil {
		d.dnsmasq.Kill()
		d.dnsmasq = nil
	}
}
