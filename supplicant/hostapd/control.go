package hostapd

import (
	"slices"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// command answers the control socket, like hostapd_ctrl_iface_receive_process.
func (d *Daemon) command(command string) string {
	b := d.bss
	switch command {
	case "PING":
		return "PONG\n"
	case "STATUS":
		return d.status()
	case "GET version":
		return ctrl.Version
	case "GET_CONFIG":
		return d.describeConfig()
	case "ENABLE":
		return okIf(d.state == disabled && d.succeeded("enable the interface", d.enable()))
	case "DISABLE":
		wasUp := d.state != disabled
		d.disable(true)
		return okIf(wasUp)
	case "TERMINATE":
		d.loop.Post(d.terminate)
		return ctrl.OK
	case "STA-FIRST":
		if b == nil {
			return ""
		}
		return b.describeStationBefore(len(b.stations.order))
	case "MIB":
		return ifUp(b, (*bss).describeMIB)
	case "PMKSA":
		return ifUp(b, (*bss).describeCache)
	case "PMKSA_FLUSH":
		return ifUp(b, (*bss).flushCache)
	case "SHOW_NEIGHBOR":
		if b == nil || !b.offer.neighborReports {
			return ctrl.Fail
		}
		return b.describeNeighbors()
	case "TRACK_STA_LIST":
		return ifUp(b, (*bss).describeSightings)
	case "REKEY_GTK":
		if b == nil || b.group.timer == nil {
			return ctrl.Fail
		}
		b.rekeyGroup()
		return ctrl.OK
	}
	if verb, rest, ok := strings.Cut(command, " "); ok {
		return d.commandWithOperands(verb, rest)
	}
	return ctrl.Unknown
}

func (d *Daemon) commandWithOperands(verb, rest string) string {
	b := d.bss
	switch verb {
	case "GET":
		return ctrl.Fail
	case "CHAN_SWITCH":
		return okIf(b != nil && d.succeeded("switch the channel", b.switchCommand(rest)))
	case "ACCEPT_ACL":
		return d.filterCommand(&d.config.Filter.Accept, rest)
	case "DENY_ACL":
		return d.filterCommand(&d.config.Filter.Deny, rest)
	case "SET_NEIGHBOR":
		return okIf(b != nil && d.succeeded("set a neighbor", b.setNeighbor(rest)))
	case "REMOVE_NEIGHBOR":
		return okIf(b != nil && d.succeeded("remove a neighbor", b.removeNeighbor(rest)))
	case "STA", "STA-NEXT", "REKEY_PTK", "DEAUTHENTICATE", "DISASSOCIATE", "BSS_TM_REQ", "EAPOL_REAUTH":
	default:
		return ctrl.Unknown
	}
	target, options, _ := strings.Cut(rest, " ")
	addr, err := dot11.ParseMAC(target)
	if err != nil || b == nil {
		return ctrl.Fail
	}
	return b.stationCommand(verb, addr, options)
}

func (b *bss) stationCommand(verb string, addr dot11.MAC, options string) string {
	switch s := b.stations.get(addr); {
	case verb == "DEAUTHENTICATE":
		return okIf(b.expelCommand(addr, deauthentication, options))
	case verb == "DISASSOCIATE":
		return okIf(b.expelCommand(addr, disassociation, options))
	case verb == "BSS_TM_REQ":
		return okIf(b.succeeded("send a BSS transition request", b.transitionCommand(s, options)))
	case s == nil || options != "":
		return ctrl.Fail
	case verb == "STA":
		return b.describeStation(s)
	case verb == "STA-NEXT":
		return b.describeStationBefore(slices.Index(b.stations.order, s))
	case s.link == nil || s.link.keys == nil || !s.link.authorized:
		return ctrl.Fail
	case verb == "EAPOL_REAUTH":
		return okIf(s.link.auth.reauthenticate())
	default:
		b.startHandshake(s)
		return ctrl.OK
	}
}

// expelCommand takes the options reason=N, and tx=0 to forget a station without telling it.
func (b *bss) expelCommand(addr dot11.MAC, kind frame.Kind, options string) bool {
	reason, tell := dot11.ReasonPrevAuthNotValid, true
	for option := range strings.FieldsSeq(options) {
		key, value, _ := strings.Cut(option, "=")
		understood := key == "reason" && setNumber(&reason, value, 0, 0xffff) == nil || key == "tx" && setBool(&tell, value) == nil
		if !understood {
			return false
		}
	}
	if tell {
		b.expel(addr, kind, reason)
		return true
	}
	for _, s := range slices.Clone(b.stations.order) {
		if s.addr == addr || addr == dot11.Broadcast() {
			b.forget(s)
		}
	}
	return true
}

func (b *bss) flushCache() string {
	b.pmksa = rsn.Cache{}
	return ctrl.OK
}

func ifUp(b *bss, answer func(*bss) string) string {
	if b == nil {
		return ctrl.Fail
	}
	return answer(b)
}

func okIf(ok bool) string {
	if ok {
		return ctrl.OK
	}
	return ctrl.Fail
}
