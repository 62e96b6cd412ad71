package tracefmt

import (
	"strings"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim/trace"
)

// Detail returns a step's detail, with the machine's name before a move. Android 5.1's two machines share no state,
// so theirs go without.
func Detail(e trace.Event) string {
	isMove := e.State != nil && e.Layer == trace.StateMachine // the supplicant's moves have a step of their own
	if !isMove || e.State.Machine == "WifiStateMachine" || e.State.Machine == "WifiController" {
		return e.Detail
	}
	return printable.String(e.State.Machine) + ": " + e.Detail
}

// Wrap breaks text into lines at a space or between flags, and inside a word that is longer than a line.
func Wrap(text string, columns int) (lines []string) {
	for printable.Width(text) > columns {
		end := len(printable.Prefix(text, columns))
		if space := strings.LastIndexAny(text[:end+1], " |"); space > 0 {
			end = space
		}
		lines, text = append(lines, strings.TrimRight(text[:end], " ")), strings.TrimLeft(text[end:], " ")
	}
	return append(lines, text)
}
