package main_test

import (
	"fmt"
	"io"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// Where the kill strikes is left to chance here. Package storetest tries every place.
func TestAKillAmidCommandsLosesNoNetworkThatWasReportedAsSaved(t *testing.T) {
	const rounds, queued = 4, 200
	for _, android := range []string{"5.1", "15"} {
		t.Run(android, func(t *testing.T) {
			t.Parallel()
			dir := shortDir(t)
			var saved []string
			for round := range rounds + 1 {
				w := up(t, dir, "--android", android)
				require.Subset(t, strings.Fields(w.shell("cmd wifi list-networks")), saved)
				if round == rounds {
					return
				}
				// The answer to getprop shows that the command before it has ended.
				var commands strings.Builder
				for i := range queued {
					fmt.Fprintf(&commands, "cmd wifi add-network net%d-%d wpa2 pass-%08d\n", round, i, i)
					fmt.Fprintln(&commands, "getprop no.such.property done")
				}
				shell := talk(t, command(t, binary, "shell", "--dir", dir))
				go func() { _, _ = io.WriteString(shell.stdin, commands.String()) }()
				for i := range 1 + 11*round { // Android 15 starts a journal at 32 networks
					shell.await("done")
					saved = append(saved, fmt.Sprintf("net%d-%d", round, i))
				}
				w.stop(syscall.SIGKILL)
				shell.stop(syscall.SIGKILL)
			}
		})
	}
}
