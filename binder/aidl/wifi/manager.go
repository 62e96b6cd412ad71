package wifi

import (
	"github.com/wifistack/wifistack/dot11"
)

// ServiceName is the name under which servicemanager knows the service.
const ServiceName = "wifi"

// Manager is IWifiManager. A refusal is an [*Error], and a missing permission a
// binder.SecurityException.
type Manager interface {
	// SetWifiEnabled returns at once. WIFI_STATE_CHANGED reports the progress.
	SetWifiEnabled(enabled bool) error
	WifiState() (State, error)
	PingSupplicant() error

	// StartScan returns at once. SCAN_RESULTS follows, unless it fails.
	StartScan() error
	// ScanResults returns the latest results, strongest first.
	ScanResults() ([]ScanResult, error)

	ConfiguredNetworks() ([]Configuration, error)
	// AddOrUpdateNetwork changes the network with config's ID. Given
	// [NoNetwork], or with the ID left out, it changes the one with the same SSID
	// and security, or else adds one, which starts disabled.
	//
	// The ID 0 counts as left out unless config comes from ConfiguredNetworks,
	// which its Status shows. [StatusCurrent] is zero too, so to give the current
	// network 0 another SSID, set Status to [StatusEnabled].
	//
	// A change to the networks that cannot be saved is refused, and changes nothing.
	AddOrUpdateNetwork(config Configuration) (NetworkID, error)
	// Save is AddOrUpdateNetwork that also enables the network.
	Save(config Configuration) (NetworkID, error)
	RemoveNetwork(id NetworkID) error
	EnableNetwork(id NetworkID) error
	DisableNetwork(id NetworkID) error

	// Connect returns once the supplicant has the request. STATE_CHANGE reports the progress.
	Connect(id NetworkID) error
	Disconnect() error
	Reconnect() error
	Reassociate() error
	ConnectionInfo() (Info, error)
	DhcpInfo() (DhcpInfo, error)
	PacketCounts() (PacketCounts, error)

	// SetWifiApEnabled returns at once, and WIFI_AP_STATE_CHANGED reports the
	// progress. A config that is not nil replaces the stored one.
	SetWifiApEnabled(config *APConfiguration, enabled bool) error
	WifiApState() (APState, error)
	WifiApConfiguration() (APConfiguration, error)
	SetWifiApConfiguration(config APConfiguration) error

	CountryCode() (dot11.Country, error)
	SetCountryCode(country dot11.Country) error
	SetMaxTxPower(limit dot11.DBm) error
	SetSleepPolicy(policy SleepPolicy) error
	IsScanAlwaysAvailable() (bool, error)
	SetScanAlwaysAvailable(available bool) error

	// ShellCommand runs "cmd wifi" with these arguments.
	ShellCommand(args []string) (ShellResult, error)
}

// ShellResult is what a shell command printed, and its result: 0, or -1 for a failure.
type ShellResult struct {
	Status         int32
	Stdout, Stderr string
}
