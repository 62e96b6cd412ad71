package regdb

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
)

// asIw prints a domain as `iw reg get` does.
func asIw(d Domain) string {
	var b strings.Builder
	fmt.Fprintf(&b, "country %s: DFS-%s", d.Country, []string{"UNSET", "FCC", "ETSI", "JP"}[d.DFSRegion])
	for _, r := range d.Rules {
		cac := "N/A"
		if r.Flags&DFS != 0 {
			cac = fmt.Sprintf("%d ms", r.CAC.Milliseconds())
		}
		fmt.Fprintf(&b, "\n\t(%d - %d @ %d), (N/A, %d), (%s)",
			r.Start/1000, r.End/1000, r.MaxBandwidth/1000, r.MaxEIRP/100, cac)
		names := []string{"NO-OFDM", "NO-OUTDOOR", "DFS", "AUTO-BW", "PASSIVE-SCAN"}
		for i, flag := range []Flags{NoOFDM, NoOutdoor, DFS, AutoBW, NoIR} {
			if r.Flags&flag != 0 {
				b.WriteString(", " + names[i])
			}
		}
	}
	return b.String()
}

// The file is what `iw reg set XX; iw reg get` printed on Linux 6.1, with the same database.
func TestAgreesWithLinux(t *testing.T) {
	recorded, err := os.ReadFile("testdata/iw-reg-get.txt")
	require.NoError(t, err)
	countries := strings.Split(strings.TrimSpace(string(recorded)), "\n\n")
	require.Greater(t, len(countries), 5)
	for _, want := range countries {
		d, found := Lookup(dot11.Country(strings.TrimPrefix(want, "country ")[:2]))
		require.True(t, found, want)
		assert.Equal(t, want, asIw(d))
	}
}

func TestEveryListedCountryIsFound(t *testing.T) {
	countries := Countries()
	assert.Equal(t, dot11.WorldDomain, countries[0])
	assert.True(t, slices.IsSorted(countries))
	for _, country := range countries {
		d, found := Lookup(country)
		assert.True(t, found)
		assert.Equal(t, country, d.Country)
	}
	for _, unknown := range []dot11.Country{"", "us", "XX", "ZZ", "USA"} {
		_, found := Lookup(unknown)
		assert.False(t, found, unknown)
	}
}
