package locks_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/locks"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

type radio struct {
	awake, lowLatency bool
	powerSaveFails    error
}

func (r *radio) SetPowerSave(allowed bool) error {
	if r.powerSaveFails == nil {
		r.awake = !allowed
	}
	return r.powerSaveFails
}

func (r *radio) SetLowLatencyMode(enable bool) error {
	r.lowLatency = enable
	return nil
}

var (
	dozing     = radio{}
	lowLatency = radio{awake: true, lowLatency: true}
)

type phone struct {
	*locks.Manager
	t      *testing.T
	host   *bindertest.Host
	system *binder.Process
	apps   permission.Table
	radio  radio
}

func connected(t *testing.T) *phone {
	p := &phone{t: t, host: bindertest.NewHost(t)}
	p.system = p.host.Open("system_server", permission.SystemUID)
	loop := p.system.Owner().NewLoop()
	p.system.Owner().Go("wifi", loop.Run)
	p.Manager = locks.New(p.system.Owner(), loop, &p.radio, &p.apps)
	p.apps.OnImportanceChanged(func(sim.UID) { p.OnImportanceChanged() })
	p.OnPhaseChanged(clientmode.Connected)
	return p
}

var object = &binder.Interface[struct{}]{Descriptor: "android.os.Binder"}

// token returns an object of a new process of pkg, as system_server sees it.
func (p *phone) token(pkg string) (binder.Binder, sim.UID) {
	owner := p.host.Open(pkg, permission.SystemUID) // as an app may publish nothing
	p.host.Add(owner, pkg, object.NewStub(owner, struct{}{}))
	return p.host.Get(p.system, pkg), p.apps.Install(pkg).UID()
}

func (p *phone) acquire(pkg string, mode wifi.LockMode) (binder.Binder, sim.UID) {
	token, uid := p.token(pkg)
	require.NoError(p.t, p.Acquire(token, mode, "tag", uid))
	token.Release()
	return token, uid
}

func TestTheLastReleaseLetsTheRadioDoze(t *testing.T) {
	p := connected(t)
	game, _ := p.acquire("game", wifi.LockFullLowLatency)
	call, _ := p.acquire("call", wifi.LockFullLowLatency)
	p.Release(game)
	p.Release(game)
	assert.Equal(t, lowLatency, p.radio)
	p.Release(call)
	assert.Equal(t, dozing, p.radio)
}

func TestALockNeedsConnectionScreenAndForeground(t *testing.T) {
	for why, take := range map[string]func(*phone, sim.UID, bool){
		"the screen is off": func(p *phone, _ sim.UID, away bool) { p.SetScreenOn(!away) },
		"in the background": func(p *phone, uid sim.UID, away bool) { p.apps.SetBackground(uid, away) },
		"not connected": func(p *phone, _ sim.UID, away bool) {
			phases := map[bool]clientmode.Phase{true: clientmode.Disconnected, false: clientmode.Connected}
			p.OnPhaseChanged(phases[away])
		},
	} {
		// High performance is deprecated, and has the same conditions.
		for _, mode := range []wifi.LockMode{wifi.LockFullLowLatency, wifi.LockFullHighPerf} {
			p := connected(t)
			_, uid := p.acquire("game", mode)
			take(p, uid, true)
			assert.Equal(t, dozing, p.radio, why)
			var dump strings.Builder
			p.Dump(&dump)
			assert.Contains(t, dump.String(), why)
			assert.Contains(t, dump.String(), `WifiLock{"tag" type=4 uid=10001}`)
			take(p, uid, false)
			assert.Equal(t, lowLatency, p.radio, why)
		}
	}
}

func TestARoamKeepsTheMode(t *testing.T) {
	p := connected(t)
	p.acquire("game", wifi.LockFullLowLatency)
	p.OnPhaseChanged(clientmode.Transitioning)
	assert.Equal(t, lowLatency, p.radio)
}

func TestAnAppsDeathReleasesItsLockAndItsReference(t *testing.T) {
	p := connected(t)
	token, _ := p.acquire("first", wifi.LockFullLowLatency)
	p.Release(token)
	p.host.Scheduler().Settle()
	before := p.system.Stats().Refs

	p.acquire("game", wifi.LockFullLowLatency)
	p.host.Process("game").Kill()
	p.host.Scheduler().Settle()
	assert.Equal(t, dozing, p.radio)
	assert.Equal(t, before, p.system.Stats().Refs)
}

func TestRefusals(t *testing.T) {
	p := connected(t)
	token, uid := p.token("game")
	for _, mode := range []wifi.LockMode{-1, 0, 1, 2, 5} {
		assert.ErrorIs(t, p.Acquire(token, mode, "", uid), wifi.InvalidArguments)
	}
	require.NoError(t, p.Acquire(token, wifi.LockFullLowLatency, "", uid))
	assert.ErrorIs(t, p.Acquire(token, wifi.LockFullLowLatency, "", uid), wifi.Busy)
}

func TestAForcedModeOutranksLocksAndTheScreen(t *testing.T) {
	p := connected(t)
	p.acquire("game", wifi.LockFullLowLatency)
	require.NoError(t, p.Force(wifi.LockFullHighPerf))
	p.SetScreenOn(false)
	assert.Equal(t, radio{awake: true}, p.radio)
	require.NoError(t, p.Force(wifi.NoLocksHeld))
	assert.Equal(t, dozing, p.radio)
}

func TestAFailureLeavesNoHalfMode(t *testing.T) {
	p := connected(t)
	p.radio.powerSaveFails = errors.New("no supplicant")
	assert.ErrorContains(t, p.Force(wifi.LockFullLowLatency), "no supplicant")
	assert.False(t, p.radio.lowLatency)
	assert.Equal(t, wifi.NoLocksHeld, p.Mode())
}

func TestTheModeReturnsAfterWifiWasOff(t *testing.T) {
	p := connected(t)
	p.acquire("game", wifi.LockFullLowLatency)
	p.radio = radio{powerSaveFails: errors.New("Wi-Fi is off")}
	p.OnPhaseChanged(clientmode.Disconnected)
	p.radio = dozing
	p.OnPhaseChanged(clientmode.Connected)
	assert.Equal(t, lowLatency, p.radio)
}
