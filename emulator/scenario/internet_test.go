package scenario_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// onEachProfile plays steps with a phone that has joined lab, which has a twin, and gives check the failure or nil.
func onEachProfile(t *testing.T, steps string, check func(android string, failure *scenario.Failure)) {
	const head = `
access_points:
  - &lab {name: lab, ssid: Lab, security: enterprise, users: [{identity: a, password: b}],
          bss_transition: on, position: [3, 0]}
  - {<<: *lab, name: hall, position: [9, 0]}
devices: [{android: %s, networks: [{ssid: Lab, security: enterprise, eap: peap, identity: a, password: b}]}]
steps:
  - {expect: connected, access_point: lab}
  - `
	for _, android := range []string{"5.1", "15"} {
		desc, err := worldfile.Parse("test.yaml",
			[]byte(fmt.Sprintf(head, android)+strings.ReplaceAll(steps, "; ", "\n  - ")))
		require.NoError(t, err)
		err = scenario.Run(t.Context(), desc, emulator.Options{}, io.Discard).Err
		failure, isFailure := errors.AsType[*scenario.Failure](err)
		require.Equal(t, err != nil, isFailure, "%v", err)
		check(android, failure)
	}
}

func TestTheInternetFollowsTheUplink(t *testing.T) {
	onEachProfile(t, "{expect: internet, for: 5s}; {uplink: lab, state: portal}; {expect: internet, state: portal}; "+
		"sign_in: phone; expect: internet; {uplink: lab, state: offline}; {expect: internet, state: none}; "+
		"{uplink: lab, state: online}; expect: internet",
		func(android string, failure *scenario.Failure) { assert.Nil(t, failure, android) })
}

func TestAnExpectationOfInternetSaysWhatThePhoneSaw(t *testing.T) {
	for steps, happened := range map[string]string{
		"{uplink: lab, state: portal}; {expect: internet, state: none, within: 9s}":   "found a portal",
		"{expect: internet, state: none, within: 3s}":                                 "found the internet",
		"expect: internet; {uplink: lab, state: no-dns}; {expect: internet, for: 1m}": "cannot resolve",
	} {
		onEachProfile(t, steps, func(android string, failure *scenario.Failure) {
			require.NotNil(t, failure, "%s: %s", android, steps)
			assert.Contains(t, failure.Happened, happened)
			assert.Contains(t, failure.Happened, "it was connected to Lab")
			assert.Equal(t, android == "15", strings.Contains(failure.Happened, "ConnectivityService"))
		})
	}
}

func TestNoInternetDoesNotHoldMerelyBecauseItIsEarly(t *testing.T) {
	const world = "access_points: [{name: a, ssid: x}]\ndevices: [{android: %s, networks: [{ssid: x}]}]\n" +
		"steps: [%s{expect: internet, state: none}]"
	for _, android := range []string{"5.1", "15"} {
		for before, holds := range map[string]bool{
			"": false, "{expect: connected}, ": false,
			"{expect: connected}, {fault: drop, frame: data, for: 3s}, ": false,
			"{disable: a}, ": true, "{fault: dhcp}, ": true, "{uplink: a, state: offline}, ": true,
		} {
			desc, err := worldfile.Parse("test.yaml", fmt.Appendf(nil, world, android, before))
			require.NoError(t, err)
			err = scenario.Run(t.Context(), desc, emulator.Options{}, io.Discard).Err
			assert.Equal(t, holds, err == nil, "%s after %q: %v", android, before, err)
		}
	}
}

func TestOneLostTryDoesNotEndTheInternet(t *testing.T) {
	onEachProfile(t, "expect: internet; {fault: drop, frame: data, probability: 0.02}; {expect: internet, for: 1m}",
		func(android string, failure *scenario.Failure) { assert.Nil(t, failure, android) })
}

func TestAPhoneStaysConnectedAcrossARoamButNotAcrossARejoin(t *testing.T) {
	onEachProfile(t, "{walk: phone, path: [[70, 0]], background: true}; {move: hall, to: [70, 0]}; "+
		"{expect: connected, for: 3m}; {expect: connected, access_point: hall, within: 1ms}",
		func(android string, failure *scenario.Failure) { assert.Nil(t, failure, android) })
	onEachProfile(t, "{fault: delay, frame: deauth, by: 1s}; deauth: phone; {expect: connected, for: 30s}",
		func(android string, failure *scenario.Failure) { assert.NotNil(t, failure, android) })
}
