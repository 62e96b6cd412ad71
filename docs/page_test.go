package docs

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"

	"github.com/wifistack/wifistack/internal/testenv"
)

// page is a parsed Markdown file.
type page struct {
	// path is relative to the checkout.
	path   string
	source []byte
	tree   ast.Node
}

func parsePage(path string, source []byte) page {
	parser := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser()
	return page{path: path, source: source, tree: parser.Parse(text.NewReader(source))}
}

// files lists the checkout's files that end in suffix.
func files(t *testing.T, suffix string) (paths []string) {
	t.Helper()
	require.NoError(t, fs.WalkDir(os.DirFS(testenv.Root(t)), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == ".git" || entry.Name() == "testdata"):
			return fs.SkipDir
		case strings.HasSuffix(path, suffix):
			paths = append(paths, path)
		}
		return nil
	}))
	return paths
}

func pages(t *testing.T) (all []page) {
	t.Helper()
	for _, path := range files(t, ".md") {
		source, err := os.ReadFile(filepath.Join(testenv.Root(t), path))
		require.NoError(t, err)
		all = append(all, parsePage(path, source))
	}
	return all
}

func (p page) visit(f func(ast.Node)) {
	_ = ast.Walk(p.tree, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			f(n)
		}
		return ast.WalkContinue, nil
	})
}

// block is a code block, with what the comment before it says.
type block struct {
	where, language, text string

	skip, file, edit     string
	needs                []string
	up                   string
	eventually, mustFail bool
}

var (
	testComment = regexp.MustCompile(`(?s)^\s*<!--\s*test:(.*?)-->`)
	commandLike = regexp.MustCompile(`(?m)^\s*(\$ |(sudo|go|git|(\./)?wifistack) )`)
)

// blocks returns the blocks that the test acts on.
func (p page) blocks() (blocks []block, err error) {
	p.visit(func(n ast.Node) {
		if err != nil || n.Kind() != ast.KindFencedCodeBlock && n.Kind() != ast.KindCodeBlock || n.Lines().Len() == 0 {
			return
		}
		line := 1 + bytes.Count(p.source[:n.Lines().At(0).Start], []byte("\n"))
		b := block{where: fmt.Sprintf("%s:%d", p.path, line), text: string(n.Lines().Value(p.source))}
		if fenced, ok := n.(*ast.FencedCodeBlock); ok {
			b.language = string(fenced.Language(p.source))
		}
		if comment, ok := n.PreviousSibling().(*ast.HTMLBlock); ok {
			if m := testComment.FindSubmatch(comment.Lines().Value(p.source)); m != nil {
				err = b.direct(string(m[1]))
			}
		}
		shell := b.language == "" || b.language == "sh" || b.language == "bash" || b.language == "shell"
		switch {
		case b.skip != "":
		case b.language == "console" || b.file != "" || b.edit != "":
			blocks = append(blocks, b)
		case shell && commandLike.MatchString(b.text):
			err = fmt.Errorf("%s: no test runs these commands: put them in a console block (see go doc ./docs)", b.where)
		}
	})
	return blocks, err
}

func (b *block) direct(comment string) error {
	for directive := range strings.SplitSeq(comment, ";") {
		verb, rest, _ := strings.Cut(strings.TrimSpace(directive), " ")
		switch {
		case verb == "skip" && rest != "":
			b.skip = rest
			return nil
		case verb == "needs" && rest != "":
			b.needs = strings.Fields(rest)
		case verb == "file" && filepath.IsLocal(rest):
			b.file = rest
		case verb == "edit" && filepath.IsLocal(rest):
			b.edit = rest
		case verb == "up":
			b.up = "wifistack up " + rest
		case verb == "eventually":
			b.eventually = true
		case verb == "fails":
			b.mustFail = true
		default:
			return fmt.Errorf("%s: %q is not a directive, or lacks its argument (see go doc ./docs)", b.where, directive)
		}
	}
	return nil
}

// command is a line to run, and the output that the page shows for it.
type command struct {
	line  string
	shown []string
}

func (b block) commands() (commands []command, err error) {
	continued := false
	for line := range strings.SplitSeq(strings.TrimSuffix(b.text, "\n"), "\n") {
		last := len(commands) - 1
		switch {
		case continued:
			commands[last].line += "\n" + line
		case strings.HasPrefix(line, "$ "):
			commands = append(commands, command{line: line[2:]})
		case last < 0:
			return nil, fmt.Errorf(`%s: a console block starts with "$ "`, b.where)
		default:
			commands[last].shown = append(commands[last].shown, line)
			continue
		}
		continued = strings.HasSuffix(line, `\`) || strings.HasSuffix(line, "|")
	}
	return commands, nil
}
