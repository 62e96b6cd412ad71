package config

import (
	"fmt"
	"strings"
	"sync"

	"github.com/agnivade/levenshtein"
)

// table is the settings of one scope.
type table struct {
	fields []field

	indexed sync.Once
	byName  map[string]*field
	// families are the names that end in *, without it.
	families []string
}

func (t *table) index() {
	t.byName = map[string]*field{}
	for i := range t.fields {
		for name := range strings.SplitSeq(t.fields[i].names, " ") {
			t.byName[name] = &t.fields[i]
			if prefix, family := strings.CutSuffix(name, "*"); family {
				t.families = append(t.families, prefix)
			}
		}
	}
}

func (t *table) lookup(name string) (field, bool) {
	t.indexed.Do(t.index)
	if f := t.byName[name]; f != nil {
		return *f, true
	}
	for _, prefix := range t.families {
		if inFamily(name, prefix) {
			return *t.byName[prefix+"*"], true
		}
	}
	return field{}, false
}

func inFamily(name, prefix string) bool {
	return strings.HasPrefix(name, prefix) && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789_") == ""
}

// unknownField names the nearest known setting. It does not repeat a name that
// is near none, which may be a passphrase on a line of its own.
func unknownField(scope, name string, t *table) error {
	const longestName = 40
	typed := strings.ToLower(name[:min(len(name), longestName)])
	nearest, distance := "", 3
	for _, f := range t.fields {
		for known := range strings.SplitSeq(f.names, " ") {
			if d := levenshtein.ComputeDistance(typed, known); d < distance {
				nearest, distance = known, d
			}
		}
	}
	if nearest == "" {
		return fmt.Errorf("unknown %s field", scope)
	}
	return fmt.Errorf("unknown %s field %q: did you mean %s?", scope, name, nearest)
}
