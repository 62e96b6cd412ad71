package emulator

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/hal/healthd"
	"github.com/wifistack/wifistack/sim"
)

// bootState is how the phone was last started.
type bootState struct {
	mode      healthd.Mode
	rebooting sim.Mutex
}

// Reboot stops all that init runs, unloads the driver, and starts the phone in a
// mode. Only [healthd.Android] starts the framework; in the others healthd runs alone.
//
// [healthd.Charger] is a phone that was switched off. Ten seconds after it is left
// without a charger healthd ends too, until one is plugged in. In every mode the
// kernel and the apps' processes live on.
func (p *Phone) Reboot(mode healthd.Mode) error {
	if mode > healthd.Recovery {
		return fmt.Errorf("cannot boot into %s; choose android, charger or recovery", mode)
	}
	p.world.sched.Lock(&p.boots.rebooting, "another reboot")
	defer p.boots.rebooting.Unlock()
	if err := p.shutDown(); err != nil {
		return fmt.Errorf("shut %s down: %w", p.Name(), err)
	}
	p.boots.mode = mode
	if mode == healthd.Android {
		return p.bootAgain()
	}
	return p.init.Set("ctl.start", "healthd")
}

// bootAgain reports a service that fails, but starts those after it too: the phone lives on, and init retries only
// what it has started.
func (p *Phone) bootAgain() error {
	err := p.init.Boot()
	if err == nil {
		return nil
	}
	for _, service := range p.services() {
		if !service.Disabled {
			err = errors.Join(err, p.init.Set("ctl.start", service.Name))
		}
	}
	return err
}

func (p *Phone) shutDown() (err error) {
	p.release.shutDown()
	for _, service := range slices.Backward(p.services()) {
		err = errors.Join(err, p.init.Set("ctl.stop", service.Name))
	}
	for _, module := range p.modules {
		if module.Loaded() {
			err = errors.Join(err, module.Unload())
		}
	}
	return err
}

// powerOff ends charger mode.
func (p *Phone) powerOff() {
	_ = p.init.Set("ctl.stop", "healthd") // it is a declared service
}

// wakeToCharge is the boot loader's answer to a charger in a phone that is off.
func (p *Phone) wakeToCharge() {
	if p.boots.mode == healthd.Charger {
		_ = p.init.Set("ctl.start", "healthd") // likewise; it does nothing if healthd runs
	}
}
