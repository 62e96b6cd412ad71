//go:build linux && !portable

// Package uevent tells programs such as udevd of the radios that come, go and
// change, as lib/kobject_uevent.c does in Linux.
//
// The host's kernel announces each twin as the veth that it is, and cannot be kept
// from it. So a program's NETLINK_KOBJECT_UEVENT socket is a real one, but in a
// quiet network namespace of ours. There we have the host's kernel repeat its
// events about the program's other interfaces, and send ours. We send to no other namespace.
package uevent

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// event is a headline, ACTION@DEVPATH, and then each KEY=VALUE. The host's kernel adds SEQNUM.
type event []string

func parse(datagram []byte) event {
	fields := strings.Split(strings.TrimSuffix(string(datagram), "\x00"), "\x00")
	return slices.DeleteFunc(fields, func(field string) bool { return strings.HasPrefix(field, "SEQNUM=") })
}

func (e event) bytes() []byte { return []byte(strings.Join(e, "\x00") + "\x00") }

func (e event) get(key string) string {
	for _, field := range e {
		if value, found := strings.CutPrefix(field, key+"="); found {
			return value
		}
	}
	return ""
}

func devPath(d sysfs.Device) string { return strings.TrimPrefix(d.Folder, "/sys") }

func about(d sysfs.Device, action string, extra ...string) event {
	path := devPath(d)
	e := event{action + "@" + path, "ACTION=" + action, "DEVPATH=" + path, "SUBSYSTEM=" + string(d.Class)}
	e = append(e, extra...)
	for line := range strings.Lines(d.Properties) {
		e = append(e, strings.TrimSuffix(line, "\n"))
	}
	return e
}

func moved(before, after sysfs.Device) event {
	return about(after, "move", "DEVPATH_OLD="+devPath(before))
}

// changes returns what a namespace hears when one list of devices becomes another.
func changes(before, after []sysfs.Device, ns *netdev.Namespace) (events []event) {
	was, is := byID(before), byID(after)
	for _, d := range slices.Backward(before) {
		// A radio that leaves for another namespace goes without a word, unlike its interfaces.
		now, exists := is[d.ID]
		if d.IsKnownIn(ns) && (!exists || d.Class == sysfs.Net && !now.IsKnownIn(ns)) {
			events = append(events, removal(d)...)
		}
	}
	var radios []event // a radio's move follows its interfaces'
	for _, d := range after {
		old, existed := was[d.ID]
		arrived, renamed := !old.IsKnownIn(ns), old.Folder != d.Folder
		switch {
		case !d.IsKnownIn(ns):
		case !existed:
			events = append(events, addition(d)...)
		case d.Class == sysfs.Net && arrived:
			events = append(events, about(d, "add"), moved(old, d))
		case d.Class == sysfs.Net && renamed:
			events = append(events, moved(old, d))
		case d.Class == sysfs.Phy && (arrived || renamed):
			radios = append(radios, moved(old, d))
		case d.Class == sysfs.Rfkill && old.Properties != d.Properties:
			events = append(events, about(d, "change"))
		}
	}
	return append(events, radios...)
}

// unbound is a device of hwsim's as it is before its driver takes it, and afterwards.
func unbound(d sysfs.Device) sysfs.Device {
	d.Properties = ""
	return d
}

func addition(d sysfs.Device) []event {
	if d.Class == sysfs.Hwsim {
		return []event{about(unbound(d), "add"), about(d, "bind")}
	}
	return []event{about(d, "add")}
}

func removal(d sysfs.Device) []event {
	if d.Class == sysfs.Hwsim {
		return []event{about(unbound(d), "unbind"), about(unbound(d), "remove")}
	}
	return []event{about(d, "remove")}
}

func byID(devices []sysfs.Device) map[sysfs.ID]sysfs.Device {
	all := make(map[sysfs.ID]sysfs.Device, len(devices))
	for _, d := range devices {
		all[d.ID] = d
	}
	return all
}

// requestForm is what a uevent file takes: ACTION [UUID [KEY=VALUE ...]].
const requestForm = `^(add|remove|change|move|online|offline|bind|unbind)` +
	`( [[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}( [[:alnum:]]+=[[:alnum:]]+)*)?[\n\x00]?$`

// requested returns the event that a write to a device's uevent file asks for.
func requested(d sysfs.Device, text string) (event, error) {
	const maxLen, maxFields = 2048, 64 // UEVENT_BUFFER_SIZE and UEVENT_NUM_ENVP
	if !regexp.MustCompile(requestForm).MatchString(text) {
		return nil, unix.EINVAL
	}
	words := strings.Fields(strings.TrimSuffix(text, "\x00"))
	extra := []string{"SYNTH_UUID=0"}
	if len(words) > 1 {
		extra[0] = "SYNTH_UUID=" + words[1]
		for _, pair := range words[2:] {
			extra = append(extra, "SYNTH_ARG_"+pair)
		}
	}
	e := about(d, words[0], extra...)
	if len(e) > maxFields || len(e.bytes()) > maxLen {
		return nil, unix.ENOMEM
	}
	return e, nil
}
