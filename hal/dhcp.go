package hal

import (
	"time"

	"github.com/wifistack/wifistack/hal/dhcpcd"
)

const dhcpTimeout = 30 * time.Second

// DHCPClient is dhcpcd, for the HAL's interface. [dhcpcd.Client] is one.
type DHCPClient interface {
	// Request obtains a lease and puts its address on the interface.
	Request(timeout time.Duration) (dhcpcd.Lease, error)
	// Renew extends the lease from the last Request.
	Renew(timeout time.Duration) (dhcpcd.Lease, error)
	// Stop removes the address, and makes a Request or Renew under way fail.
	// It does not wait.
	Stop()
}

// RequestDHCP waits for an address.
func (h *HAL) RequestDHCP() (Lease, error) {
	h.proc.Trace(traceDHCPRequest, "%s", h.config.Interface)
	return h.dhcpResult(h.config.DHCP.Request(dhcpTimeout))
}

// RenewDHCP waits for the lease to be extended.
func (h *HAL) RenewDHCP() (Lease, error) {
	h.proc.Trace(traceDHCPRenew, "%s", h.config.Interface)
	return h.dhcpResult(h.config.DHCP.Renew(dhcpTimeout))
}

// StopDHCP ends a request under way and removes the address.
func (h *HAL) StopDHCP() { h.config.DHCP.Stop() }

// DHCPError is get_dhcp_error_string: why the last request or renewal failed, or "".
func (h *HAL) DHCPError() string { return h.dhcpError }

func (h *HAL) dhcpResult(lease dhcpcd.Lease, err error) (Lease, error) {
	if err != nil {
		h.dhcpError = err.Error()
		h.proc.Trace(traceDHCPResult, "%s", h.dhcpError)
		return Lease{}, err
	}
	h.dhcpError = ""
	h.proc.Trace(traceDHCPResult, "%s via %s", lease.Addr, lease.Gateway)
	return Lease{
		Address: lease.Addr, Gateway: lease.Gateway, DNS: lease.DNS, Server: lease.Server, Duration: lease.Duration,
	}, nil
}
