package hal

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"

	"github.com/wifistack/wifistack/sim"
)

// Paths on the device.
const (
	ConfigFile  = "/data/misc/wifi/wpa_supplicant.conf"
	EntropyFile = "/data/misc/wifi/entropy.bin"
	// SocketDir holds the supplicant's control socket for each interface.
	SocketDir = "/data/misc/wifi/sockets"
	// GlobalSocket is the one that takes commands with IFNAME= in front. It is
	// outside SocketDir, where wpa_cli would take it for an interface.
	GlobalSocket = "/data/misc/wifi/wpa_global"

	configTemplate    = "/system/etc/wifi/wpa_supplicant.conf"
	firmwareParameter = "/sys/module/wlan/parameters/fwpath"
)

const (
	defaultConfig = "ctrl_interface=" + SocketDir + "\nupdate_config=1\n"
	entropySize   = 21
)

// EnsureConfigFile makes [ConfigFile] if it is absent: a copy of
// /system/etc/wifi/wpa_supplicant.conf, or without that a minimal one.
func EnsureConfigFile(host *sim.Host) error {
	return ensureFile(host, ConfigFile, func() ([]byte, error) {
		template, err := host.Files().ReadFile(configTemplate)
		if errors.Is(err, fs.ErrNotExist) {
			return []byte(defaultConfig), nil
		}
		return template, err
	})
}

// EnsureEntropyFile makes [EntropyFile] if it is absent. The real daemons seed
// their random numbers from it; here the world's seed does that job.
func EnsureEntropyFile(p *sim.Process) error {
	return ensureFile(p.Host(), EntropyFile, func() ([]byte, error) {
		p.Trace(traceEntropy, "%d new bytes", entropySize)
		seed := make([]byte, entropySize)
		_, err := io.ReadFull(p.Entropy(), seed)
		return seed, err
	})
}

func ensureFile(host *sim.Host, devicePath string, content func() ([]byte, error)) error {
	if _, err := host.Files().Lstat(devicePath); err == nil {
		return nil
	}
	data, err := content()
	if err != nil {
		return fileError(devicePath, err)
	}
	return WriteFile(host, devicePath, data)
}

// WriteFile replaces a private file on the device, making its folder if need
// be. A reader finds either the old content or the new.
func WriteFile(host *sim.Host, devicePath string, data []byte) error {
	err := host.Files().MkdirAll(path.Dir(devicePath))
	if err == nil {
		err = host.Files().Replace(devicePath, data)
	}
	if err != nil {
		return fileError(devicePath, err)
	}
	return nil
}

// fileError names the file that was to be written, whichever step failed.
func fileError(devicePath string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("write %s: %w", devicePath, err)
}

// Firmware is a role for which a chip may need firmware of its own.
type Firmware string

// The roles, as netd spells them.
const (
	FirmwareSTA Firmware = "STA"
	FirmwareAP  Firmware = "AP"
	FirmwareP2P Firmware = "P2P"
)

// FirmwarePath returns what to tell the driver for a role, or "" if the radio
// cannot take it. As for Qualcomm's drivers, that is a keyword and not a file.
func FirmwarePath(role Firmware) string {
	switch role {
	case FirmwareSTA:
		return "sta"
	case FirmwareAP:
		return "ap"
	default:
		return ""
	}
}

// ChangeFirmwarePath writes the driver's fwpath parameter. The emulated radio
// serves both roles whatever it says.
func ChangeFirmwarePath(p *sim.Process, fwpath string) error {
	p.Trace(traceChangeFirmware, "fwpath=%s", fwpath)
	return WriteFile(p.Host(), firmwareParameter, []byte(fwpath))
}
