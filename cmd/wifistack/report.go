package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/shortage"
)

// detailedFailures is how many failures of one file are told in full.
const detailedFailures = 3

// report tells the results of `run`, as they come.
type report struct {
	flags    *runFlags
	out      io.Writer
	progress io.Writer // nil off a terminal
	junitOut io.Writer
	junit    junitSuites

	perFile, total, done uint64
	// failedSeeds are those of the current file.
	failedSeeds []string
	failed      bool

	// notRun counts the runs for which this machine ran short, and notRunOfFile those of the current file.
	notRun, notRunOfFile uint64
	// shortage is the first of those that need the highest limit on descriptors, so that its remedy serves all.
	shortage string
	needed   int
}

func newReport(cmd *cobra.Command, flags *runFlags, files int, junit io.Writer) *report {
	r := &report{flags: flags, out: cmd.OutOrStdout(), junitOut: junit, perFile: flags.seeds.last - flags.seeds.first + 1}
	r.total = r.perFile * uint64(files)
	if r.total > 1 && isTerminal(cmd.ErrOrStderr()) {
		r.progress = cmd.ErrOrStderr()
	}
	return r
}

func (r *report) write(ctx context.Context, trials iter.Seq[trial]) (err error) {
	for t := range trials {
		if errors.Is(t.Err, context.Canceled) {
			break
		}
		r.show("")
		err = r.add(t)
		if err != nil {
			break
		}
		r.show(fmt.Sprintf("%d of %d runs", r.done, r.total))
	}
	r.show("")
	if r.junitOut != nil {
		err = errors.Join(err, r.junit.write(r.junitOut))
	}
	switch {
	case err != nil:
		return err
	case ctx.Err() != nil && r.done < r.total:
		return fmt.Errorf("interrupted after %d of %d runs", r.done, r.total)
	case r.failed:
		return errors.Join(r.shortages(), exitStatus(exitFailed))
	case r.notRun > 0:
		return errors.Join(r.shortages(), exitStatus(exitShort))
	}
	return nil
}

func (r *report) noteShortage(t trial) {
	r.notRun++
	r.notRunOfFile++
	needed := shortage.In(t.Err).Descriptors
	if r.notRun == 1 || needed > r.needed {
		r.shortage, r.needed = t.world.Path+": "+explain(t.Err), needed
	}
}

// shortages returns nil if there was none.
func (r *report) shortages() error {
	switch {
	case r.notRun == 0:
		return nil
	case r.total == 1:
		return advised{fmt.Errorf("this machine could not carry out the run of %s", r.shortage)}
	}
	return advised{fmt.Errorf("this machine could not carry out %d of %d runs: %s", r.notRun, r.total, r.shortage)}
}

// show replaces the line of progress.
func (r *report) show(text string) {
	if r.progress != nil {
		fmt.Fprint(r.progress, "\r\x1b[K", text)
	}
}

func (r *report) add(t trial) error {
	r.done++
	problem := r.problem(t)
	if r.junitOut != nil {
		r.junit.add(t, problem)
	}
	short := errors.Is(t.Err, emulator.ErrShortage)
	if short {
		r.noteShortage(t)
	}
	failed := t.Err != nil && !short
	r.failed = r.failed || failed
	switch {
	case r.flags.json && short: // a line would have to say whether it passed
		return nil
	case r.flags.json:
		return json.NewEncoder(r.out).Encode(r.record(t))
	}
	var text string
	if failed {
		r.failedSeeds = append(r.failedSeeds, fmt.Sprint(t.seed))
		if len(r.failedSeeds) <= detailedFailures {
			text = "FAIL  " + problem + "\n"
		}
	}
	if r.done%r.perFile == 0 {
		text += r.verdict(t)
		if r.notRunOfFile > 0 {
			seeds := count(int(r.perFile), "seed")
			text += fmt.Sprintf("?     %s  (%d of %s not run)\n", t.world.Path, r.notRunOfFile, seeds)
		}
		r.failedSeeds, r.notRunOfFile = nil, 0
	}
	_, err := io.WriteString(r.out, printable.Lines(text))
	return err
}

// verdict is the last line about a file.
func (r *report) verdict(last trial) string {
	const listed = 20
	switch failed := len(r.failedSeeds); {
	case failed == 0 && r.notRunOfFile > 0:
		return ""
	case failed == 0 && r.perFile == 1:
		return fmt.Sprintf("ok    %s  (seed %d, %v of world time)\n", last.world.Path, last.seed, last.Time.Round(100*time.Millisecond))
	case failed == 0:
		return fmt.Sprintf("ok    %s  (%d seeds)\n", last.world.Path, r.perFile)
	case r.perFile == 1:
		return ""
	case failed > listed:
		return fmt.Sprintf("FAIL  %s  (%d of %d seeds: %s and more)\n", last.world.Path, failed, r.perFile, strings.Join(r.failedSeeds[:listed], " "))
	}
	return fmt.Sprintf("FAIL  %s  (%d of %d seeds: %s)\n", last.world.Path, len(r.failedSeeds), r.perFile, strings.Join(r.failedSeeds, " "))
}

// problem says where and why a run failed, and how to see it again.
func (r *report) problem(t trial) string {
	if t.Err == nil {
		return ""
	}
	where := t.world.Path
	if failure, ok := errors.AsType[*scenario.Failure](t.Err); ok {
		where += fmt.Sprintf(":%d", failure.Step.Line)
	}
	return fmt.Sprintf("%s: %s\n  at:       %v of world time\n  replay:   %s", where, explain(t.Err), t.Time.Round(time.Millisecond), r.replay(t))
}

func (r *report) replay(t trial) string {
	file, flags := quoteForShell(t.world.Path), fmt.Sprint("--seed ", t.seed)
	if r.flags.android != "" {
		flags += " --android " + string(r.flags.android)
	}
	if strings.HasPrefix(t.world.Path, "-") {
		return "wifistack run " + flags + " -- " + file
	}
	return "wifistack run " + file + " " + flags
}

// runRecord is a line of `run --json`. Its fields are a promise to users.
type runRecord struct {
	File    string         `json:"file"`
	Seed    uint64         `json:"seed"`
	Passed  bool           `json:"passed"`
	TimeUS  int64          `json:"time_us"`
	Devices []deviceRecord `json:"devices"`
	Failure *failureRecord `json:"failure,omitempty"`
}

type deviceRecord struct {
	Name string `json:"name"`
	SSID string `json:"ssid"`
	IP   string `json:"ip"`
	// Internet is Android 15's verdict.
	Internet string `json:"internet,omitempty"`
}

type failureRecord struct {
	Line     int    `json:"line,omitempty"`
	Step     string `json:"step,omitempty"`
	Expected string `json:"expected,omitempty"`
	Happened string `json:"happened"`
	Replay   string `json:"replay"`
}

func (r *report) record(t trial) runRecord {
	record := runRecord{File: t.world.Path, Seed: uint64(t.seed), Passed: t.Err == nil, TimeUS: t.Time.Microseconds(), Devices: []deviceRecord{}}
	for _, phone := range t.Phones {
		ip, _ := phone.IP.MarshalText() // empty if there is none
		record.Devices = append(record.Devices,
			deviceRecord{phone.Name, phone.SSID.String(), string(ip), string(phone.Internet)})
	}
	if f, ok := errors.AsType[*scenario.Failure](t.Err); ok {
		record.Failure = &failureRecord{f.Step.Line, f.Step.String(), f.Expected, f.Happened, r.replay(t)}
	} else if t.Err != nil {
		record.Failure = &failureRecord{Happened: explain(t.Err), Replay: r.replay(t)}
	}
	return record
}
