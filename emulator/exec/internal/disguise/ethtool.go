//go:build linux && !portable

package disguise

import (
	"encoding/binary"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
)

// ethtool answers SIOCETHTOOL, whose argument points to a structure that begins with a command.
func (d *Disguise) ethtool(r ifreq) seccomp.Result {
	at := order.Uint64(r.value)
	head, err := r.call.ReadAt(at, 4)
	if err != nil {
		return seccomp.Proceed
	}
	switch order.Uint32(head) {
	case unix.ETHTOOL_GDRVINFO:
		return seccomp.Outcome(d.driverInfo(r, at))
	case unix.ETHTOOL_GPERMADDR:
		return seccomp.Outcome(permanentAddress(r, at+4))
	case unix.ETHTOOL_GSET, unix.ETHTOOL_GLINKSETTINGS, unix.ETHTOOL_GCHANNELS, unix.ETHTOOL_SCHANNELS,
		unix.ETHTOOL_GSTATS:
		return seccomp.Outcome(unix.EOPNOTSUPP) // a veth would claim 10 Gbit/s, and name its peer
	case unix.ETHTOOL_STXCSUM, unix.ETHTOOL_SFEATURES:
		return seccomp.Outcome(unix.EOPNOTSUPP) // nothing below a twin would finish a checksum
	}
	return seccomp.Proceed
}

// driverInfo is cfg80211_get_drvinfo.
func (d *Disguise) driverInfo(r ifreq, at uint64) error {
	bus := d.BusInfo(r.dev)
	if bus == "" {
		return unix.EOPNOTSUPP
	}
	var host unix.Utsname
	_ = unix.Uname(&host) // it fails only for a bad pointer
	info := unix.EthtoolDrvinfo{Cmd: unix.ETHTOOL_GDRVINFO}
	copy(info.Driver[:], "mac80211_hwsim")
	copy(info.Version[:len(info.Version)-1], host.Release[:])
	copy(info.Fw_version[:], "N/A")
	copy(info.Bus_info[:], bus)
	answer, _ := binary.Append(nil, order, info) // it has a fixed size
	return r.call.WriteAt(at, answer)
}

// permanentAddress fills in a size and that many bytes.
func permanentAddress(r ifreq, at uint64) error {
	addr := r.dev.PermAddr()
	room, err := r.call.ReadAt(at, 4)
	if err != nil {
		return err
	}
	if int(order.Uint32(room)) < len(addr) {
		return unix.EOVERFLOW
	}
	return r.call.WriteAt(at, append(order.AppendUint32(nil, uint32(len(addr))), addr[:]...))
}
