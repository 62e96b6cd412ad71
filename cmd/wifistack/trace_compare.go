package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/job"
)

// compareRoams is trace roam --compare, which runs many worlds and shows the steps of none.
func (f *traceFlags) compareRoams(cmd *cobra.Command, world worldfile.World, args []string) error {
	var clash error
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"compare", "world", "android", "seed", "log", "json"}, flag.Name) {
			clash = fmt.Errorf("--%s is for one roam; leave it out, or leave out --compare", flag.Name)
		}
	})
	if clash != nil {
		return inputError{clash}
	}
	if _, err := f.job.Choose(world, args); err != nil {
		return inputError{err}
	}
	options, err := f.options(cmd, new(outputs))
	if err != nil {
		return err
	}
	comparison, err := job.CompareRoams(world, dot11.SSID(job.Argument(args)), options)
	if err != nil {
		return err
	}
	if f.json {
		return comparison.WriteJSON(cmd.OutOrStdout())
	}
	_, err = io.WriteString(cmd.OutOrStdout(), comparison.Report())
	return err
}
