package hostapd

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// MACFilter admits stations by their addresses. The zero value admits all.
type MACFilter struct {
	// OnlyAccepted refuses an address that is in neither list: macaddr_acl=1.
	OnlyAccepted bool
	// An address that is in both lists is accepted.
	Accept, Deny []dot11.MAC
	// AcceptFile and DenyFile are paths on the device, of more addresses: accept_mac_file and deny_mac_file.
	AcceptFile, DenyFile string
}

// admits follows hostapd_check_acl.
func (f *MACFilter) admits(addr dot11.MAC) bool {
	return slices.Contains(f.Accept, addr) || !f.OnlyAccepted && !slices.Contains(f.Deny, addr)
}

// loadFilter adds the files to the lists, which from here on are the daemon's own and in order.
func (d *Daemon) loadFilter() (err error) {
	f := &d.config.Filter
	f.Accept, err = d.loadMACList(f.Accept, f.AcceptFile)
	if err != nil {
		return err
	}
	f.Deny, err = d.loadMACList(f.Deny, f.DenyFile)
	return err
}

func (d *Daemon) loadMACList(given []dot11.MAC, devicePath string) (list []dot11.MAC, err error) {
	for _, addr := range given {
		list = withMAC(list, addr)
	}
	if devicePath == "" {
		return list, nil
	}
	text, err := readFile(d.proc, devicePath)
	if err != nil {
		return nil, fmt.Errorf("could not open MAC list file %s: %w", devicePath, err)
	}
	for i, line := range strings.Split(text, "\n") {
		entry, remove := strings.CutPrefix(strings.TrimSpace(line), "-")
		if entry == "" || entry[0] == '#' {
			continue
		}
		addr, err := dot11.ParseMAC(entry)
		switch {
		case err != nil:
			return nil, fmt.Errorf("invalid MAC address at line %d in '%s'; give one a line, with no VLAN",
				i+1, devicePath)
		case remove:
			list = withoutMAC(list, addr)
		default:
			list = withMAC(list, addr)
		}
	}
	return list, nil
}

func withMAC(list []dot11.MAC, addr dot11.MAC) []dot11.MAC {
	i, found := slices.BinarySearchFunc(list, addr, func(a, b dot11.MAC) int { return bytes.Compare(a[:], b[:]) })
	if found {
		return list
	}
	return slices.Insert(list, i, addr)
}

func withoutMAC(list []dot11.MAC, addr dot11.MAC) []dot11.MAC {
	return slices.DeleteFunc(list, func(other dot11.MAC) bool { return other == addr })
}

// filterCommand answers ACCEPT_ACL and DENY_ACL. A station that is no longer admitted is thrown out.
func (d *Daemon) filterCommand(list *[]dot11.MAC, command string) string {
	verb, operand, _ := strings.Cut(command, " ")
	addr, err := dot11.ParseMAC(operand)
	switch {
	case command == "SHOW":
		var w strings.Builder
		for _, addr := range *list {
			fmt.Fprintf(&w, "%s VLAN_ID=0\n", addr)
		}
		return w.String()
	case command == "CLEAR":
		*list = nil
	case verb == "ADD_MAC" && err == nil:
		*list = withMAC(*list, addr)
	case verb == "DEL_MAC" && err == nil:
		*list = withoutMAC(*list, addr)
	default:
		return ctrl.Fail
	}
	if b := d.bss; b != nil {
		for _, s := range slices.Clone(b.stations.order) {
			if !d.config.Filter.admits(s.addr) {
				b.expel(s.addr, deauthentication, dot11.ReasonUnspecified)
			}
		}
	}
	return ctrl.OK
}
