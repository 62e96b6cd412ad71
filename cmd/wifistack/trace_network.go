package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wifistack/wifistack/cmd/wifistack/internal/job"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
)

// networkFlags change the network that connect or roam is about.
type networkFlags struct {
	security      choiceFlag[dot11.Security]
	uplink        choiceFlag[worldfile.Uplink]
	fast          bool
	back, compare bool
	given         func(flag string) bool
}

func (f *networkFlags) register(flags *pflag.FlagSet) {
	f.given = flags.Changed
	f.security.choices = []dot11.Security{
		dot11.Open, dot11.OWE, dot11.WPA2, dot11.WPA3, dot11.WPA2WPA3,
		dot11.Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise,
	}
	f.uplink.choices = []worldfile.Uplink{
		worldfile.UplinkOnline, worldfile.UplinkPortal, worldfile.UplinkOffline, worldfile.UplinkNoDNS,
	}
	flags.Var(&f.security, "security", "for connect and roam: make the network open, wpa2, wpa3, enterprise, ...")
	flags.BoolVar(&f.fast, "fast-transition", false, "for connect and roam: give the network 802.11r")
	flags.Var(&f.uplink, "uplink", "for connect: make the uplink online, portal, offline or no-dns")
	flags.BoolVar(&f.back, "back", false, "for roam: follow the way back, to a router whose keys are cached")
	flags.BoolVar(&f.compare, "compare", false, "for roam: print how long data stops with each way of making keys")
}

func (f *networkFlags) variation() job.Variation {
	v := job.Variation{Security: f.security.value, Uplink: f.uplink.value}
	if f.given("fast-transition") {
		v.FastTransition = &f.fast
	}
	return v
}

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
	if _, err := f.job.choose(world, args); err != nil {
		return inputError{err}
	}
	options, err := f.options(cmd, new(outputs))
	if err != nil {
		return err
	}
	comparison, err := job.CompareRoams(world, dot11.SSID(argumentOf(args)), options)
	if err != nil {
		return err
	}
	if f.json {
		return comparison.WriteJSON(cmd.OutOrStdout())
	}
	_, err = io.WriteString(cmd.OutOrStdout(), comparison.Report())
	return err
}

// choiceFlag is one of some words, or empty.
type choiceFlag[T ~string] struct {
	value   T
	choices []T
}

func (c *choiceFlag[T]) Type() string   { return "kind" }
func (c *choiceFlag[T]) String() string { return string(c.value) }

func (c *choiceFlag[T]) Set(text string) error {
	if !slices.Contains(c.choices, T(text)) {
		return errors.New("expected " + printable.Alternatives(c.choices))
	}
	c.value = T(text)
	return nil
}
