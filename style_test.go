package wifistack_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// header returns the statement before the condition of an if or a switch, or nil.
func header(n ast.Node) ast.Stmt {
	switch n := n.(type) {
	case *ast.IfStmt:
		return n.Init
	case *ast.SwitchStmt:
		return n.Init
	}
	return nil
}

// The source is course material. A header may name a value for its own branches, and do nothing else.
func TestNoHeaderHidesAnEffect(t *testing.T) {
	checked := 0
	require.NoError(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		require.NoError(t, err)
		for n := range ast.Preorder(file) {
			if statement := header(n); statement != nil {
				checked++
				assignment, ok := statement.(*ast.AssignStmt)
				declares := ok && assignment.Tok == token.DEFINE
				assert.True(t, declares, "%s: give this statement a line of its own", files.Position(statement.Pos()))
			}
		}
		return nil
	}))
	assert.Positive(t, checked)
}
