package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

// Source is a world as the visitor has it.
type Source struct {
	Text string `json:"text"`
	// Android, if set, is every phone's release, as with --android.
	Android worldfile.Android `json:"android"`
}

// Problem is a mistake in a world file. Line is 0 if it is in none.
type Problem struct {
	Line    int    `json:"line"`
	Message string `json:"message"`
}

// Verdict is what a check finds.
type Verdict struct {
	Problem *Problem `json:"problem"`
	// Releases are those that the file gives its phones.
	Releases []worldfile.Android `json:"releases"`
	Phones   int                 `json:"phones"`
	Routers  int                 `json:"routers"`
	Steps    int                 `json:"steps"`
}

var errNoFiles = errors.New("the playground has no files; it captures all the time, and Capture downloads that")

// namesFiles reports whether an action works on files of the user's.
func namesFiles(action worldfile.Action) bool {
	switch action.(type) {
	case worldfile.StartCapture, worldfile.StopCapture, worldfile.WriteCertificates:
		return true
	}
	return false
}

// describe returns the world, or a [*worldfile.Error].
func (s Source) describe() (worldfile.World, error) {
	const name = "world.yaml"
	desc, err := worldfile.Parse(name, []byte(s.Text))
	if err != nil {
		return desc, err
	}
	for _, step := range desc.Steps {
		if namesFiles(step.Action) {
			return desc, &worldfile.Error{File: name, Line: step.Line, Problem: errNoFiles.Error()}
		}
	}
	if s.Android == "" {
		return desc, nil
	}
	if !slices.Contains([]worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15}, s.Android) {
		return desc, &worldfile.Error{Problem: fmt.Sprintf("there is no Android %q; expected 5.1, 13 or 15", s.Android)}
	}
	for i := range desc.Devices {
		desc.Devices[i].Android = s.Android
	}
	return desc, nil
}

func check(s Source) (Verdict, error) {
	desc, err := Source{Text: s.Text}.describe()
	if mistake, ok := errors.AsType[*worldfile.Error](err); ok {
		return Verdict{Problem: problemOf(mistake)}, nil
	}
	verdict := Verdict{Phones: len(desc.Devices), Routers: len(desc.AccessPoints), Steps: len(desc.Steps)}
	for _, device := range desc.Devices {
		if !slices.Contains(verdict.Releases, device.Android) {
			verdict.Releases = append(verdict.Releases, device.Android)
		}
	}
	return verdict, err
}

// problemOf leaves out the place, which the editor shows.
func problemOf(mistake *worldfile.Error) *Problem {
	lastKey := mistake.Key[strings.LastIndexByte(mistake.Key, '.')+1:]
	bare := worldfile.Error{Key: lastKey, Problem: mistake.Problem}
	return &Problem{Line: mistake.Line, Message: bare.Error()}
}
