package docs

import (
	"flag"
	"fmt"
	"go/doc/comment"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the generated part of reference.md")

// layerFolders hold the packages that model something, from the top of the stack down.
var layerFolders = []string{
	"manager", "binder", "service", "statemachine", "native", "internal/netclient", "hal", "supplicant", "kernel",
	"driver", "sim/air", "emulator",
}

// packageComments returns the comments of the packages under layerFolders, but not of their fakes,
// nor of internals and parts of the emulator that take no step.
func packageComments(t *testing.T) (order []string, comments map[string]string) {
	comments = map[string]string{}
	sources := files(t, ".go")
	for _, folder := range layerFolders {
		first := len(order)
		for _, source := range sources {
			pkg := path.Dir(source)
			isTest := strings.HasSuffix(pkg, "test") || strings.HasSuffix(source, "_test.go")
			isSupport := strings.Contains(pkg, "/internal/") || folder == "emulator"
			isSilent := isSupport && !slices.Contains(sources, pkg+"/tracepoints.go")
			if !strings.HasPrefix(source, folder+"/") || isTest || isSilent {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(testenv.Root(t), source), nil, parser.PackageClauseOnly|parser.ParseComments)
			require.NoError(t, err)
			if file.Doc != nil {
				order, comments[pkg] = append(order, pkg), file.Doc.Text()
			}
		}
		slices.Sort(order[first:])
	}
	return order, comments
}

var (
	aboutTheModel = regexp.MustCompile(`\bmodels\b|[Dd]epart|Unlike|It\sstands\sfor|plays\sthe\spart|threads\sare\sthose`)
	docLink       = regexp.MustCompile(`\[(\w[\w.]*)\]`)
)

// modelAndDepartures cuts a package comment down to its opening and to what it says about the real thing.
func modelAndDepartures(text string) (markdown string, found bool) {
	doc := new(comment.Parser).Parse(docLink.ReplaceAllString(text, "$1"))
	var kept []comment.Block
	keep := false
	for i, b := range doc.Content {
		switch b.(type) {
		case *comment.Heading:
			keep = false
		case *comment.Paragraph: // a list or a listing shares the fate of the paragraph before it
			about := aboutTheModel.Match(new(comment.Printer).Comment(&comment.Doc{Content: []comment.Block{b}}))
			keep, found = i == 0 || about, found || about
		}
		if keep {
			kept = append(kept, b)
		}
	}
	return string(new(comment.Printer).Markdown(&comment.Doc{Content: kept})), found
}

func functionTable(pkg string, rows []mapping) string {
	var table strings.Builder
	table.WriteString("\n| Real name | Real file | Ours |\n|---|---|---|\n")
	for _, row := range rows {
		var ours []string
		for _, u := range row.users {
			ours = append(ours, fmt.Sprintf("[`%s`](../%s/%s)", u.name, pkg, u.file))
		}
		name := "`" + row.name + "`"
		if row.minor {
			name += " †"
		}
		fmt.Fprintf(&table, "| %s | %s | %s |\n", name, row.source, strings.Join(ours, ", "))
	}
	return table.String()
}

func TestReferenceIsInStep(t *testing.T) {
	order, comments := packageComments(t)
	var contents, sections strings.Builder
	for i, pkg := range order {
		gap := " · "
		if top, _, _ := strings.Cut(pkg, "/"); i == 0 || !strings.HasPrefix(order[i-1], top) {
			gap = "\n- "
		}
		fmt.Fprintf(&contents, "%s[%s](#%s)", gap, pkg, strings.ReplaceAll(pkg, "/", ""))
		text, found := modelAndDepartures(comments[pkg])
		assert.True(t, found || strings.HasPrefix(pkg, "binder/aidl/"), "the comment of package %s does not say what it models", pkg)
		fmt.Fprintf(&sections, "\n### %s\n\n%s", pkg, text)
		code := readPackage(t, pkg)
		if rows := code.mappings(t); len(rows) > 0 {
			sections.WriteString(functionTable(pkg, rows))
		}
		if contracts := code.contracts(); len(contracts) > 0 {
			sections.WriteString(contractTable(contracts))
		}
		sections.WriteString(machineTable(t, pkg))
	}

	const mark = "<!-- generated from here on: go test ./docs -run Reference -update -->\n"
	page, err := os.ReadFile("reference.md")
	require.NoError(t, err)
	head, tail, _ := strings.Cut(string(page), mark)
	want := contents.String() + "\n" + sections.String()
	if *update {
		require.NoError(t, os.WriteFile("reference.md", []byte(head+mark+want), 0o600))
		return
	}
	assert.Equal(t, want, tail, "run: go test ./docs -run Reference -update")
}
