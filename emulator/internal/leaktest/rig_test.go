package leaktest

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/kernel/hwsim"
)

// limit is virtual time, so a generous one costs nothing.
const limit = 5 * time.Minute

// rig is a world in which something is done round after round.
type rig struct {
	*emulator.World
	t       *testing.T
	round   int
	android worldfile.Android
	hwsim   *hwsim.Driver // nil until there is a bench
}

func boot(t *testing.T, text string, android worldfile.Android) *rig {
	t.Helper()
	desc, err := worldfile.Parse("world.yaml", []byte("version: 1\n"+text))
	require.NoError(t, err)
	for i := range desc.Devices {
		desc.Devices[i].Android, desc.Devices[i].Charger = android, true
	}
	r := &rig{t: t, android: android}
	r.World, err = emulator.Boot(desc, emulator.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, r.Close()) })
	return r
}

func (r *rig) must(err error) {
	r.t.Helper()
	require.NoError(r.t, err, "in round %d", r.round)
}

func (r *rig) phone() *emulator.Phone { return r.Phones()[0] }

// script returns a round of lines that semicolons part. A line is the words of `wifistack ctl`, a command of the first
// phone after "$" or of the last after "%", a time to wait, "joined" with or without a router, or "forget" for the
// saved network. Each # becomes the round's number, which after a colon is the last two bytes of an address.
func script(lines string) func(*rig) {
	return func(r *rig) {
		number := fmt.Sprintf("%02x:%02x", r.round>>8, r.round&0xff)
		text := strings.NewReplacer(":#", ":"+number, "#", fmt.Sprintf("%04d", r.round)).Replace(lines)
		for line := range strings.SplitSeq(text, ";") {
			require.NoError(r.t, r.do(strings.TrimSpace(line)), "%s, in round %d", line, r.round)
		}
	}
}

func (r *rig) do(line string) error {
	if pause, err := time.ParseDuration(line); err == nil {
		r.Sleep(pause)
		return nil
	}
	var err error
	switch first, rest, _ := strings.Cut(line, " "); first {
	case "$":
		_, err = shell.Run(r.phone(), rest)
	case "%":
		_, err = shell.Run(r.Phones()[len(r.Phones())-1], rest)
	case "joined":
		joined := worldfile.ExpectConnected{AccessPoint: rest}
		joined.Within = limit
		err = scenario.Play(r.t.Context(), r.World, []worldfile.Step{{Action: joined}}, io.Discard)
	case "forget":
		list, listErr := r.phone().Wifi().ConfiguredNetworks()
		r.must(listErr)
		err = r.phone().Wifi().Forget(list[0].ID)
	default:
		err = r.ctl(line)
	}
	return err
}

func (r *rig) ctl(line string) error {
	control, err := worldfile.ParseControl(strings.Fields(line))
	if err != nil {
		return err
	}
	return r.Apply(control, io.Discard)
}
