//go:build linux && !portable

package exec

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/emulator/exec/internal/launch"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// reclaim lets go of network namespaces that have been deleted. Our twins and
// sockets keep such a namespace alive, so Linux never says when that is.
func (m *machine) reclaim() {
	m.reclaimRadios()
	processes := sync.OnceValue(launch.Descendants)
	m.uevents.Release(func(ns *netdev.Namespace, network string) bool {
		return ns != m.home && !inUse(network, processes())
	})
}

// reclaimRadios brings radios home, as cfg80211_pernet_exit does, or removes them if they were made away from home.
func (m *machine) reclaimRadios() {
	held := m.mirror.Held()
	if len(held) == 0 {
		return
	}
	processes := launch.Descendants()
	for inode, ns := range held {
		if inUse(fmt.Sprintf("net:[%d]", inode), processes) {
			continue
		}
		m.hwsim.NamespaceEnds(ns)
		for _, wiphy := range m.core.Wiphys() {
			if wiphy.Namespace != ns {
				continue
			}
			if err := m.core.MoveWiphy(wiphy.Index, m.home); err != nil {
				m.log.Warn("cannot bring a radio back from a deleted namespace", zap.String("radio", wiphy.Name), zap.Error(err))
			}
		}
		m.mirror.Release(ns)
	}
	m.updateSysfs()
}

// inUse reports whether any of the processes is in the namespace, has it open, or sees it mounted.
func inUse(namespace string, processes []int) bool {
	mounts := func(pid int) bool {
		table, _ := os.ReadFile(fmt.Sprintf("/proc/%d/mountinfo", pid)) // one that has ended has none
		return strings.Contains(string(table), " "+namespace+" ")
	}
	linksTo := func(pattern string) func(int) bool {
		return func(pid int) bool {
			links, _ := filepath.Glob(fmt.Sprintf(pattern, pid)) // the patterns are valid
			return slices.ContainsFunc(links, func(link string) bool {
				target, _ := os.Readlink(link)
				return target == namespace
			})
		}
	}
	return mounts(os.Getpid()) || slices.ContainsFunc(processes, linksTo("/proc/%d/task/*/ns/net")) ||
		slices.ContainsFunc(processes, mounts) || slices.ContainsFunc(processes, linksTo("/proc/%d/fd/*"))
}
