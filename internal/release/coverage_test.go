//go:build linux && !portable

package release

import (
	"encoding/json"
	"go/ast"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// checkCoverage fails a recording that has missed something which the source
// declares, so that the observers and inputs grow with the product.
func checkCoverage(t *testing.T, r release) {
	checkWorldKeys(t, r)
	checkFieldsAndRoutes(t, r)

	declared := observePoints(source(t))
	for line := range strings.Lines(readFile(t, r.path(shownSteps.file))) {
		_, name, found := strings.Cut(strings.TrimSpace(line), " --json has ")
		name = strings.TrimSuffix(name, " reply") // Binder derives these from the method's name
		assert.True(t, !found || declared[name], "observePoints cannot find where the step %q is declared", name)
	}

	recorded := readFile(t, r.path(commands.file))
	for _, match := range regexp.MustCompile(`(?m)^ctl [\w-]+( [\w-]+)?$`).FindAllString(recorded, -1) {
		used := regexp.MustCompile(`(?m)^` + match + `\b.*: it is a `).MatchString(recorded)
		assert.True(t, used, "add an example of %s to inputs/ctl.txt", match)
	}
}

// unpromised are the files whose JSON no user reads: the data inside a page,
// and the keywords of JSON Schema.
var unpromised = []string{"emulator/viewer/viewer.go", "emulator/worldfile/schema.go"}

var (
	jsonTag      = regexp.MustCompile(`json:"(\w+)`)
	routePattern = regexp.MustCompile(`^"((?:GET|POST|PUT|PATCH|DELETE) /[\w/]*)`)
)

func checkFieldsAndRoutes(t *testing.T, r release) {
	recorded := ""
	for _, p := range []promise{formats, routes, deviceFolder} {
		recorded += readFile(t, r.path(p.file))
	}
	sent := readFile(t, "routes_test.go")
	for _, pkg := range source(t) {
		for _, file := range pkg.Syntax {
			path := pkg.Fset.Position(file.Pos()).Filename
			if slices.ContainsFunc(unpromised, func(name string) bool { return strings.HasSuffix(path, name) }) {
				continue
			}
			for node := range ast.Preorder(file) {
				literal, ok := node.(*ast.BasicLit)
				if !ok {
					continue
				}
				if tag := jsonTag.FindStringSubmatch(literal.Value); tag != nil {
					seen := strings.Contains(recorded, "."+tag[1]+" is ") || strings.Contains(sent, `"`+tag[1])
					assert.True(t, seen, "no observer meets the field %q of %s", tag[1], path)
				}
				if route := routePattern.FindStringSubmatch(literal.Value); route != nil {
					seen := strings.Contains(recorded, route[1]+" answers")
					assert.True(t, seen, "observeRoutes does not visit %s", route[1])
				}
			}
		}
	}
}

// schema is what is needed here of the world files' JSON Schema.
type schema struct {
	Title      string
	Properties map[string]schema
	Items      *schema
	OneOf      []schema
}

// keys adds each key that the schema allows, under the title of its mapping.
func (s schema) keys(all facts) {
	for key, value := range s.Properties {
		all.add("%s: %s", s.Title, key)
		value.keys(all)
	}
	if s.Items != nil {
		s.Items.keys(all)
	}
	for _, choice := range s.OneOf {
		choice.keys(all)
	}
}

// used adds the keys that a value has.
func (s schema) used(value any, all facts) {
	switch value := value.(type) {
	case []any:
		for _, element := range value {
			if s.Items != nil {
				s.Items.used(element, all)
			}
		}
	case map[string]any:
		for _, step := range s.OneOf {
			// A step's title is its first key, with the value if that chooses the kind.
			key, kind, _ := strings.Cut(step.Title, ": ")
			if value[key] != nil && (kind == "" || value[key] == kind) {
				s = step
			}
		}
		for key, member := range value {
			all.add("%s: %s", s.Title, key)
			s.Properties[key].used(member, all)
		}
	}
}

func checkWorldKeys(t *testing.T, r release) {
	var top schema
	require.NoError(t, json.Unmarshal([]byte(readFile(t, filepath.Join("../../docs", "world.schema.json"))), &top))
	allowed, written := facts{}, facts{}
	top.keys(allowed)
	for _, path := range storedWorlds(t, r, "*.yaml") {
		var file any
		require.NoError(t, yaml.Unmarshal([]byte(readFile(t, path)), &file))
		top.used(file, written)
	}
	require.NotEmpty(t, allowed)
	assert.Empty(t, allowed.without(written), "add these keys to the world files among the inputs")
}
