package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

// noteIdle says what a command has accepted and cannot act on. That is no error: one file may serve several commands.
func (f *worldFlags) noteIdle(cmd *cobra.Command, desc worldfile.World) {
	if f.android != "" && len(desc.Devices) == 0 {
		complain(cmd, errors.New("--android has no effect: the world has no phones"))
	}
	if hasOwnDate(desc) {
		complain(cmd, fmt.Errorf("%s: date has no effect: %s runs on this machine's clock", desc.Path, cmd.Name()))
	}
}

// hasOwnDate tells a file's date from the default that its certificates give.
func hasOwnDate(desc worldfile.World) bool {
	date := desc.Date
	if date.IsZero() {
		return false
	}
	desc.Date = time.Time{}
	usual, err := desc.Complete()
	return err != nil || !usual.Date.Equal(date)
}

func (f *upFlags) noteIdle(cmd *cobra.Command, desc worldfile.World) {
	f.worldFlags.noteIdle(cmd, desc)
	if len(desc.Steps) > 0 {
		complain(cmd, fmt.Errorf("%s: up does not play steps; run and exec do", desc.Path))
	}
}

func (f *execFlags) noteIdle(cmd *cobra.Command, desc worldfile.World) {
	f.worldFlags.noteIdle(cmd, desc)
	if f.showSecrets && !f.trace && !f.wire && f.html == "" && !cmd.Flags().Changed("http") {
		complain(cmd, errors.New("--show-secrets has no effect without --trace, --wire, --html or --http"))
	}
	if f.p2pDevice && f.radios == 0 {
		complain(cmd, errors.New("--p2p-device has no effect with --radios 0: a new radio has to ask for it"))
	}
}
