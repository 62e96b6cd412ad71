package dissect

import "github.com/wifistack/wifistack/internal/nlnames"

// hwsimFamily is the number of MAC80211_HWSIM, which a kernel that has it registers right after nl80211.
const hwsimFamily = 0x21

func hwsimMessage(r *reader) string {
	name := func(v uint64) string { return "HWSIM_CMD_" + nlnames.HwsimCommands.Name(uint32(v)) }
	command := genericHeader(r, name)
	attributes(r, schema{
		names: nlnames.HwsimAttrs,
		kinds: map[uint16]attribute{
			nlnames.HwsimRadioName: {value: cString}, nlnames.HwsimRegHintAlpha2: {value: cString},
		},
	})
	return name(command)
}
