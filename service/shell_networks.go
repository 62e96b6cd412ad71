package service

import (
	"errors"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/internal/shellcmd"
)

func (c *shellCommand) nextNetwork() (wifi.Configuration, error) {
	return c.NextNetwork(c.randomization)
}

// randomization takes the schemes under which a network may see the radio's own address, as every one does.
func (c *shellCommand) randomization(scheme string) (wifi.MACRandomization, error) {
	switch scheme {
	case "none":
		return wifi.RandomizationAuto, nil
	case "auto":
		c.Warn("-r auto chooses the radio's own address, as this phone has no random ones")
		return wifi.RandomizationAuto, nil
	case "persistent", "non_persistent":
		return 0, wifi.Errorf(wifi.Unsupported, "a random address for a network is not supported; use -r none")
	}
	return 0, shellcmd.UnknownScheme(scheme)
}

func (c *shellCommand) addNetwork() error {
	config, err := c.nextNetwork()
	if err != nil {
		return err
	}
	_, err = c.Save(config)
	c.Printf("Save %s\n", shellcmd.Choose(err == nil, "successful", "failed"))
	return err
}

// connectNetwork asks again if the supplicant is restarted under the request.
// The phone might otherwise join by itself what was reported as a failure.
func (c *shellCommand) connectNetwork() error {
	const tries = 3
	config, err := c.nextNetwork()
	if err != nil {
		return err
	}
	for range tries {
		err = c.saveAndConnect(config)
		if !c.failedByRestart(err) {
			break
		}
	}
	c.Printf("Connection %s\n", shellcmd.Choose(err == nil, "initiated ", "failed"))
	return err
}

func (c *shellCommand) saveAndConnect(config wifi.Configuration) error {
	id, err := c.AddOrUpdateNetwork(config)
	if errors.Is(err, wifi.ReadOnly) {
		c.Warn("the network is not saved, and lasts until Wi-Fi is switched off or restarts: %v", err)
		config.AllowUnsaved = true
		id, err = c.AddOrUpdateNetwork(config)
	}
	if err != nil {
		return err
	}
	return c.Connect(id)
}

func (c *shellCommand) failedByRestart(err error) bool {
	const noticeTime = 100 * time.Millisecond
	if !errors.Is(err, wifi.InternalError) {
		return errors.Is(err, wifi.NoSuchNetwork) // a restart numbers the networks again
	}
	c.proc.Sleep(noticeTime)
	return c.machine.WifiState() != wifi.StateEnabled
}

func (c *shellCommand) forgetNetwork() error {
	id, err := c.NextNetworkID()
	if err != nil {
		return err
	}
	err = c.RemoveNetwork(id)
	c.Printf("Forget %s\n", shellcmd.Choose(err == nil, "successful", "failed"))
	return err
}
