package clientmode_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
)

// What the fake shares with the machine is tested by the suite in clientmodetest.

var (
	home, upstairs = machinetest.Home(), machinetest.Upstairs()
	homeNetwork    = machinetest.Target(home)
	errBroken      = errors.New("broken")
)

type rig struct {
	*machinetest.Rig
	t       *testing.T
	below   *machinetest.Below
	machine *clientmode.Machine
	native  *tapped
}

// tapped lets a test speak for the supplicant.
type tapped struct {
	clientmode.Native
	handle func(wifinative.Event)
	// mute makes the supplicant accept a network or a roam, and do nothing.
	mute bool
}

func (n *tapped) RegisterHandler(iface wifinative.Iface, handle func(wifinative.Event)) {
	n.handle = handle
	n.Native.RegisterHandler(iface, handle)
}

func (n *tapped) ConnectToNetwork(iface wifinative.Iface, network wifinative.Network) error {
	if n.mute {
		return nil
	}
	return n.Native.ConnectToNetwork(iface, network)
}

func (n *tapped) RoamToNetwork(iface wifinative.Iface, network wifinative.Network) error {
	if n.mute {
		return nil
	}
	return n.Native.RoamToNetwork(iface, network)
}

func start(t *testing.T) *rig {
	r := &rig{Rig: machinetest.NewRig(t), t: t}
	r.below = machinetest.NewBelow(r.Proc, r.Loop)
	r.below.SetAccessPoint(home)
	r.below.SetAccessPoint(upstairs)
	iface, err := r.below.SwitchOn()
	require.NoError(t, err)
	r.native = &tapped{Native: r.below.Native}
	config := r.below.ClientModeConfig(iface, r.Rig)
	config.Native = r.native
	r.Do(func() { r.machine = clientmode.New(r.Proc, r.Loop, config) })
	r.Heard()
	return r
}

func joined(t *testing.T) *rig {
	r := start(t)
	r.join(homeNetwork)
	require.Equal(t, "attempt success", r.Heard("attempt"))
	return r
}

// connecting returns a machine whose supplicant has the home network, and says only what the test has it say.
func connecting(t *testing.T) *rig {
	r := start(t)
	r.native.mute = true
	r.connect(homeNetwork)
	r.Heard()
	return r
}

func (r *rig) connect(target clientmode.Target) {
	r.Do(func() { r.machine.StartConnectToNetwork(target) })
}

func (r *rig) join(target clientmode.Target) {
	r.connect(target)
	r.Wait(time.Second)
}

func (r *rig) say(events ...wifinative.Event) {
	for _, event := range events {
		r.Do(func() { r.native.handle(event) })
	}
}

func (r *rig) state() string {
	var dump strings.Builder
	r.machine.Dump(&dump)
	_, rest, _ := strings.Cut(dump.String(), "curState=")
	state, _, _ := strings.Cut(rest, "\n")
	return state
}

// calls counts those of a method since it was last called.
func (r *rig) calls(method string) (n int) {
	for _, call := range r.below.Calls {
		if call == method {
			n++
		}
	}
	r.below.Calls = nil
	return n
}

// takes checks that a report comes after exactly that time.
func (r *rig) takes(d time.Duration, want string) {
	r.t.Helper()
	kind, _, _ := strings.Cut(want, " ")
	r.Wait(d - time.Millisecond)
	require.Empty(r.t, r.Heard(kind))
	r.Wait(time.Millisecond)
	require.Equal(r.t, want, r.Heard(kind))
}
