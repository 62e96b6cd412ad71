package emulator

import (
	"fmt"
	"strings"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/config"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// describedSettings are those that a network of a description can have.
var describedSettings = []string{
	"ssid", "scan_ssid", "key_mgmt", "psk", "sae_password", "ieee80211w", "priority", "eap", "phase2", "identity",
	"anonymous_identity", "password", "ca_cert", "domain_suffix_match", "client_cert", "private_key",
}

// spareReadOnlyConfig keeps the description's networks out of a
// wpa_supplicant.conf that says update_config=0. The supplicant gets them over
// its control socket, each time that it has read the file.
func (p *Phone) spareReadOnlyConfig() {
	networks, start := p.desc.Networks, p.layers.Supplicant
	p.layers.Supplicant = func(proc *sim.Process, below supplicant.Driver, options supplicant.Options) error {
		beforeCommand := options.BeforeCommand
		options.BeforeCommand = func(command string) {
			beforeCommand(command)
			if command == "RECONFIGURE" {
				proc.Go("provision", func() { p.lendAgain(proc, networks) })
			}
		}
		err := start(proc, below, options)
		if err != nil {
			return err
		}
		return p.lendNetworks(proc, networks)
	}
}

func (p *Phone) lendAgain(proc *sim.Process, networks []worldfile.Network) {
	err := p.lendNetworks(proc, networks)
	if err != nil {
		proc.Logger(initName).Warn("cannot add the world's networks", zap.Error(err))
	}
}

// lendNetworks adds networks to a supplicant that has just read its file, and so numbers them as the file does.
func (p *Phone) lendNetworks(proc *sim.Process, networks []worldfile.Network) error {
	file, err := config.LoadFrom(proc.Host().Files(), hal.ConfigFile)
	if err != nil {
		return err
	}
	client, err := ctrl.Open(proc, hal.GlobalSocket, nil)
	if err != nil {
		return err
	}
	defer client.Close()
	for _, network := range networks {
		commands, err := p.commandsFor(file, network)
		if err == nil {
			err = sendAll(client, commands)
		}
		if err != nil {
			return fmt.Errorf("add the network %s: %w", network.SSID, err)
		}
	}
	return nil
}

// commandsFor adds a network to a copy of the file, and returns the commands that do the same.
func (p *Phone) commandsFor(file *config.Config, network worldfile.Network) (commands []string, err error) {
	known := len(file.Networks)
	entry, err := p.remember(file, network)
	if err != nil {
		return nil, err
	}
	for _, name := range describedSettings {
		value, _ := entry.Get(name)
		if initial, _ := new(config.Network).Get(name); value != initial || name == "scan_ssid" {
			commands = append(commands, fmt.Sprintf("SET_NETWORK %d %s %s", entry.ID(), name, value))
		}
	}
	if len(file.Networks) > known {
		commands = append([]string{"ADD_NETWORK"}, commands...)
		commands = append(commands, fmt.Sprintf("ENABLE_NETWORK %d no-connect", entry.ID()))
	}
	return commands, nil
}

func sendAll(client *ctrl.Client, commands []string) error {
	for _, command := range commands {
		reply, err := client.Request("IFNAME=" + wlan0 + " " + command)
		if err != nil {
			return err
		}
		if verb, _, _ := strings.Cut(command, " "); reply == ctrl.Fail {
			return fmt.Errorf("the supplicant refused %s; logcat says why", verb)
		}
	}
	return nil
}
