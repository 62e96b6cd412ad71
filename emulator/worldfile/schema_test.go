package worldfile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	. "github.com/wifistack/wifistack/emulator/worldfile" //nolint:revive // The tables read better without the prefix.
)

func TestAValidatorAgreesWithTheParser(t *testing.T) {
	validate := validator(t)
	for _, file := range []string{
		cleanFile, everyStepFile(), string(mustParse(t, everyStepFile()).Format()), string(Builtin().Format()),
		"devices: [{android: 13}]", "access_points: [{ssid: 1234, elements: 010182, capability: 0x0401}]",
		"acces_points: []", "access_points: [{channel: 1}]", "access_points: [{ssid: x, signal: 5}]", "devices: [{position: [1]}]",
		"access_points: [{ssid: x, width: 80}]", "access_points: [{ssid: x, width: 30}]",
		"steps: [{wait: 10}]", "steps: [{wait: 1s, shell: ps}]", "steps: [{fault: drop, frame: nonsense}]", "steps: [{move: phone}]",
	} {
		_, ours := Parse("w.yaml", []byte(file))
		theirs := validate(file)
		assert.Equal(t, ours == nil, theirs == nil, "%s\nparser: %v\nvalidator: %v", file, ours, theirs)
	}
}
