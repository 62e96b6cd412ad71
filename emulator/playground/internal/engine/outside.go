package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/emulator/shell"
)

// unwrap takes off what leads to the shell from outside, so that a line of a manual can be pasted.
func unwrap(words []string, device string) ([]string, string, error) {
	if len(words) == 0 || !slices.Contains([]string{"wifistack", "adb"}, words[0]) {
		return words, device, refusal(words)
	}
	program, rest := words[0], words[1:]
	rest, device = cutDevice(rest, device)
	switch {
	case len(rest) > 0 && rest[0] == "shell":
		rest, device = cutDevice(rest[1:], device)
	case program == "wifistack" && len(rest) > 0 && slices.Contains([]string{"ctl", "exec", "trace"}, rest[0]):
		return rest, device, refusal(rest)
	default:
		return nil, "", fmt.Errorf("that needs %s on your own machine; help lists what works here", program)
	}
	if program == "adb" && len(rest) == 1 { // adb hands a quoted command to the phone's shell whole
		split, err := shell.Split(rest[0])
		return split, device, err
	}
	return rest, device, nil
}

// cutDevice takes a flag that names a phone off the front.
func cutDevice(words []string, device string) ([]string, string) {
	if len(words) > 1 && slices.Contains([]string{"-s", "--device"}, words[0]) {
		return words[2:], words[1]
	}
	return words, device
}

// refusal explains a command that a visitor may well expect. The page takes a typed trace or clear for itself.
func refusal(words []string) error {
	if len(words) == 0 {
		return nil
	}
	switch words[0] {
	case "exec":
		return errors.New("exec needs Linux, as it runs Linux's own programs; " +
			"install wifistack there, or in WSL 2 or a virtual machine")
	case "trace":
		return errors.New("a link opens a job with its key trace, as in #trace=scan, and not with shell")
	case "clear":
		return errors.New("clear works only when it is typed, and alone")
	}
	return nil
}
