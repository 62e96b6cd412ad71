package site

import (
	"cmp"
	_ "embed"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

// Example is a world file that the visitor can pick.
type Example struct {
	// Name is what a link calls it.
	Name  string `json:"name"`
	Group string `json:"group"`
	About string `json:"about"`
	Text  string `json:"text"`
}

//go:embed home.yaml
var home string

const builtinNote = "# The world that wifistack has when it is given no file. Its phone knows no network yet.\n"

// Examples returns the playground's own worlds, and then the files of the folder of scenarios.
func Examples(scenarios fs.FS) ([]Example, error) {
	var found []Example
	err := fs.WalkDir(scenarios, ".", func(file string, _ fs.DirEntry, err error) error {
		name, isWorld := strings.CutSuffix(file, ".yaml")
		if err != nil || !isWorld {
			return err
		}
		text, err := fs.ReadFile(scenarios, file)
		found = append(found, newExample(name, path.Join("scenarios", path.Dir(file)), string(text)))
		return err
	})
	slices.SortStableFunc(found, func(a, b Example) int { return cmp.Compare(a.Group, b.Group) })
	own := []Example{
		newExample("home", "to explore", home),
		newExample("builtin", "to explore", builtinNote+string(worldfile.Builtin().Format())),
	}
	return append(own, found...), err
}

// newExample takes the comment with which a file begins for what it is about.
func newExample(name, group, text string) Example {
	text = strings.ReplaceAll(text, "\r\n", "\n") // as a checkout may have
	var about []string
	for line := range strings.Lines(text) {
		comment, ok := strings.CutPrefix(line, "#")
		if !ok {
			break
		}
		about = append(about, strings.TrimSpace(comment))
	}
	return Example{Name: name, Group: group, About: strings.Join(about, " "), Text: text}
}
