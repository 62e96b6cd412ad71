//go:build linux && !portable

package release

import (
	"fmt"
	"go/constant"
	"go/format"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/txtar"
)

// formatAPI writes an API as Go declarations without bodies, a section for each
// package. apidiff's own format is binary, is tied to a version of Go, and holds
// the paths of the machine that wrote it.
func formatAPI(t *testing.T, api *apidiff.Module) string {
	w := &apiWriter{sections: map[string]*section{}}
	for _, pkg := range api.Packages {
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				w.declare(object)
			}
		}
	}
	var archive txtar.Archive
	for _, path := range slices.Sorted(maps.Keys(w.sections)) {
		text, err := format.Source([]byte(w.sections[path].text()))
		require.NoError(t, err, path)
		archive.Files = append(archive.Files, txtar.File{Name: strings.TrimPrefix(path, module+"/"), Data: text})
	}
	return string(txtar.Format(&archive))
}

// section is one package's part of the text.
type section struct {
	pkg *types.Package
	// imports are by path, and declarations by name.
	imports, declarations map[string]string
}

func (s *section) text() string {
	lines := []string{"package " + s.pkg.Name()}
	for _, path := range slices.Sorted(maps.Keys(s.imports)) {
		lines = append(lines, fmt.Sprintf("import %s %q", s.imports[path], path))
	}
	for _, name := range slices.Sorted(maps.Keys(s.declarations)) {
		lines = append(lines, s.declarations[name])
	}
	return strings.Join(lines, "\n")
}

// qualify imports a package, under a longer name if two have the same.
func (s *section) qualify(pkg *types.Package) string {
	if pkg == s.pkg {
		return ""
	}
	if s.imports[pkg.Path()] == "" {
		name := pkg.Name()
		if slices.Contains(slices.Collect(maps.Values(s.imports)), name) || s.pkg.Scope().Lookup(name) != nil {
			name = path.Base(path.Dir(pkg.Path())) + "_" + name
		}
		s.imports[pkg.Path()] = name
	}
	return s.imports[pkg.Path()]
}

type apiWriter struct{ sections map[string]*section }

// declare adds an object of this module, and each type that it mentions.
func (w *apiWriter) declare(object types.Object) {
	pkg, name := object.Pkg(), object.Name()
	if pkg == nil || !strings.HasPrefix(pkg.Path(), module) {
		return
	}
	if w.sections[pkg.Path()] == nil {
		w.sections[pkg.Path()] = &section{pkg, map[string]string{}, map[string]string{}}
	}
	s := w.sections[pkg.Path()]
	if _, begun := s.declarations[name]; begun {
		return
	}
	s.declarations[name] = ""
	switch object := object.(type) {
	case *types.Const:
		s.declarations[name] = w.constant(s, object)
	case *types.Var:
		s.declarations[name] = "var " + name + " " + w.mention(s, object.Type())
	case *types.Func:
		s.declarations[name] = "func " + name + w.signature(s, object)
	case *types.TypeName:
		s.declarations[name] = w.typeDeclaration(s, object)
	}
}

func (w *apiWriter) constant(s *section, c *types.Const) string {
	value := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		value += ".0" // of a whole number, or of a fraction's denominator
	}
	if basic, ok := c.Type().(*types.Basic); ok && basic.Info()&types.IsUntyped != 0 {
		return fmt.Sprintf("const %s = %s", c.Name(), value)
	}
	return fmt.Sprintf("const %s %s = %s", c.Name(), w.mention(s, c.Type()), value)
}

func (w *apiWriter) signature(s *section, f *types.Func) string {
	text := strings.TrimPrefix(w.mention(s, f.Type()), "func")
	if f.Signature().TypeParams().Len()+f.Signature().RecvTypeParams().Len() > 0 {
		return text + " {}" // a generic function must have a body
	}
	return text
}

func (w *apiWriter) typeDeclaration(s *section, name *types.TypeName) string {
	named, isDefined := name.Type().(*types.Named)
	if !isDefined {
		return "type " + name.Name() + " = " + w.mention(s, types.Unalias(name.Type()))
	}
	var body string
	if fields, ok := named.Underlying().(*types.Struct); ok {
		body = w.structure(s, fields)
	} else {
		body = strings.Replace(w.mention(s, named.Underlying()), "interface{", "interface{\n", 1)
	}
	lines := []string{"type " + types.TypeString(named, s.qualify) + " " + body}
	for method := range named.Methods() {
		if method.Exported() || sealsAnInterface(method) {
			receiver := types.TypeString(method.Signature().Recv().Type(), s.qualify)
			lines = append(lines, fmt.Sprintf("func (%s) %s%s", receiver, method.Name(), w.signature(s, method)))
		}
	}
	slices.Sort(lines[1:])
	return strings.Join(lines, "\n")
}

// structure keeps of the unexported fields only what shows from outside: what
// they promote, and whether they can be compared.
func (w *apiWriter) structure(s *section, fields *types.Struct) string {
	var lines []string
	for field := range fields.Fields() {
		switch {
		case field.Embedded():
			lines = append(lines, w.mention(s, field.Type()))
		case field.Exported():
			lines = append(lines, field.Name()+" "+w.mention(s, field.Type()))
		}
	}
	if !types.Comparable(fields) {
		lines = append(lines, "_ [0]func()")
	}
	return "struct {\n" + strings.Join(lines, "\n") + "\n}"
}

// sealsAnInterface reports whether an exported interface of the method's package asks for it.
func sealsAnInterface(method *types.Func) bool {
	scope := method.Pkg().Scope()
	return slices.ContainsFunc(scope.Names(), func(name string) bool {
		object := scope.Lookup(name)
		found, _, _ := types.LookupFieldOrMethod(object.Type(), false, method.Pkg(), method.Name())
		return object.Exported() && types.IsInterface(object.Type()) && found != nil
	})
}

// mention returns a type's text, and declares the named types in it.
func (w *apiWriter) mention(s *section, typ types.Type) string {
	w.reach(typ)
	return types.TypeString(typ, s.qualify)
}

func (w *apiWriter) reach(typ types.Type) {
	switch typ := typ.(type) {
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		w.declare(typ.Obj())
		for argument := range typ.TypeArgs().Types() {
			w.reach(argument)
		}
	case *types.Map:
		w.reach(typ.Key())
		w.reach(typ.Elem())
	case interface{ Elem() types.Type }:
		w.reach(typ.Elem())
	case *types.Signature:
		for parameter := range typ.TypeParams().TypeParams() {
			w.reach(parameter.Constraint())
		}
		w.reach(typ.Params())
		w.reach(typ.Results())
	case *types.Tuple:
		for variable := range typ.Variables() {
			w.reach(variable.Type())
		}
	case *types.Struct:
		for field := range typ.Fields() {
			w.reach(field.Type())
		}
	case *types.Interface:
		for method := range typ.ExplicitMethods() {
			w.reach(method.Type())
		}
		for embedded := range typ.EmbeddedTypes() {
			w.reach(embedded)
		}
	}
}
