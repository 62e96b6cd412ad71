package seccomp

import (
	"os"
	"strconv"
	"strings"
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

// Capable reports whether the thread has a capability, such as CAP_NET_ADMIN.
func (s Status) Capable(capability uint) bool {
	effective, err := strconv.ParseUint(s["CapEff"], 16, 64)
	return err == nil && effective&(1<<capability) != 0
}

// Capable is that of the caller's [Status].
func (c *Call) Capable(capability uint) bool {
	status, _ := c.Status() // one that has ended can do nothing
	return status.Capable(capability)
}

// Privileged is Capable for a caller in our own user namespace. What one in
// a namespace below may do depends on what owns the thing, which is for the host's kernel to say.
func (c *Call) Privileged(capability uint) bool {
	theirs, _ := os.Readlink(c.Proc("ns/user")) // a kernel without user namespaces has neither
	ours, _ := os.Readlink("/proc/self/ns/user")
	return theirs == ours && c.Capable(capability)
}
