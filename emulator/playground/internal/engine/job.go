package engine

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/steptable"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/job"
	"github.com/wifistack/wifistack/sim/trace"
)

// JobRequest asks for a job in a new copy of a world.
type JobRequest struct {
	Source
	// Command is what follows `wifistack trace`, such as "connect --security wpa3".
	Command string `json:"command"`
}

// JobResult is a job's trace.
type JobResult struct {
	Table steptable.Table `json:"table"`
	// Report is what the command line prints after the steps, or why the job failed.
	Report string `json:"report"`
	Failed bool   `json:"failed"`
}

// followed is what is kept of a job, for the page to ask about.
type followed struct {
	events  []trace.Event
	capture bytes.Buffer
}

func (e *Engine) follow(r JobRequest) (*JobResult, error) {
	chosen, err := r.choose()
	if err != nil {
		return nil, err
	}
	kept := &followed{}
	outcome, failure := chosen.Run(emulator.Options{Seed: seed, Trace: &trace.Recorder{}, Capture: &kept.capture})
	if len(outcome.Events) == 0 && failure != nil {
		return nil, failure
	}
	kept.events = outcome.Events
	e.job = kept
	table := steptable.New(steptable.Trace{
		Title:  chosen.Heading(outcome),
		Device: outcome.Device, Events: outcome.Events, History: outcome.History, Android: outcome.Android,
	})
	if failure != nil {
		return &JobResult{Table: table, Report: failure.Error(), Failed: true}, nil
	}
	return &JobResult{Table: table, Report: outcome.Result.Report(outcome.Events)}, nil
}

// checkJob refuses a command that names no job of the world. It returns the usage if that was asked for.
func checkJob(r JobRequest) (usage string, err error) {
	_, err = r.choose()
	if errors.Is(err, pflag.ErrHelp) {
		flags := flagSet(&job.Flags{}, new(worldfile.Android)).FlagUsages()
		return "usage: trace JOB [NAME] [flags]; trace alone lists the jobs\n" + flags, nil
	}
	return "", err
}

func flagSet(flags *job.Flags, android *worldfile.Android) *pflag.FlagSet {
	set := pflag.NewFlagSet("trace", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	flags.Register(set)
	set.Lookup("compare").Hidden = true
	set.StringVar((*string)(android), "android", string(*android), "every phone's `release`: 5.1, 13 or 15")
	return set
}

// flagError leads from a flag that is wrong, or from --help in a link, to the list of flags.
type flagError struct{ error }

func (e flagError) Unwrap() error { return e.error }

func (e flagError) Error() string {
	return strings.TrimPrefix(e.error.Error(), "pflag: ") + "; in the shell, trace --help lists the playground's flags"
}

// choose reads the command as the command line does.
func (r JobRequest) choose() (job.Job, error) {
	words, err := shell.Split(r.Command)
	if err != nil {
		return job.Job{}, err
	}
	var flags job.Flags
	set := flagSet(&flags, &r.Android)
	if err := set.Parse(words); err != nil {
		return job.Job{}, flagError{err}
	}
	if err := flags.Check(set.Args()); err != nil {
		return job.Job{}, err
	}
	if flags.Compare {
		return job.Job{}, errors.New("--compare has no steps to show; run it with wifistack on your own machine")
	}
	desc, err := r.describe()
	if err != nil {
		return job.Job{}, err
	}
	args := set.Args()
	if strings.Join(args, " ") == "connect" {
		args = append(args, likeliestNetwork(desc)...)
	}
	return flags.Choose(desc, args)
}

// likeliestNetwork names the network that a world is about, if it has any: the first that its phone knows.
func likeliestNetwork(desc worldfile.World) []string {
	if len(desc.Devices) == 0 || len(desc.AccessPoints) == 0 {
		return nil
	}
	for _, saved := range desc.Devices[0].Networks {
		offers := func(ap worldfile.AccessPoint) bool { return ap.SSID == saved.SSID }
		if slices.ContainsFunc(desc.AccessPoints, offers) {
			return []string{string(saved.SSID)}
		}
	}
	return []string{string(desc.AccessPoints[0].SSID)}
}

// span is a range of steps, with both its ends.
type span struct{ First, Last trace.ID }

func (f *followed) wire(id trace.ID) (*steptable.Wire, error) {
	at := slices.IndexFunc(f.events, func(e trace.Event) bool { return e.ID == id })
	if at < 0 {
		return nil, fmt.Errorf("the trace has no step %d", id)
	}
	return steptable.NewWire(f.events[at].Wire), nil
}

func (f *followed) fields(s span) (*steptable.Fields, error) {
	outside := func(e trace.Event) bool { return e.ID < s.First || e.ID > s.Last }
	return steptable.NewFields(slices.DeleteFunc(slices.Clone(f.events), outside)), nil
}

func (f *followed) file() ([]byte, error) {
	if f.capture.Len() == 0 {
		return nil, errors.New("no job has been followed")
	}
	return f.capture.Bytes(), nil
}
