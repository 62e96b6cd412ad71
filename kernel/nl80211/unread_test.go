package nl80211_test

import (
	"fmt"
	"go/ast"
	goparser "go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// These tests read the package's source, where an attribute goes by the name of its constant.

// readers has, for each method of attrs that reads, the rules that fit it. Those with none fit any rule.
var readers = map[string][]string{
	"Has": nil, "hasAll": nil, "Bytes": nil, "halfWords": nil,
	"U8": {"u8"}, "setting": {"u8"}, "U16": {"u16"}, "U32": {"u32"}, "Freq": {"u32"}, "U64": {"u64"}, "MAC": {"mac"},
	"Text": {"Text", ""}, "Nested": {"nested"}, "Items": {"listOf"}, "Each": {"listOf"},
}

var ruleKinds = []string{"flag", "bareFlag", "u8", "u16", "u32", "u64", "mac", "Text", "nested", "listOf"}

var (
	policyName = regexp.MustCompile(`^policy$|Policy$`)
	listName   = regexp.MustCompile(`^(ignored|checked|refused)`)
)

// account is what the source says of one attribute.
type account struct {
	rules []string        // their kinds; it has one for each policy that it is in
	lists map[string]bool // ignored, checked or refused, and "read" for policy.go
	reads []read
}

type read struct{ method, file string }

type audit struct {
	accounts map[string]*account
	aliases  map[string][]string // the constants that each field of keyAttrs stands for
	faults   []string
}

func (a *audit) of(name string) *account {
	if a.accounts[name] == nil {
		a.accounts[name] = &account{lists: map[string]bool{}}
	}
	return a.accounts[name]
}

func (a *audit) fault(format string, args ...any) {
	a.faults = append(a.faults, fmt.Sprintf(format, args...))
}

// firstIdent returns the first identifier within a node that passes a test, or "".
func firstIdent(node ast.Node, passes func(string) bool) string {
	for n := range ast.Preorder(node) {
		if id, ok := n.(*ast.Ident); ok && passes(id.Name) {
			return id.Name
		}
	}
	return ""
}

func constant(node ast.Node) string {
	return firstIdent(node, func(name string) bool { return strings.HasPrefix(name, "NL80211_") })
}

// entries returns the elements of the outermost literal in a node.
func entries(value ast.Node) []ast.Expr {
	for n := range ast.Preorder(value) {
		if literal, ok := n.(*ast.CompositeLit); ok {
			return literal.Elts
		}
	}
	return nil
}

func (a *audit) declare(name string, value ast.Node) {
	list := listName.FindString(name)
	switch {
	case name == "nestedKey", name == "looseKey":
		fields := []string{"index", "data", "cipher", "sequence", "kind", "isDefault", "isDefaultMgmt", "uses"}
		for n, entry := range entries(value) {
			a.aliases["names."+fields[n]] = append(a.aliases["names."+fields[n]], constant(entry))
		}
		return
	case policyName.MatchString(name):
		list = "read"
	case list == "":
		return
	}
	for _, entry := range entries(value) {
		account := a.of(constant(entry))
		account.rules = append(
			account.rules,
			firstIdent(entry, func(id string) bool { return slices.Contains(ruleKinds, id) }),
		)
		account.lists[list] = true
	}
}

// use notes a call if it reads attributes. A builder's methods have the same names, but take a value too.
func (a *audit) use(file string, call *ast.CallExpr) {
	method, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || file == "attrs.go" || len(call.Args) != 1 && method.Sel.Name != "hasAll" {
		return
	}
	receiver := types.ExprString(method.X)
	if _, reads := readers[method.Sel.Name]; !reads || receiver == "netlink" || receiver == "dot11" ||
		strings.HasSuffix(receiver, "Features") {
		return
	}
	for _, arg := range call.Args {
		names := a.aliases[types.ExprString(arg)]
		if name := constant(arg); name != "" {
			names = []string{name}
		}
		if names == nil {
			a.fault("%s: cannot tell which attribute %s is", file, types.ExprString(arg))
		}
		for _, name := range names {
			a.of(name).reads = append(a.of(name).reads, read{method.Sel.Name, file})
		}
	}
}

func (a *audit) judge(name string, c *account) {
	isFlag := slices.Contains(c.rules, "flag") || slices.Contains(c.rules, "bareFlag")
	reachesBelow := func(r read) bool {
		return r.file != "checks.go" && (isFlag || r.method != "Has" && r.method != "hasAll")
	}
	state := "read"
	if len(c.reads) == 0 {
		state = "unread"
	} else if !slices.ContainsFunc(c.reads, reachesBelow) {
		state = "checked"
	}
	switch lists := slices.Sorted(maps.Keys(c.lists)); {
	case len(lists) == 0:
		a.fault("%s is read, but has no rule", name)
	case len(lists) > 1:
		a.fault("%s is both %s", name, strings.Join(lists, " and "))
	case state != lists[0] && (state != "unread" || lists[0] == "read" || lists[0] == "checked"):
		a.fault("%s is %s, but is listed as %s", name, state, lists[0])
	}
	for _, r := range c.reads {
		fitting := readers[r.method]
		misfits := func(rule string) bool { return fitting != nil && !slices.Contains(fitting, rule) }
		if slices.ContainsFunc(c.rules, misfits) {
			a.fault("%s is read by %s, which does not fit its rule", name, r.method)
		}
	}
}

// auditSource returns what is wrong with the package once old has become changed in one of its files.
func auditSource(t *testing.T, file, old, changed string) []string {
	paths, err := filepath.Glob("*.go")
	require.NoError(t, err)
	paths = slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") })
	a := audit{accounts: map[string]*account{}, aliases: map[string][]string{}}
	trees := map[string]*ast.File{}
	for _, path := range paths {
		text := string(must(os.ReadFile(path)))
		if path == file {
			require.Contains(t, text, old)
			text = strings.Replace(text, old, changed, 1)
		}
		trees[path] = must(goparser.ParseFile(token.NewFileSet(), path, text, 0))
		for node := range ast.Preorder(trees[path]) {
			switch node := node.(type) {
			case *ast.ValueSpec:
				for n, value := range node.Values {
					a.declare(node.Names[n].Name, value)
				}
			case *ast.FuncDecl:
				if node.Recv == nil {
					a.declare(node.Name.Name, node.Body)
				}
			}
		}
	}
	for _, path := range paths {
		for node := range ast.Preorder(trees[path]) {
			if call, ok := node.(*ast.CallExpr); ok {
				a.use(path, call)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.accounts)) {
		a.judge(name, a.accounts[name])
	}
	return a.faults
}

func TestEveryAttributeIsReadOrListed(t *testing.T) { assert.Empty(t, auditSource(t, "", "", "")) }

func TestTheAuditOfAttributesFindsEachFault(t *testing.T) {
	const noHT, noAck = "r.Has(linux.NL80211_ATTR_DISABLE_HT)", "r.U16(linux.NL80211_ATTR_NOACK_MAP)"
	for _, c := range []struct{ file, old, changed, fault string }{
		{"mlme.go", noHT, "false", "DISABLE_HT is unread, but is listed as read"},
		{"traffic.go", "limits.U8(linux.NL80211_TXRATE_GI)", "0", "TXRATE_GI is unread, but is listed as read"},
		{"traffic.go", noAck, "0", "NOACK_MAP is checked, but is listed as read"},
		{"traffic.go", noAck, "r.U8(linux.NL80211_ATTR_NOACK_MAP)", "NOACK_MAP is read by U8"},
		{"traffic.go", noAck, "r.U16(attr)", "cannot tell which attribute attr is"},
		{"mlme.go", noHT, "r.Has(linux.NL80211_ATTR_NAN_FUNC)", "NAN_FUNC is read, but has no rule"},
		{"mlme.go", noHT, "r.Has(linux.NL80211_ATTR_DISABLE_EHT)", "DISABLE_EHT is read, but is listed as ignored"},
		{"mlme.go", noHT, "r.Has(linux.NL80211_ATTR_PBSS)", "PBSS is read, but is listed as refused"},
		{"unread.go", "ATTR_HIDDEN_SSID", "ATTR_PBSS", "PBSS is both ignored and refused"},
		{"checks.go", "r.U8(linux.NL80211_ATTR_SMPS_MODE)", "0", "SMPS_MODE is unread, but is listed as checked"},
	} {
		assert.Contains(t, strings.Join(auditSource(t, c.file, c.old, c.changed), "\n"), c.fault)
	}
}
