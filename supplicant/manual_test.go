package supplicant_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/internal/support"
)

// manualSection returns the words in backquotes in the first column of a section's table.
func manualSection(t *testing.T, heading string) (words []string) {
	_, section, found := strings.Cut(readFile(t, "../docs/supplicant.md"), "\n## "+heading+"\n")
	require.True(t, found, heading)
	section, _, _ = strings.Cut(section, "\n## ")
	for _, row := range regexp.MustCompile(`(?m)^\|[^|]*`).FindAllString(section, -1) {
		for _, match := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(row, -1) {
			words = append(words, match[1])
		}
	}
	return words
}

func TestManualListsTheEffectiveSettings(t *testing.T) {
	works := []support.Class{support.Effective, support.Partial}
	assert.ElementsMatch(t, namesOf(support.Global, works...), manualSection(t, "Global settings"))
	assert.ElementsMatch(t, namesOf(support.Network, works...), manualSection(t, "Network settings"))
}

func TestManualListsTheCommands(t *testing.T) {
	// A word in capitals in the dispatchers is a command, if the daemon knows it on either socket.
	words := []string{"ATTACH", "DETACH", "LEVEL"}
	for _, name := range []string{"control.go", "control_global.go"} {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		require.NoError(t, err)
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && regexp.MustCompile(`^"[A-Z_-]+"$`).MatchString(literal.Value) {
				word, _ := strconv.Unquote(literal.Value)
				words = append(words, word)
			}
		}
	}
	slices.Sort(words)
	known := slices.DeleteFunc(slices.Compact(words), func(word string) bool {
		r := start(t, "")
		r.client = r.dial(globalSocket)
		for _, form := range []string{"%s", "%s 0", "IFNAME=wlan0 %s", "IFNAME=wlan0 %s 0"} {
			if r.ask(form, word) != ctrl.Unknown {
				return false
			}
		}
		return true
	})
	assert.ElementsMatch(t, known, manualSection(t, "Commands"))
}
