package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator/importer"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func newImportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "import FILE",
		Short: "Turn a capture or a scan of real networks into a world file",
		Long: `Print a world file with the networks in FILE, or in standard input if FILE is -.

FILE is a pcap or pcapng capture from monitor mode, or the output of one of:

  Linux     sudo iw dev wlan0 scan
            wpa_cli scan_results
            nmcli dev wifi          (also with -f, -t or -m multiline)
  Windows   netsh wlan show networks mode=bssid
  macOS     airport -s
  Android   adb shell cmd wifi list-scan-results

The content tells the format, and it may be gzipped. What was skipped,
repaired or assumed is counted on standard error.`,
		Example: `  sudo iw dev wlan0 scan | wifistack import - > here.yaml
  nmcli -f ALL dev wifi | wifistack import - > here.yaml
  wifistack trace scan --world here.yaml`,
		Args: cobra.MaximumNArgs(1),
		RunE: runImport,
	}
}

// scanCommand lists the networks nearby on this system.
func scanCommand() string {
	switch runtime.GOOS {
	case "windows":
		return "netsh wlan show networks mode=bssid"
	case "darwin":
		return "adb shell cmd wifi list-scan-results" // macOS 14.4 has dropped airport
	}
	return "sudo iw dev wlan0 scan"
}

func runImport(cmd *cobra.Command, args []string) error {
	name, in := "standard input", cmd.InOrStdin()
	switch {
	case len(args) == 0 && isTerminal(os.Stdin):
		return badInput("name a file to import, or pipe a scan in: %s | wifistack import -", scanCommand())
	case len(args) == 1 && args[0] != "-":
		file, err := os.Open(args[0])
		if err != nil {
			return inputError{err}
		}
		defer file.Close()
		if isDir(args[0]) { // which Windows would call an incorrect function
			return badInput("%s is a directory; name a file in it", args[0])
		}
		name, in = args[0], file
	}
	result, err := importer.Read(in)
	if err != nil {
		return badInput("%s: %w", name, err)
	}
	text := result.Format()
	if len(text) > worldfile.MaxFileSize {
		return badInput("%s: its %d networks need more than the %d MiB that a world file may have: import a part of it",
			name, len(result.World.AccessPoints), worldfile.MaxFileSize>>20)
	}
	if _, err := cmd.OutOrStdout().Write(text); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "networks imported: %d, in country %s\n", len(result.World.AccessPoints), result.World.Country)
	for _, note := range result.Notes {
		fmt.Fprintln(cmd.ErrOrStderr(), note)
	}
	return nil
}
