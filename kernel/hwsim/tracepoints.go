package hwsim

import "github.com/wifistack/wifistack/sim/trace"

const source = "linux: drivers/net/wireless/mac80211_hwsim.c"

var (
	pointNewRadio = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Down, Name: "hwsim_new_radio_nl", Source: source,
		Doc: "A program asks for another simulated radio. The answer has its number where an error would be.",
	}
	pointDelRadio = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Down, Name: "hwsim_del_radio_nl", Source: source,
		Doc: "A program removes a simulated radio, and its interfaces with it.",
	}
	pointGetRadio = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Down, Name: "hwsim_get_radio_nl", Source: source, Minor: true,
		Doc: "A program asks how a simulated radio was made, or for a list of them all.",
	}
	pointRadioCame = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Up, Name: "hwsim_mcast_new_radio", Source: source,
		Doc: "The programs that watch the simulated radios hear of a new one.",
	}
	pointRadioWent = &trace.Point{
		Layer: trace.NL80211, Dir: trace.Up, Name: "hwsim_mcast_del_radio", Source: source,
		Doc: "The programs that watch the simulated radios hear that one is gone.",
	}
)
