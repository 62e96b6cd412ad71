//go:build linux && !portable

package seccomp

import (
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Status is the fields of /proc/PID/status.
type Status map[string]string

// Status describes the calling thread.
func (c *Call) Status() (Status, error) {
	text, err := os.ReadFile(c.Proc("status"))
	status := Status{}
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(line, ":")
		status[key] = strings.TrimSpace(value)
	}
	return status, err
}

// capable reports whether the caller has a capability, such as CAP_NET_ADMIN, in its own user namespace.
func (c *Call) capable(capability uint) bool {
	status, _ := c.Status() // one that has ended can do nothing
	effective, err := strconv.ParseUint(status["CapEff"], 16, 64)
	return err == nil && effective&(1<<capability) != 0
}

// Shares reports whether an entry under /proc, such as ns/mnt, is the same for the caller as for us.
func (c *Call) Shares(entry string) bool {
	theirs, _ := os.Readlink(c.Proc(entry)) // one that has ended shares nothing that we have
	ours, _ := os.Readlink("/proc/self/" + entry)
	return theirs == ours
}

// Privileged reports whether the caller has a capability in our own user namespace, so that we may use ours for it.
func (c *Call) Privileged(capability uint) bool { return c.Shares("ns/user") && c.capable(capability) }

// IsNetAdmin reports whether the caller has CAP_NET_ADMIN over its network
// namespace. A new user namespace gives that only over the networks made in it.
func (c *Call) IsNetAdmin() bool {
	return c.capable(unix.CAP_NET_ADMIN) && (c.Shares("ns/user") || c.ownsNetwork())
}

func (c *Call) ownsNetwork() bool {
	network, err := os.Open(c.Proc("ns/net"))
	if err != nil {
		return false
	}
	defer network.Close()
	owner, err := unix.IoctlRetInt(int(network.Fd()), unix.NS_GET_USERNS)
	if err != nil {
		return false
	}
	defer unix.Close(owner)
	name, err := os.Readlink("/proc/self/fd/" + strconv.Itoa(owner))
	theirs, _ := os.Readlink(c.Proc("ns/user")) // one that has ended has none
	return err == nil && name == theirs
}
