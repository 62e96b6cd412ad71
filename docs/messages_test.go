package docs

import (
	"go/ast"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var messageName = regexp.MustCompile(`^[A-Z]+(_[A-Z]+)+$`)

// messageNames returns the state machines' commands, and the names that they give the supplicant's events.
func messageNames(t *testing.T) (names []string) {
	pkg := readPackage(t, "statemachine")
	for _, constant := range pkg.order {
		if strings.HasPrefix(constant, "cmd") {
			names = append(names, pkg.text(pkg.values[constant], nil))
		}
	}
	for n := range ast.Preorder(pkg.funcs["event.What"]) {
		if literal, ok := n.(*ast.BasicLit); ok && pkg.text(literal, nil) != "" {
			names = append(names, pkg.text(literal, nil))
		}
	}
	return names
}

func TestReferenceSaysWhereEachMessageComesFrom(t *testing.T) {
	page, err := os.ReadFile("reference.md")
	require.NoError(t, err)
	_, section, _ := strings.Cut(string(page), "\n## State-machine messages\n")
	section, _, _ = strings.Cut(section, "\n## ")
	var listed []string
	for word := range strings.SplitSeq(section, "`") {
		if messageName.MatchString(word) {
			listed = append(listed, word)
		}
	}
	require.NotEmpty(t, listed)
	assert.ElementsMatch(t, messageNames(t), listed, "list each message once in reference.md, under its origin")
}
