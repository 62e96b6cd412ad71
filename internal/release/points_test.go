//go:build linux && !portable

package release

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/types/typeutil"
)

var declaredSteps = promise{"steps-declared.txt", "Declare a trace.Point or a Binder method of that name again. " +
	"A Name is found if it is made of constants, in the literal or passed to the function that holds the literal."}

func TestNoDeclaredStepIsLost(t *testing.T) {
	t.Parallel()
	declaredSteps.keep(t, observePoints(source(t)))
}

func TestTheDeclaredStepGuardCanFail(t *testing.T) {
	t.Parallel()
	needSource(t)
	for pkg, c := range map[string]struct{ literal, lost string }{
		"sim/air":               {`"Probe Request"`, "Probe Request"},
		"binder/servicemanager": {`"listServices"`, "IServiceManager.listServices"},
	} {
		whole, err := load("./"+pkg, nil)
		require.NoError(t, err)
		overlay := map[string][]byte{}
		for _, path := range whole[0].GoFiles {
			overlay[path] = []byte(strings.ReplaceAll(readFile(t, path), c.literal, `"renamed"`))
		}
		broken, err := load("./"+pkg, overlay)
		require.NoError(t, err)
		assert.Equal(t, []string{c.lost}, observePoints(whole).without(observePoints(broken)))
		declaredSteps.assertLost(t, declaredSteps.check(t, firstRelease, observePoints(broken)), c.lost)
	}
}

// observePoints returns the names of the steps that the source declares. They
// are unexported values, and no run passes them all.
func observePoints(all []*packages.Package) facts {
	f := &nameFinder{values: map[types.Object][]expression{}}
	for _, pkg := range all {
		for _, file := range pkg.Syntax {
			for node := range ast.Preorder(file) {
				f.visit(pkg.TypesInfo, node)
			}
		}
	}
	names := facts{}
	for _, point := range f.points {
		for _, name := range f.texts(point.field("Name"), 0) {
			names[name] = true
		}
	}
	for _, method := range f.methods {
		for _, name := range f.methodNames(method) {
			names[name] = true
		}
	}
	return names
}

// expression is a piece of code, with the types of its package.
type expression struct {
	info *types.Info
	code ast.Expr
}

func (e expression) part(code ast.Expr) expression { return expression{e.info, code} }

// field returns what a struct literal gives a field. Its code is nil if that is nothing.
func (e expression) field(name string) expression {
	if pointer, ok := e.code.(*ast.UnaryExpr); ok {
		return e.part(pointer.X).field(name)
	}
	if literal, ok := e.code.(*ast.CompositeLit); ok {
		for _, element := range literal.Elts {
			if pair, ok := element.(*ast.KeyValueExpr); ok && types.ExprString(pair.Key) == name {
				return e.part(pair.Value)
			}
		}
	}
	return e.part(nil)
}

type nameFinder struct {
	// points are literals of trace.Point, and methods are calls of binder's Interface.Method.
	points, methods []expression
	// values holds what each variable is declared with, and what each parameter is passed.
	values map[types.Object][]expression
}

func (f *nameFinder) visit(info *types.Info, node ast.Node) {
	assign := func(to types.Object, value ast.Expr) { f.values[to] = append(f.values[to], expression{info, value}) }
	switch node := node.(type) {
	case *ast.CompositeLit:
		if strings.TrimPrefix(info.TypeOf(node).String(), "*") == module+"/sim/trace.Point" {
			f.points = append(f.points, expression{info, node})
		}
	case *ast.ValueSpec:
		for i, value := range node.Values {
			assign(info.Defs[node.Names[i]], value)
		}
	case *ast.CallExpr:
		callee := typeutil.StaticCallee(info, node)
		if callee == nil {
			return
		}
		if callee.FullName() == "(*"+module+"/binder.Interface[S]).Method" {
			f.methods = append(f.methods, expression{info, node})
			return
		}
		parameters := callee.Signature().Params()
		for i := range min(len(node.Args), parameters.Len()) {
			assign(parameters.At(i), node.Args[i])
		}
	}
}

// methodNames names a Binder method's step as Interface.Method does: IWifiManager.startScan.
func (f *nameFinder) methodNames(e expression) (names []string) {
	call := e.code.(*ast.CallExpr)
	receiver, _ := call.Fun.(*ast.SelectorExpr).X.(*ast.Ident)
	for _, contract := range f.values[e.info.Uses[receiver]] {
		for _, descriptor := range f.texts(contract.field("Descriptor"), 0) {
			for _, method := range f.texts(e.part(call.Args[1]), 0) {
				names = append(names, descriptor[strings.LastIndex(descriptor, ".")+1:]+"."+method)
			}
		}
	}
	return names
}

// texts returns the strings that an expression can be, as far as constants tell.
func (f *nameFinder) texts(e expression, depth int) (all []string) {
	const deepest = 8 // ends the search in a function that calls itself
	if e.code == nil || depth > deepest {
		return nil
	}
	if value := e.info.Types[e.code].Value; value != nil && value.Kind() == constant.String {
		return []string{constant.StringVal(value)}
	}
	if variable, ok := e.code.(*ast.Ident); ok {
		for _, value := range f.values[e.info.Uses[variable]] {
			all = append(all, f.texts(value, depth+1)...)
		}
	}
	if sum, ok := e.code.(*ast.BinaryExpr); ok && sum.Op == token.ADD {
		for _, left := range f.texts(e.part(sum.X), depth+1) {
			for _, right := range f.texts(e.part(sum.Y), depth+1) {
				all = append(all, left+right)
			}
		}
	}
	return all
}
