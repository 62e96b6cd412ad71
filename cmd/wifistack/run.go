package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/viewer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/perfetto"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// runTraceLimit keeps the page of a long scenario within what a browser shows smoothly.
const runTraceLimit = 200_000

type runFlags struct {
	worldFlags
	exports       exportFlags
	seeds         seedRange
	json, verbose bool
	junit         string
}

func newRunCommand() *cobra.Command {
	var flags runFlags
	cmd := &cobra.Command{
		Use:   "run FILE...",
		Short: "Play the steps of world files, and check what they expect",
		Long: `Play the steps of each world file on the virtual clock, and check what they
expect. The exit status is 1 if any run fails, or else 3 if this machine had too
few descriptors, or too little memory or space, for one.`,
		Example: `  wifistack run scenarios/roaming.yaml --html roaming.html
  wifistack run scenarios/*.yaml --seeds 1-100 --junit report.xml`,
		Args: cobra.MinimumNArgs(1),
		RunE: flags.run,
	}
	flags.registerSettings(cmd)
	cmd.Flags().Var(&flags.seeds, "seeds", "run each file once for every seed from A to B, on all cores")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print a line of JSON for each run")
	cmd.Flags().StringVar(&flags.junit, "junit", "", "write the results to `FILE` as JUnit XML")
	cmd.Flags().BoolVarP(&flags.verbose, "verbose", "v", false, "print what the steps print, on stderr")
	flags.exports.register(cmd)
	cmd.MarkFlagsMutuallyExclusive("seed", "seeds")
	return cmd
}

// seedRange is the value of --seeds.
type seedRange struct {
	first, last uint64
	set         bool
}

func (r *seedRange) Type() string   { return "A-B" }
func (r *seedRange) String() string { return "" }

func (r *seedRange) Set(text string) error {
	from, to, _ := strings.Cut(text, "-")
	first, firstErr := strconv.ParseUint(from, 10, 63)
	last, lastErr := strconv.ParseUint(to, 10, 63)
	if firstErr != nil || lastErr != nil || first > last {
		return errors.New("expected two numbers, the lower first, such as 1-100")
	}
	*r = seedRange{first, last, true}
	return nil
}

// trial is one file under one seed.
type trial struct {
	world worldfile.World
	seed  sim.Seed
	scenario.Result
}

func (f *runFlags) run(cmd *cobra.Command, paths []string) (err error) {
	paths = expandWildcards(paths)
	if !f.seeds.set {
		f.seeds.first, f.seeds.last = f.seed, f.seed
	}
	single := len(paths) == 1 && f.seeds.first == f.seeds.last
	if !single && (f.pcap != "" || f.exports.any() || f.verbose || f.log.level != nil) {
		return badInput("a capture, a trace or a log is of one run; give one file and one seed")
	}
	worlds := make([]worldfile.World, len(paths))
	for i, path := range paths {
		f.file = path
		worlds[i], err = f.describe()
		if err != nil {
			return err
		}
	}
	var files outputs
	defer files.close(&err)
	junit, err := files.create("junit", f.junit)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd)
	defer stop()
	trials := f.sweep(ctx, worlds)
	if single {
		only, exportErr := f.runOne(ctx, cmd, worlds[0], &files)
		if _, bad := errors.AsType[inputError](exportErr); bad {
			return exportErr
		}
		defer func() { err = errors.Join(exportErr, err) }()
		trials = func(yield func(trial) bool) { yield(only) }
	}
	return newReport(cmd, f, len(worlds), junit).write(ctx, trials)
}

// runOne makes the only run, with the files that record it.
func (f *runFlags) runOne(ctx context.Context, cmd *cobra.Command, world worldfile.World, files *outputs) (trial, error) {
	options, err := f.options(cmd, files)
	if err != nil {
		return trial{}, err
	}
	options.Seed = sim.Seed(f.seeds.first)
	var export exporter
	switch {
	case f.exports.html != "" || f.exports.mermaid != "":
		options.Trace, export, err = f.recordWhole(world, files)
	case f.exports.perfetto != "":
		options.Trace, export, err = f.recordForPerfetto(files)
	}
	if err != nil {
		return trial{}, err
	}
	out := io.Discard
	if f.verbose {
		out = cmd.ErrOrStderr()
	}
	t := trial{world, options.Seed, scenario.Run(ctx, world, options, out)}
	if export == nil {
		return t, nil
	}
	steps, err := export()
	if lost := int(options.Trace.Last()) - steps; lost > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "wifistack: the trace holds the last %d steps, and not the %d before them\n",
			steps, lost)
	}
	return t, err
}

// exporter writes a run's trace to its files, and returns how many steps that held.
type exporter func() (steps int, err error)

// recordWhole keeps the steps with their bytes.
func (f *runFlags) recordWhole(world worldfile.World, files *outputs) (*trace.Recorder, exporter, error) {
	write, err := f.exports.create(files)
	recorder := &trace.Recorder{Limit: runTraceLimit, ShowSecrets: f.showSecrets}
	return recorder, func() (int, error) {
		shown := viewer.Trace{Title: world.Path, Events: recorder.Events(), Android: map[string]worldfile.Android{}}
		for _, device := range world.Devices {
			shown.Android[device.Name] = device.Android
		}
		if len(world.Devices) > 0 {
			shown.Device = world.Devices[0].Name
		}
		return len(shown.Events), write(shown)
	}, err
}

// recordForPerfetto keeps only what that format shows, which takes next to no memory.
func (f *runFlags) recordForPerfetto(files *outputs) (*trace.Recorder, exporter, error) {
	file, err := files.create("perfetto", f.exports.perfetto)
	journal := perfetto.NewJournal(runTraceLimit)
	recorder := &trace.Recorder{Limit: 1, ShowSecrets: f.showSecrets, OnEvent: journal.Add}
	return recorder, func() (int, error) {
		if err := journal.Write(file); err != nil {
			return journal.Len(), fmt.Errorf("--perfetto: %w", err)
		}
		return journal.Len(), nil
	}, err
}
