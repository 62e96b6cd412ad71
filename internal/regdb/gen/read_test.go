package main

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/regdb"
	"github.com/wifistack/wifistack/internal/testenv"
)

// oneCountry has a rule of the full length, and a short one that ends the file.
var oneCountry = testenv.Hex(`
	52474442 00000014  5858 0004  00000000
	03 02 02 00  0006 0013
	14 16 07d0 00501bd0 0051a270 00013880 0258 000b
	23020002 34020004 4a030006 4a070006 23010002 34010004 46030006 4a070006
	10 09 0bb8 00249f00 0025b840 00009c40`)

func TestReadsEveryField(t *testing.T) {
	domains, err := read(oneCountry)
	require.NoError(t, err)
	require.Len(t, domains, 1)
	require.NotNil(t, domains[0].Rules[0].WMM)
	wmm := domains[0].Rules[0].WMM
	assert.Equal(t, regdb.AC{CWMin: 15, CWMax: 1023, AIFSN: 3, COT: 6}, wmm.Client[2])
	assert.Equal(t, regdb.AC{CWMin: 3, CWMax: 7, AIFSN: 1, COT: 2}, wmm.AP[0])
	assert.Equal(t, regdb.Domain{Country: "XX", DFSRegion: 2, Rules: []regdb.Rule{
		{
			Start: 5250000, End: 5350000, MaxBandwidth: 80000, MaxEIRP: 2000,
			Flags: regdb.NoOutdoor | regdb.DFS | regdb.AutoBW, CAC: 10 * time.Minute, WMM: wmm,
		},
		{Start: 2400000, End: 2472000, MaxBandwidth: 40000, MaxEIRP: 3000, Flags: regdb.NoOFDM | regdb.NoIR},
	}}, domains[0])
}

func TestRefusesAFileThatIsCutShort(t *testing.T) {
	for length := range len(oneCountry) {
		_, err := read(oneCountry[:length])
		assert.Error(t, err, "%d bytes", length)
	}
}

func TestReadsTheInstalledDatabase(t *testing.T) {
	file, err := os.ReadFile(installed)
	if err != nil {
		testenv.Missing(t, "needs Debian's package wireless-regdb")
	}
	domains, err := read(file)
	require.NoError(t, err)
	assert.Greater(t, len(domains), 150)
	for _, d := range domains {
		assert.Regexp(t, `^(00|[A-Z]{2})$`, d.Country)
		for _, r := range d.Rules {
			assert.Less(t, r.Start, r.End, d.Country)
			assert.Positive(t, r.MaxBandwidth, d.Country)
		}
	}

	version, err := os.ReadFile("../VERSION")
	require.NoError(t, err)
	if !strings.Contains(string(version), checksum(file)) {
		t.Log("the table is of another version; go generate ./internal/regdb would update it")
		return
	}
	want, err := table(domains)
	require.NoError(t, err)
	got, err := os.ReadFile("../table.go")
	require.NoError(t, err)
	assert.Equal(t, string(want), string(got), "run go generate ./internal/regdb")
}

func FuzzRead(f *testing.F) {
	f.Add(oneCountry)
	f.Fuzz(func(t *testing.T, file []byte) {
		const longest = 160 // every four bytes more can claim another 255 rules, which takes long
		domains, err := read(file[:min(len(file), longest)])
		if err == nil {
			_, err = table(domains)
			assert.NoError(t, err, "what was read is valid Go")
		}
	})
}
