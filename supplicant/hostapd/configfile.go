package hostapd

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// LineError is a mistake in hostapd.conf. It never quotes a passphrase.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("Line %d: %v", e.Line, e.Err) }

// Unwrap returns the mistake.
func (e *LineError) Unwrap() error { return e.Err }

// configFile is a Config being read, with the settings that only make sense together.
type configFile struct {
	Config
	hwMode  string
	channel dot11.Channel
	class   uint8
	width   widthKeys
	securityKeys
	enterpriseKeys
}

// ParseConfig reads hostapd.conf, and reports every mistake, each as a [*LineError]
// if it is on one line.
//
// As in the real daemon, a value is everything between the first "=" and the line
// feed, and "#" starts a comment only in the first column.
func ParseConfig(text string) (Config, error) {
	var errs []error
	f := configFile{hwMode: "g"}
	f.keyMgmt, f.wpaCiphers = []dot11.AKM{dot11.AKMPSK}, []dot11.Cipher{dot11.CipherTKIP}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "\x00") // the real daemon reads C strings
		if line == "" || line[0] == '#' {
			continue
		}
		err := errors.New(`invalid line: expected "name=value"`)
		if key, value, ok := strings.Cut(line, "="); ok {
			err = f.set(key, value)
		}
		if err != nil {
			errs = append(errs, &LineError{i + 1, err})
		}
	}
	if len(errs) == 0 {
		errs = append(errs, f.finish())
	}
	if err := errors.Join(errs...); err != nil {
		return Config{}, err
	}
	return f.Config, nil
}

func (f *configFile) finish() error {
	if f.SSID == "" && len(f.AdvertisedElements) == 0 {
		return errors.New("no SSID is configured")
	}
	if f.Freq == 0 {
		band := dot11.Band2GHz
		if f.class >= 131 && f.class <= 136 {
			band = dot11.Band6GHz
		} else if f.hwMode == "a" {
			band = dot11.Band5GHz
		}
		f.Freq = f.channel.Freq(band)
		if f.Freq == 0 && f.channel != 0 {
			return fmt.Errorf("configured channel (%d) not found from the channel list of hw_mode=%s",
				f.channel, f.hwMode)
		}
	}
	if err := f.finishWidth(); err != nil {
		return err
	}
	f.finishSecurity()
	err := f.finishEnterprise()
	return cmp.Or(err, f.check())
}
