package job

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

// Comparison is the same roam with each way of making keys.
type Comparison []comparedRoam

type comparedRoam struct {
	// flags trace this roam alone.
	flags string
	handover
}

// CompareRoams boots the world once for each roam.
func CompareRoams(world worldfile.World, ssid dot11.SSID, options emulator.Options) (Comparison, error) {
	var all Comparison
	for _, kind := range []struct {
		security   dot11.Security
		fast, back bool
	}{
		{security: dot11.WPA2}, {security: dot11.WPA2, fast: true},
		{security: dot11.WPA3}, {security: dot11.WPA3, back: true}, {security: dot11.WPA3, fast: true},
		{security: dot11.Enterprise}, {security: dot11.Enterprise, back: true},
		{security: dot11.Enterprise, fast: true},
	} {
		flags := "--security " + string(kind.security)
		switch {
		case kind.fast:
			flags += " --fast-transition"
		case kind.back:
			flags += " --back"
		}
		roam, err := Roam(world, ssid, Variation{Security: kind.security, FastTransition: &kind.fast}, kind.back)
		if err != nil {
			return nil, fmt.Errorf("with %s: %w", flags, err)
		}
		options.Trace = &trace.Recorder{}
		outcome, err := roam.Run(options)
		if err != nil {
			return nil, fmt.Errorf("with %s: %w", flags, err)
		}
		result, _ := outcome.Result.(roamed)
		measured, ok := result.handover(outcome.Events)
		if !ok {
			return nil, fmt.Errorf("with %s the roam did not finish; trace it alone to see why", flags)
		}
		all = append(all, comparedRoam{flags, measured})
	}
	return all, nil
}

// Report returns a table.
func (c Comparison) Report() string {
	rows := [][]string{{"TRACE ROAM", "DATA STOPPED", "FRAMES", "KEYS"}}
	for _, roam := range c {
		rows = append(rows, []string{roam.flags, millis(roam.gap()), strconv.Itoa(roam.frames), roam.keys.String()})
	}
	return printable.Table(rows) +
		"\nData stops from the old link's end until the port is open at both ends of the new.\n" +
		"Only frames and wires take time here. Computing takes none, and the channel is never busy.\n"
}

// WriteJSON writes a line for each roam.
func (c Comparison) WriteJSON(out io.Writer) error {
	for _, roam := range c {
		line := struct {
			Flags string        `json:"flags"`
			Roam  tracefmt.Roam `json:"roam"`
		}{roam.flags, roam.finding()}
		err := json.NewEncoder(out).Encode(line)
		if err != nil {
			return err
		}
	}
	return nil
}
