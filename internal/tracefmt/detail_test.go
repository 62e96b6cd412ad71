package tracefmt

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestAWrappedDetailLosesNothingAndKeepsToTheLine(t *testing.T) {
	for _, name := range []string{"short", strings.Repeat("n", nameWidth+3), strings.Repeat("n", 70)} {
		for _, detail := range []string{"", "one", strings.Repeat("a reason ", 20), strings.Repeat("網", 50)} {
			var out strings.Builder
			step := trace.Event{Point: &trace.Point{Layer: trace.Service, Dir: trace.Down, Name: name}, Detail: detail}
			require.NoError(t, Terminal{Out: &out, Wrap: true}.Event(step))
			_, shown, _ := strings.Cut(out.String(), name)
			assert.Equal(t, strings.ReplaceAll(detail, " ", ""), strings.Join(strings.Fields(shown), ""))
			for line := range strings.SplitSeq(out.String(), "\n") {
				assert.LessOrEqual(t, printable.Width(line), lineWidth, line)
				assert.False(t, strings.HasSuffix(line, " "), line)
			}
		}
	}
}

func TestAMoveNamesItsMachineWhereThatIsNeeded(t *testing.T) {
	move := func(machine string) trace.Event {
		point := &trace.Point{Layer: trace.StateMachine}
		return trace.Event{Point: point, Detail: "A → B", State: &trace.StateChange{Machine: machine}}
	}
	assert.Equal(t, "IpClient: A → B", Detail(move("IpClient")))
	assert.Equal(t, "A → B", Detail(move("WifiStateMachine")))
	daemon := move("wpa_supplicant")
	daemon.Layer = trace.Supplicant
	assert.Equal(t, "A → B", Detail(daemon))
}
