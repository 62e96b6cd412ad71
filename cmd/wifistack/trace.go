package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/job"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

type traceFlags struct {
	worldFlags
	job             job.Flags
	exports         exportFlags
	wire, json, all bool
}

func newTraceCommand() *cobra.Command {
	var flags traceFlags
	cmd := &cobra.Command{
		Use:   "trace JOB [NAME]",
		Short: "Follow one request through every layer, down and back up",
		Long: `Boot a phone, make one request as an app would, and show each step that it causes.

` + job.List(),
		Example: `  wifistack trace scan
  wifistack trace connect Office --pcap office.pcapng
  wifistack trace scan --android 13 --html scan.html
  wifistack trace connect --android 15 --security enterprise --uplink portal
  wifistack trace roam --compare
  wifistack trace battery --mode charger`,
		ValidArgs: job.Names(),
		Args:      func(_ *cobra.Command, args []string) error { return flags.job.Check(args) },
		RunE:      flags.run,
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&flags.wire, "wire", false, "decode the bytes that cross each boundary")
	cmd.Flags().BoolVar(&flags.all, "all", false, "print every step, folding nothing")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print every step as a line of JSON")
	flags.exports.register(cmd)
	flags.job.Register(cmd.Flags())
	return cmd
}

func (f *traceFlags) run(cmd *cobra.Command, args []string) (err error) {
	world, err := f.describe()
	if err != nil {
		return err
	}
	if f.job.Compare {
		return f.compareRoams(cmd, world, args)
	}
	chosen, err := f.job.Choose(world, args)
	if err != nil {
		return inputError{err}
	}
	var files outputs
	defer files.close(&err)
	options, err := f.options(cmd, &files)
	if err != nil {
		return err
	}
	export, err := f.exports.create(&files)
	if err != nil {
		return err
	}
	// The job takes milliseconds, so Ctrl-C waits for it and leaves whole files.
	_, stop := interruptible(cmd)
	defer stop()
	options.Trace = &trace.Recorder{ShowSecrets: f.showSecrets}
	outcome, failure := chosen.Run(options)
	if len(outcome.Events) == 0 {
		return failure
	}
	err = export(viewer.Trace{
		Title: chosen.Heading(outcome), Device: outcome.Device, Events: outcome.Events, History: outcome.History,
		Android: outcome.Android,
	})
	return errors.Join(failure, err, buffered(cmd.OutOrStdout(), func(out io.Writer) error {
		if f.json {
			return tracefmt.JSON(out, outcome.Events, f.wire, outcome.Findings())
		}
		if err := f.print(out, wantsColour(cmd.OutOrStdout()), outcome); err != nil || failure != nil {
			return err
		}
		report := outcome.Result.Report(outcome.Events)
		if isTerminal(cmd.OutOrStdout()) {
			report = printable.Anchor(report)
		}
		_, err := io.WriteString(out, "\n"+report)
		return err
	}))
}

func (f *traceFlags) print(out io.Writer, colour bool, outcome job.Outcome) error {
	terminal := tracefmt.Terminal{
		Out: out, Device: outcome.Device, Start: outcome.Events[0].Time, Colour: colour, Wire: f.wire,
		// Android 15's names are long, and its details give reasons.
		Wrap: outcome.Android[outcome.Device] == worldfile.Android15,
	}
	rows := tracefmt.Everything(outcome.Events)
	if !f.all {
		rows = tracefmt.Summarise(outcome.Events, outcome.Device)
	}
	if err := terminal.Header(); err != nil {
		return err
	}
	if err := terminal.Rows(rows); err != nil || f.all {
		return err
	}
	shown := len(slices.DeleteFunc(rows, func(row tracefmt.Row) bool { return len(row.Folded) > 0 }))
	const hint = "--all prints the rest, --wire decodes the bytes, --html explains each."
	_, err := fmt.Fprintf(out, "\n%d of %d steps shown. %s\n", shown, len(outcome.Events), hint)
	return err
}
