package viewer_test

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// joinWithRadios gives a machine two radios, of which the first joins CoffeeShop.
func joinWithRadios(w *emulator.World) error {
	m, err := w.AddMachine("exec")
	for i := 0; i < 2 && err == nil; i++ {
		_, err = m.AddRadio()
	}
	if err != nil {
		return err
	}
	if err := m.Interfaces().ByName("wlan0").SetUp(true); err != nil {
		return err
	}
	station, err := m.Cfg80211().Control(m.Cfg80211().Interfaces()[0].ID)
	if err != nil {
		return err
	}
	return station.Connect(cfg80211.Target{SSID: "CoffeeShop", Freq: 2412}, cfg80211.AssocRequest{}, cfg80211.Port{})
}

func TestARadioIsDraggedOutOfRangeAndItsTraceOpens(t *testing.T) {
	server, w := serve(t, worldfile.Builtin())
	var err error
	require.NoError(t, w.Do(func() { err = joinWithRadios(w) }))
	require.NoError(t, err)
	p := open(t, server.URL())
	p.await("#device h3", "exec.phy0")
	p.await("#connection", "CoffeeShop through coffeeshop")
	p.await("#map .link", "")
	p.await(`.node[data-name="wlan1"]`, "down")

	// Both stand where the phone does, and yet each can be picked up.
	const icon = `.node[data-name="wlan0"] circle`
	from := p.centre(icon, "")
	p.do(chromedp.DragAndDropXY(from.X, from.Y, 30, 100))
	p.await("#actions", "Move wlan0")
	p.until(script(`Math.abs(document.querySelector(%s).getBoundingClientRect().x + 18 - 30) < 3`, icon))
	now := status(t, w)
	assert.Less(t, now.Radios[0].Position.X, -20.0)
	assert.Zero(t, now.Radios[1].Position)
	assert.Zero(t, now.Phones[0].Position)

	require.NoError(t, w.Do(func() { err = w.Move("wlan0", worldfile.Position{X: -900}) }))
	require.NoError(t, err)
	p.await("#news", "wlan0 left CoffeeShop")
	p.click("#news a", "See how")
	p.await("#title", "Move wlan0")
	p.await("#lanes .owner", "exec")
	p.await(".row.selected", "")
	p.until(`document.getElementById("states").hidden`)
}
