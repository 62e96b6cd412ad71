package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/wifistack/wifistack/emulator/remote"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

const controlIntro = `Change the world that wifistack up or exec is running.

Under exec, a radio goes by its interface, such as wlan0. It can be named in move,
walk, link, deauth, steer and radar, and in the faults nl80211, drop, delay, corrupt
and driver-hang. The verbs:

`

func newControlCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "ctl VERB...",
		Short: "Change a running world: move things, switch them, inject faults",
		Example: `  wifistack ctl list
  wifistack ctl move phone 40,0
  wifistack ctl disable home
  wifistack ctl link wlan0 home signal=-77`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, words []string) error {
			// A mistake in the words needs no running world to be found.
			if _, err := worldfile.ParseControl(words); err != nil {
				return err
			}
			ctx, stop := interruptible(cmd)
			defer stop()
			status, err := callWorld(cmd, dir, func(c remote.Client) (shell.Status, error) {
				return c.Control(ctx, words)
			})
			if errors.Is(err, context.Canceled) {
				return exitStatus(interrupted)
			}
			return asResult(status, err)
		},
	}
	// The list of verbs takes a millisecond to make, which no other command should pay.
	cmd.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		cmd.Long = controlIntro + worldfile.ControlUsage()
		cmd.Parent().HelpFunc()(cmd, args)
	})
	// Negative coordinates and signals are not flags.
	cmd.Flags().SetInterspersed(false)
	dirFlag(cmd, &dir)
	return cmd
}
