//go:build linux && !portable

package release

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

var formats = promise{"formats.txt",
	"Write the field again, under that name and with that type. New fields go beside it."}

func TestNoFieldOfAnOutputIsLost(t *testing.T) {
	t.Parallel()
	formats.keep(t, observeFormats(t, product(t)))
}

func TestTheFieldGuardCanFail(t *testing.T) {
	broken := product(t).edited(t, `
		s/"time_us":/"micros":/
		s/"seed":\([0-9]*\)/"seed":"\1"/
		s/"children":/"parts":/g`)
	formats.assertLost(t, formats.check(t, firstRelease, observeFormats(t, broken)),
		"trace --json: .time_us is a number", "run --json: .seed is a number",
		"trace --json: .wire.fields[].children is an array")
}

func observeFormats(t *testing.T, p program) facts {
	observed := facts{}
	dir := t.TempDir()
	perfetto, junit := filepath.Join(dir, "trace.json"), filepath.Join(dir, "junit.xml")
	observed.addJSON(t, "trace --json", p.run(t, "trace", "connect", "--json", "--wire", "--perfetto", perfetto))
	observed.addJSON(t, "--perfetto", readFile(t, perfetto))

	failing := filepath.Join(dir, "failing.yaml")
	writeFile(t, failing, "steps: [{expect: connected, within: 1s}]\n")
	observed.addJSON(t, "run --json", p.expect(t, 1, "run", failing, "--json", "--junit", junit))
	observed.addXML(t, "--junit", readFile(t, junit))
	return observed
}

// addJSON adds the path and type of each field in a stream of JSON values.
func (f facts) addJSON(t *testing.T, source, text string) {
	t.Helper()
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var value any
		err := decoder.Decode(&value)
		if !assert.NoError(t, err, source) {
			return
		}
		f.addJSONValue(source+": ", value)
	}
}

func (f facts) addJSONValue(path string, value any) {
	describe := func(kind string) { f.add("%s is %s", strings.TrimSpace(path), kind) }
	switch value := value.(type) {
	case bool:
		describe("a boolean")
	case float64:
		describe("a number")
	case string:
		describe("a string")
	case []any:
		describe("an array")
		for _, element := range value {
			f.addJSONValue(path+"[]", element)
		}
	case map[string]any:
		describe("an object")
		for key, member := range value {
			f.addJSONMember(path, key, member)
		}
	}
}

func (f facts) addJSONMember(path, key string, member any) {
	switch {
	case strings.HasSuffix(path, ".stateNotes"): // its keys are data
		f.addJSONValue(path+".*", member)
	case strings.HasSuffix(path, "."+key+"[]"): // a tree's depth is data too
		f.addJSONValue(strings.TrimSuffix(path, "[]"), member)
	default:
		f.addJSONValue(path+"."+key, member)
	}
}

// addXML adds the path of each element and attribute.
func (f facts) addXML(t *testing.T, source, text string) {
	var open []string
	for decoder := xml.NewDecoder(strings.NewReader(text)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) || !assert.NoError(t, err, source) {
			return
		}
		switch token := token.(type) {
		case xml.StartElement:
			open = append(open, token.Name.Local)
			for _, attribute := range token.Attr {
				f.add("%s: %s has %s", source, strings.Join(open, "/"), attribute.Name.Local)
			}
		case xml.EndElement:
			open = open[:len(open)-1]
		}
	}
}
