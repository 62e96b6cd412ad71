package wifiservice

import (
	"fmt"
	"io"
	"strings"

	"github.com/wifistack/wifistack/service/internal/shellcmd"
)

// Dump answers dumpsys wifi. It does not wait for the Wi-Fi thread, so it works while that is stuck.
func (s *Service) Dump(out io.Writer, _ []string) {
	if denial := s.permissions.DumpDenial(s.ipc.Caller(), "WifiService"); denial != "" {
		fmt.Fprint(out, denial)
		return
	}
	set := s.settings
	fmt.Fprintf(out, "Wi-Fi is %s\n", strings.ToLower(s.client.state.String()))
	fmt.Fprintf(out, "Wi-Fi switch: %t\nAirplaneModeOn %t\nScanAlwaysAvailable %t\nScan throttling: %t\nCountry: %s\n",
		set.WifiOn, set.airplane, set.ScanAlwaysAvailable, !set.unthrottled, set.Country)
	for _, part := range []interface{ Dump(io.Writer) }{
		s.warden, s.locks, s.networks, s.connectivity, s.suggestions, s.factory,
	} {
		fmt.Fprintln(out)
		part.Dump(out)
	}
	fmt.Fprintln(out, "\nLatest scan results:")
	shellcmd.PrintScanResults(out, s.scanner.CachedResults(), s.proc.Now())
}
