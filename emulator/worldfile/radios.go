package worldfile

import "strings"

// LoadForExec is like [Load] for the world of `wifistack exec`, and sets [World.CommandRadios].
func LoadForExec(path string) (World, error) { return load(World{Path: path, CommandRadios: true}) }

// execMachine is what the running world calls the kernel that has the command's radios.
const execMachine = "exec"

// firstRadio stands for them all in advice.
const firstRadio = "wlan0"

// isRadioName reports whether exec's radios start out with such names. How many there will be, only the command knows.
func isRadioName(name string) bool {
	for _, prefix := range []string{"wlan", execMachine + ".phy"} {
		if number, ok := strings.CutPrefix(name, prefix); ok && number != "" {
			return strings.Trim(number, "0123456789") == ""
		}
	}
	return false
}

// roleOf lets the world's own names come first, as the running world does.
func (c *checker) roleOf(name string) role {
	if c.roles != nil && c.roles[name] == "" && isRadioName(name) {
		return aRadio
	}
	return c.roles[name]
}

// referOrRadio is refer for a key that may also name one of the command's radios.
func (c *checker) referOrRadio(path, key, name string, want role) {
	switch {
	case !c.world.CommandRadios:
	case c.roleOf(name) == aRadio:
		return
	case c.roles != nil && name != "" && c.roles[name] == "":
		c.failUnknown(path, key, name, want, firstRadio)
	case name == "" && want == aPhone && len(c.world.Devices) == 0:
		c.fail(path, key, "the world has no phone: name a radio, like %s: %s", key, firstRadio)
	}
	c.refer(path, key, name, want)
}

func (c *checker) referOrRadioIfSet(path, key, name string, want role) {
	if name != "" {
		c.referOrRadio(path, key, name, want)
	}
}
