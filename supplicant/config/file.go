package config

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/sim"
)

// passphraseNote starts the comment that keeps a passphrase which the file's
// syntax cannot spell: one with a # after a double quote. The line itself gives
// the derived key, which the real daemon reads too.
const passphraseNote = "passphrase-hex="

// writingOrder is the order in which the real daemon writes the common settings.
var writingOrder = []string{
	"ssid", "scan_ssid", "bssid", "psk", "sae_password", "sae_password_id", "proto", "key_mgmt",
	"pairwise", "group", "auth_alg", "priority", "disabled", "ieee80211w", "id_str",
}

// Bytes returns the text of the file. Like the real daemon, it leaves out the
// settings that have their default value.
func (c *Config) Bytes() []byte {
	var out bytes.Buffer
	c.write(&out)
	return out.Bytes()
}

func (c *Config) write(out *bytes.Buffer) {
	for _, s := range c.globals {
		out.WriteString(s.name + "=" + s.value + "\n")
	}
	for _, n := range c.Networks {
		out.WriteString(n.block())
	}
	for _, block := range c.blocks {
		out.WriteString("\n" + block)
	}
}

func (n *Network) block() string {
	if n.text != "" {
		return n.text
	}
	var out bytes.Buffer
	out.WriteString("\nnetwork={\n")
	for _, name := range writingOrder {
		if i := n.settings.index(name); i >= 0 {
			n.write(&out, n.settings[i])
		}
	}
	for _, s := range n.settings {
		if !slices.Contains(writingOrder, s.name) {
			n.write(&out, s)
		}
	}
	out.WriteString("}\n")
	return out.String()
}

func (n *Network) write(out *bytes.Buffer, s setting) {
	if s.name == "psk" && !survives(s.value) {
		s.value = hex.EncodeToString(n.PSK()) + " #" + passphraseNote + hex.EncodeToString([]byte(n.Passphrase()))
	}
	out.WriteString("\t" + s.name + "=" + s.value + "\n")
}

// Load reads the file at a real path. No error names the path, so that the
// caller can give the one that its user knows.
func Load(path string) (*Config, error) { return LoadFrom(devicefs.Real(), path) }

// LoadFrom is [Load] for a file on a device.
func LoadFrom(files sim.Files, path string) (*Config, error) {
	data, err := files.ReadFile(path)
	if err != nil {
		return nil, withoutPath(err)
	}
	return Parse(data)
}

// Save replaces the file at a real path with one that only its owner can read.
// Whenever the program is killed, the old file or the new one is there. It
// refuses to replace a file that does not parse, which someone may be editing.
func (c *Config) Save(path string) error { return c.SaveTo(devicefs.Real(), path) }

// SaveTo is [Config.Save] for a file on a device.
func (c *Config) SaveTo(files sim.Files, path string) error {
	return new(Saver).replace(c, files, path)
}

// Saver is for saving again and again. It spells out only the networks that have changed, and does not parse a
// file that it wrote itself. The zero value is ready.
type Saver struct {
	// sound is the text that was last saved.
	sound []byte
	// draft and found are the new text and the file's during a save. They are kept only for their memory.
	draft, found bytes.Buffer
}

// Save does what [Config.SaveTo] does.
func (s *Saver) Save(c *Config, files sim.Files, path string) error {
	for _, n := range c.Networks {
		if n.text == "" {
			n.text = n.block()
		}
	}
	return s.replace(c, files, path)
}

func (s *Saver) replace(c *Config, files sim.Files, path string) error {
	s.draft.Reset()
	c.write(&s.draft)
	data := s.draft.Bytes()
	switch old, err := devicefs.ReadInto(&s.found, files, path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return withoutPath(err)
	case bytes.Equal(old, data):
		return withoutPath(files.MakePrivate(path))
	case !bytes.Equal(old, s.sound):
		if _, err := Parse(old); err != nil {
			return fmt.Errorf("not overwritten, because it does not parse; mend or remove it: %w", err)
		}
	}
	err := files.Replace(path, data)
	if err != nil {
		return withoutPath(err)
	}
	s.sound = append(s.sound[:0], data...)
	return nil
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w", pathErr.Op, pathErr.Err)
	}
	return err
}
