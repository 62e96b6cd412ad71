package lab

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/sniffer"
	"github.com/wifistack/wifistack/emulator/lab/internal/evidence"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/internal/capture"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// take is a scene while it is being played.
type take struct {
	world    *emulator.World
	phone    *emulator.Phone
	commands []command
	noticed  noticed
}

// actor is on whose behalf a command runs, which decides what its failure means.
type actor uint8

const (
	byUser actor = iota
	byTheApp
	byAnybody
)

type command struct {
	*shell.Command
	by     actor
	output *strings.Builder
}

// start does not wait, so that a slow command holds up no other event.
func (t *take) start(by actor, words []string) {
	output := &strings.Builder{}
	t.commands = append(t.commands, command{shell.Start(t.phone, words, output, output), by, output})
}

// play runs the scene to its end, and returns the evidence and what the user has noticed.
func (s *scene) play() (files evidence.Files, seen noticed, err error) {
	if s.err != nil {
		return files, seen, s.err
	}
	var captured bytes.Buffer
	recorder := capture.NewWriter(&captured, s.date)
	world, err := emulator.Boot(s.world(), emulator.Options{
		Seed:    sim.Seed(s.Uint64()),
		Prepare: func(w *emulator.World) error { return sniff(w, s.phone.Name, recorder) },
	})
	if err != nil {
		return files, seen, err
	}
	defer func() { err = errors.Join(err, world.Close()) }()

	t := &take{world: world, phone: world.Phones()[0]}
	err = t.playEvents(s)
	if err != nil {
		return files, seen, err
	}
	report, err := shell.Run(t.phone, "bugreport")
	err = errors.Join(err, recorder.Flush())
	files = evidence.Files{
		Complaint: s.ticket(t.noticed).Format(), Report: withoutCoaching(report), Capture: captured.Bytes(),
	}
	return files, t.noticed, err
}

// Our logs help their reader more than a user's phone would: the supplicant explains what the real one says only while
// it is being debugged, and some lines suggest a remedy.
const (
	explanations = `(?m)^.* wpa_supplicant: wlan0: (Skipping |EAP: Authentication fails|EAPOL: no EAP request).*\n`
	remedies     = `; grant that|; switch it on`
)

func withoutCoaching(report string) []byte {
	return regexp.MustCompile(explanations+"|"+remedies).ReplaceAll([]byte(report), nil)
}

// sniff records the air as it is at the phone. A world's own capture would also show the routers' insides.
func sniff(w *emulator.World, phone string, recorder *capture.Writer) error {
	radio, err := w.Radio(phone)
	if err != nil {
		return err
	}
	w.Air().Tap(func(t air.Transmission) {
		recorder.Frame(t.Time, sniffer.Header(t, t.SignalAt(radio)), t.Bytes)
	})
	return nil
}

func (t *take) playEvents(s *scene) error {
	for when := s.end; when > s.arrival; when -= time.Second {
		s.at(when, (*take).glance)
	}
	slices.SortStableFunc(s.events, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	for _, e := range s.events {
		t.world.Sleep(max(e.at-t.world.Now(), 0))
		err := e.happen(t)
		if err != nil {
			return err
		}
	}
	return t.collect()
}

// collect ends the commands, and sees how they went.
func (t *take) collect() error {
	for _, c := range t.commands {
		status, ended := c.Wait(0)
		c.Kill()
		switch succeeded := ended && status == shell.OK; {
		case !succeeded && c.by == byUser:
			return fmt.Errorf("a command has failed: %s", c.output)
		case !succeeded && c.by == byTheApp:
			t.noticed.failedScans++
		}
	}
	return nil
}
