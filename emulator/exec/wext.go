//go:build linux && !portable

package exec

import (
	"errors"
	"os"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/emulator/exec/internal/sysfs"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/wext"
)

func (m *machine) wextRules() []seccomp.Rule {
	return []seccomp.Rule{seccomp.OnIoctl(wext.FirstIoctl, wext.LastIoctl, m.wirelessIoctl)}
}

// extensions starts wireless extensions when they are first used, so that nobody else pays for their events.
func (m *machine) extensions() *wext.Extensions {
	if m.wext == nil {
		m.wext = wext.New(m.files.Kernel, m.core, m.mirror.NotifyWireless)
	}
	return m.wext
}

// wextCaller implements [wext.Caller].
type wextCaller struct {
	*seccomp.Call
	ns *netdev.Namespace
}

func (c wextCaller) Namespace() *netdev.Namespace { return c.ns }
func (c wextCaller) Admin() bool                  { return c.IsNetAdmin() }

func (m *machine) wirelessIoctl(call *seccomp.Call) seccomp.Result {
	err := m.extensions().Ioctl(wextCaller{call, m.namespaceOf(call)}, uint16(call.Args[1]), call.Args[2])
	if errors.Is(err, wext.ErrNotWireless) {
		return seccomp.Proceed
	}
	return seccomp.Outcome(err)
}

// mountProcNet adds /proc/net/wireless, where the host allows it.
func (m *machine) mountProcNet() {
	err := sysfs.ReplaceProcNet(func(target string) error { return m.files.Folder("net", target, m.procNet) })
	if err != nil {
		m.log.Info("there is no /proc/net/wireless", zap.Error(err))
	}
}

// procNet leaves every other file to the host, by a link into the reader's own folder.
func (m *machine) procNet(thread int) []debugfs.Entry {
	const name = "wireless"
	entries := []debugfs.Entry{{Name: name, Read: func() string {
		return m.extensions().Proc(m.namespaceOfThread(thread))
	}}}
	hosts, _ := os.ReadDir("/proc/self/net") // the program was started through /proc
	for _, entry := range hosts {
		if entry.Name() != name {
			entries = append(entries, debugfs.Link(entry.Name(), sysfs.OwnProcNet+entry.Name()))
		}
	}
	return entries
}
