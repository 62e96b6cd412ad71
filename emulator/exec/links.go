//go:build linux && !portable

package exec

import (
	"fmt"

	"github.com/wifistack/wifistack/emulator/exec/internal/disguise"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// linkRules has the twins look and act like wireless interfaces.
func (m *machine) linkRules() []seccomp.Rule {
	d := disguise.Disguise{Mirror: m.mirror, NamespaceOf: m.namespaceOf, BusInfo: m.busInfo}
	d.BeforeReceive = m.catchUpSysfs // a program that hears of an interface looks in /sys next
	return d.Rules()
}

// busInfo names the device of an interface's radio. hwsim0 has none.
func (m *machine) busInfo(dev *netdev.Device) string {
	for _, i := range m.core.Interfaces() {
		if i.Namespace != dev.Namespace() || i.Index != dev.Index() {
			continue
		}
		for _, radio := range m.hwsim.Radios() {
			if radio.Wiphy().Info().Index == i.Wiphy {
				return fmt.Sprint("hwsim", radio.ID)
			}
		}
	}
	return ""
}
