package tracefmt

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/dissect"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim/trace"
)

// The columns of the terminal trace.
const (
	lineWidth  = 100
	timeWidth  = 6
	layerWidth = 16
	nameWidth  = 34
	// marginWidth is all before the name: the time, the layer and the arrow.
	marginWidth = timeWidth + layerWidth + 4
)

// Terminal writes a trace for people to read.
type Terminal struct {
	Out io.Writer
	// Device is the one whose story is told. Steps on others carry their device's name.
	Device string
	// Start is the moment that shows as 0.
	Start time.Duration
	// Colour allows ANSI escapes.
	Colour bool
	// Wire adds the decoded bytes under each step that crossed a boundary.
	Wire bool
	// Wrap continues a detail on further lines, in its column, where it would be cut.
	Wrap bool
}

// look is how a layer appears: how deep in the staircase, and in which colour.
type look struct {
	depth  int
	colour string
}

// Layers in one process, or in the kernel, share a colour.
const (
	app     = "32"
	system  = "34"
	daemon  = "35"
	kernel  = "33"
	medium  = "36"
	faint   = "2"
	boldest = "1"
)

var looks = map[trace.Layer]look{
	trace.Manager: {0, app}, trace.Binder: {1, medium}, trace.Service: {2, system},
	trace.StateMachine: {3, system}, trace.Native: {4, system}, trace.HAL: {5, system},
	trace.Supplicant: {6, daemon}, trace.Wificond: {6, daemon}, trace.Netd: {5, daemon},
	trace.Hostapd: {6, daemon}, trace.Healthd: {6, daemon}, trace.Server: {6, daemon}, trace.Inet: {7, kernel},
	trace.NL80211: {7, kernel}, trace.Cfg80211: {8, kernel}, trace.Driver: {9, kernel}, trace.Air: {10, medium},
}

// prefixes drops what every action begins with.
var prefixes = strings.NewReplacer("android.net.wifi.", "", "android.intent.action.", "")

var arrows = map[trace.Direction]string{trace.Down: "↓", trace.Up: "↑", trace.Within: "·"}

// Header writes the names of the columns.
func (t Terminal) Header() error {
	return t.line(t.paint(faint, fmt.Sprintf("%*s %-*s   %-*s %s", timeWidth, "ms", layerWidth, "layer", nameWidth, "function", "what crossed")))
}

// Rows writes a summary from [Summarise]. Of the folded steps, only frames get a line.
func (t Terminal) Rows(rows []Row) error {
	for _, row := range rows {
		var err error
		switch {
		case len(row.Folded) == 0:
			err = t.Event(row.Event)
		case row.onAir:
			err = t.fold(row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Event writes one step.
func (t Terminal) Event(e trace.Event) error {
	name := e.Name
	if e.Device != t.Device {
		name = printable.Fit(e.Device, nameWidth/2) + ": " + name
	}
	name = printable.Pad(name+" ", nameWidth+1)
	detail := t.layOut(Detail(e), lineWidth-marginWidth-printable.Width(name))
	if e.Device == t.Device {
		name = t.paint(boldest, name)
	}
	if err := t.line(t.margin(e, arrows[e.Dir]) + name + detail); err != nil || !t.Wire || e.Wire == nil {
		return err
	}
	return t.fields(dissect.Wire(*e.Wire), marginWidth)
}

// layOut fits a detail behind a name that leaves it some room.
func (t Terminal) layOut(detail string, room int) string {
	const indent = marginWidth + nameWidth + 1
	short := prefixes.Replace(strings.TrimSpace(detail))
	switch {
	case t.Wire:
		return detail
	case !t.Wrap || short == "" || printable.Width(short) <= room:
		return printable.Fit(short, room)
	}
	lines := Wrap(short, lineWidth-indent)
	if room < lineWidth-indent { // the name reaches into the column
		lines = slices.Insert(lines, 0, "")
	}
	return strings.Join(lines, "\n"+strings.Repeat(" ", indent))
}

func (t Terminal) fold(row Row) error {
	return t.line(t.margin(row.Event, "⋮") + t.paint(faint, printable.Fit(row.Note(), lineWidth-marginWidth)))
}

// margin is the time, the layer on its stair, and a sign.
func (t Terminal) margin(e trace.Event, sign string) string {
	look := looks[e.Layer]
	layer := printable.Pad(strings.Repeat(" ", look.depth)+string(e.Layer), layerWidth)
	ms := fmt.Sprintf("%*.1f", timeWidth, float64(e.Time-t.Start)/float64(time.Millisecond))
	if len(ms) > timeWidth {
		ms = fmt.Sprintf("%*d", timeWidth, (e.Time - t.Start).Milliseconds())
	}
	return t.paint(faint, ms) + " " + t.paint(look.colour, layer+" "+sign) + " "
}

func (t Terminal) fields(fields []trace.Field, indent int) error {
	for _, field := range fields {
		text := field.Name
		if field.Value != "" {
			text += ": " + field.Value
		}
		text = printable.Fit(printable.String(text), max(lineWidth-indent, nameWidth))
		if err := t.line(strings.Repeat(" ", indent) + t.paint(faint, text)); err != nil {
			return err
		}
		if err := t.fields(field.Children, indent+2); err != nil {
			return err
		}
	}
	return nil
}

func (t Terminal) paint(colour, text string) string {
	if !t.Colour {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}

func (t Terminal) line(text string) error {
	if t.Colour { // only a terminal takes colour
		text = printable.Anchor(text)
	}
	_, err := fmt.Fprintln(t.Out, strings.ReplaceAll(strings.TrimRight(text, " "), " \n", "\n"))
	return err
}
