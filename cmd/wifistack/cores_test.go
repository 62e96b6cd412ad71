package main_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
)

// Some of these seeds fail, and when they do depends on every draw before.
func TestASweepReportsTheSameOnAnyNumberOfCores(t *testing.T) {
	t.Parallel()
	world := write(t, "w.yaml", `
access_points: [{ssid: x, security: wpa3, passphrase: correct-horse}]
devices:
  - {android: "5.1", networks: &saved [{ssid: x, security: wpa3, passphrase: correct-horse}]}
  - {android: "13", networks: *saved}
  - {android: "15", networks: *saved}
steps:
  - {fault: drop, probability: 10%}
  - {expect: connected, device: phone, within: 12s}
  - {expect: connected, device: phone2, within: 5s}
  - {expect: connected, device: phone3, within: 5s}
`)
	sweep := func(cores string) string {
		cmd := command(t, binary, "run", world, "--seeds", "1-12", "--json")
		cmd.Env = append(os.Environ(), "GOMAXPROCS="+cores)
		return finish(t, cmd).stdout
	}
	report := sweep("1")
	assert.Equal(t, report, sweep("8"))
	assert.Contains(t, report, `"passed":true`)
	assert.Contains(t, report, `"passed":false`)
}
