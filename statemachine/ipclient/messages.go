package ipclient

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// IpClient's own messages.
const (
	cmdStop                    hsm.Command = "CMD_STOP"
	cmdTerminate               hsm.Command = "CMD_TERMINATE_AFTER_STOP"
	cmdConfirm                 hsm.Command = "CMD_CONFIRM"
	eventPreDhcpActionComplete hsm.Command = "EVENT_PRE_DHCP_ACTION_COMPLETE"
	eventLinkChanged           hsm.Command = "EVENT_NETLINK_LINKPROPERTIES_CHANGED"
	eventProvisioningTimeout   hsm.Command = "EVENT_PROVISIONING_TIMEOUT"
	eventDhcpActionTimeout     hsm.Command = "EVENT_DHCPACTION_TIMEOUT"
)

type (
	cmdStart    struct{ Provisioning }
	cmdUpdateL2 struct{ bssid dot11.MAC }
)

func (*cmdStart) What() string   { return "CMD_START" }
func (cmdUpdateL2) What() string { return "CMD_UPDATE_L2INFORMATION" }

// From IpClient to DhcpClient.
const (
	cmdStopDhcp              hsm.Command = "CMD_STOP_DHCP"
	cmdPreDhcpActionComplete hsm.Command = "CMD_PRE_DHCP_ACTION_COMPLETE"
	cmdRefreshAddress        hsm.Command = "CMD_REFRESH_LINKADDRESS"
	eventAddressConfigured   hsm.Command = "EVENT_LINKADDRESS_CONFIGURED"
)

type cmdStartDhcp struct {
	iface *inet.Interface
	key   l2Key
}

func (cmdStartDhcp) What() string { return "CMD_START_DHCP" }

// From DhcpClient to IpClient.
const (
	cmdPreDhcpAction    hsm.Command = "CMD_PRE_DHCP_ACTION"
	cmdConfigureAddress hsm.Command = "CMD_CONFIGURE_LINKADDRESS"
	cmdOnQuit           hsm.Command = "CMD_ON_QUIT"
)

// These are the outcomes that CMD_POST_DHCP_ACTION carries.
type (
	dhcpSuccess        struct{ lease wifi.DhcpInfo }
	dhcpFailure        struct{ why string }
	dhcpRefreshFailure struct{}
)

func (dhcpSuccess) What() string        { return "CMD_POST_DHCP_ACTION" }
func (dhcpFailure) What() string        { return "CMD_POST_DHCP_ACTION" }
func (dhcpRefreshFailure) What() string { return "CMD_POST_DHCP_ACTION" }

// DhcpClient's own messages.
const (
	cmdKick    hsm.Command = "CMD_KICK"
	cmdTimeout hsm.Command = "CMD_TIMEOUT"
	cmdRenew   hsm.Command = "CMD_RENEW_DHCP"
	cmdRebind  hsm.Command = "CMD_REBIND_DHCP"
	cmdExpire  hsm.Command = "CMD_EXPIRE_DHCP"

	cmdARPProbe        hsm.Command = "CMD_ARP_PROBE"
	cmdARPAnnouncement hsm.Command = "CMD_ARP_ANNOUNCEMENT"
	eventIPConflict    hsm.Command = "EVENT_IP_CONFLICT"
)

type receivedPacket struct{ *dhcpmsg.Message }

func (receivedPacket) What() string { return "CMD_RECEIVED_PACKET" }
