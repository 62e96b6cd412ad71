package docs

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// contract is a Binder interface, as a package declares it.
type contract struct {
	name, source string
	methods      []method
}

type method struct {
	code int
	name string
}

// contracts returns the package's Binder interfaces, each with its methods by code.
func (s *source) contracts() (all []contract) {
	for _, variable := range s.order {
		address, ok := s.values[variable].(*ast.UnaryExpr)
		if !ok {
			continue
		}
		literal, ok := address.X.(*ast.CompositeLit)
		if !ok || !strings.HasPrefix(types.ExprString(literal.Type), "binder.Interface[") {
			continue
		}
		set := map[string]string{}
		for _, element := range literal.Elts {
			field := element.(*ast.KeyValueExpr)
			set[types.ExprString(field.Key)] = s.text(field.Value, nil)
		}
		name := set["Descriptor"][strings.LastIndex(set["Descriptor"], ".")+1:]
		all = append(all, contract{name, set["Source"], s.methodsOf(variable)})
	}
	return all
}

func (s *source) methodsOf(variable string) (methods []method) {
	for _, name := range s.order {
		for n := range ast.Preorder(s.values[name]) {
			call, ok := n.(*ast.CallExpr)
			if !ok || types.ExprString(call.Fun) != variable+".Method" {
				continue
			}
			number := cmp.Or(s.values[types.ExprString(call.Args[0])], call.Args[0])
			code, _ := strconv.Atoi(types.ExprString(number))
			methods = append(methods, method{code, s.text(call.Args[1], nil)})
		}
	}
	slices.SortStableFunc(methods, func(a, b method) int { return a.code - b.code })
	return methods
}

func contractTable(contracts []contract) string {
	var table strings.Builder
	table.WriteString("\n| Binder interface | Real file | Methods |\n|---|---|---|\n")
	for _, c := range contracts {
		var names []string
		for _, m := range c.methods {
			names = append(names, "`"+m.name+"`")
		}
		fmt.Fprintf(&table, "| `%s` | %s | %s |\n", c.name, c.source, strings.Join(names, ", "))
	}
	return table.String()
}
