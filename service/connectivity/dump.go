package connectivity

import (
	"fmt"
	"io"
	"slices"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/connectivity/internal/monitor"
)

const maxValidationLogs = 10

// validationLog is the account of one network's probes, which is kept after it has gone.
type validationLog struct {
	network aidl.Network
	ssid    string
	log     *monitor.Log
}

func (s *Service) newLog(n *network) *monitor.Log {
	entry := validationLog{n.id, n.capabilities.Wifi.QuotedSSID(), new(monitor.Log)}
	s.logs = slices.Insert(s.logs[:min(len(s.logs), maxValidationLogs-1)], 0, entry)
	return entry.log
}

// Dump answers dumpsys connectivity. It ends with the validation logs, which Android has in dumpsys network_stack.
func (s *Service) Dump(out io.Writer, _ []string) {
	if denial := s.config.Permissions.DumpDenial(s.ipc.Caller(), name); denial != "" {
		fmt.Fprint(out, denial)
		return
	}
	active := "none"
	if s.active != nil {
		active = s.active.id.String()
	}
	fmt.Fprintf(out, "Active default network: %s\n\nCurrent Networks:\n", active)
	for _, n := range s.networks {
		n.dump(out)
	}
	fmt.Fprintln(out, "\nNetwork Requests:")
	for _, r := range s.requests {
		fmt.Fprintf(out, "  uid:%d %s %s\n", r.uid, printable.String(s.config.Permissions.Package(r.uid)), r)
	}
	fmt.Fprintln(out, "\nValidation logs (most recent first):")
	for _, entry := range s.logs {
		fmt.Fprintf(out, "%s - %s\n", entry.network, entry.ssid)
		entry.log.Dump(out, "  ")
	}
}

func (n *network) dump(out io.Writer) {
	state := "CONNECTING"
	if n.connected() {
		state = "CONNECTED"
	}
	fmt.Fprintf(out, "  NetworkAgentInfo{network{%s} ni{%s %s}}\n", n.id, n.capabilities.Transports, state)
	fmt.Fprintf(out, "    nc{%s}\n    lp{%s}\n", n.capabilities, n.link)
	fmt.Fprintf(out,
		"    everValidated{%t} everCaptivePortalDetected{%t} explicitlySelected{%t} acceptUnvalidated{%t}\n",
		n.everValidated, n.everPortal, n.config.ExplicitlySelected, n.config.AcceptUnvalidated)
	if n.connected() {
		fmt.Fprintf(out, "    NetworkMonitor: %s\n", n.monitor.State())
	}
	if n.notification != noNotification {
		fmt.Fprintf(out, "    Notification %s: %s\n", n.notification, n.title())
	}
	for _, r := range n.s.requests {
		if slices.Contains(r.networks, n) {
			fmt.Fprintf(out, "    Satisfies %s\n", r)
		}
	}
}
