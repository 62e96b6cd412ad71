package wifi

import (
	"errors"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
)

var contract = &binder.Interface[Manager]{
	Descriptor: "android.net.wifi.IWifiManager",
	Source:     "frameworks/base: wifi/java/android/net/wifi/IWifiManager.aidl",
	Doc:        "The proxy packs the call into a Parcel, and the Binder driver carries it from the app to system_server.",
}

// NewStub returns an object of p whose calls go to server.
func NewStub(p *binder.Process, server Manager) *binder.Local { return contract.NewStub(p, server) }

var (
	networkID     = binder.Int[NetworkID]("netId")
	configuration = binder.Value[Configuration]("config")
	apConfig      = binder.Value[APConfiguration]("config")
	enable        = binder.Bool("enable")
	country       = binder.String[dot11.Country]("country")
	networkList   = binder.SlicedList("networks", configuration)
	resultList    = binder.SlicedList("results", binder.Value[ScanResult]("result"))
)

// The codes up to 19 are those of Android 5.1. The later ones are our own.
var (
	getConfiguredNetworks = query(contract.Method(3, "getConfiguredNetworks"), Manager.ConfiguredNetworks, networkList)
	addOrUpdateNetwork    = request(contract.Method(5, "addOrUpdateNetwork"), Manager.AddOrUpdateNetwork, configuration, networkID)
	removeNetwork         = order(contract.Method(6, "removeNetwork"), Manager.RemoveNetwork, networkID)
	enableNetwork         = order(contract.Method(7, "enableNetwork"), Manager.EnableNetwork, networkID)
	disableNetwork        = order(contract.Method(8, "disableNetwork"), Manager.DisableNetwork, networkID)
	pingSupplicant        = action(contract.Method(9, "pingSupplicant"), Manager.PingSupplicant)
	startScan             = action(contract.Method(11, "startScan"), Manager.StartScan)
	getScanResults        = binder.Func0(contract.Method(13, "getScanResults"), Manager.ScanResults, resultList)
	disconnect            = action(contract.Method(14, "disconnect"), Manager.Disconnect)
	reconnect             = action(contract.Method(15, "reconnect"), Manager.Reconnect)
	reassociate           = action(contract.Method(16, "reassociate"), Manager.Reassociate)
	getConnectionInfo     = binder.Func0(contract.Method(17, "getConnectionInfo").Minor(), Manager.ConnectionInfo, binder.Value[Info]("info"))
	setWifiEnabled        = order(contract.Method(18, "setWifiEnabled"), Manager.SetWifiEnabled, enable)
	getWifiEnabledState   = binder.Func0(contract.Method(19, "getWifiEnabledState").Minor(), Manager.WifiState, binder.Int[State]("state"))

	setCountryCode         = order(contract.Method(20, "setCountryCode"), Manager.SetCountryCode, country)
	getCountryCode         = binder.Func0(contract.Method(21, "getCountryCode"), Manager.CountryCode, country)
	getDhcpInfo            = binder.Func0(contract.Method(22, "getDhcpInfo").Minor(), Manager.DhcpInfo, binder.Value[DhcpInfo]("dhcpInfo"))
	isScanAlwaysAvailable  = binder.Func0(contract.Method(23, "isScanAlwaysAvailable"), Manager.IsScanAlwaysAvailable, enable)
	setScanAlwaysAvailable = order(contract.Method(24, "setScanAlwaysAvailable"), Manager.SetScanAlwaysAvailable, enable)
	setWifiApEnabled       = order(contract.Method(25, "setWifiApEnabled"), serveAPSwitch, apSwitchCodec)
	getWifiApEnabledState  = binder.Func0(contract.Method(26, "getWifiApEnabledState").Minor(), Manager.WifiApState, binder.Int[APState]("state"))
	getWifiApConfiguration = binder.Func0(contract.Method(27, "getWifiApConfiguration"), Manager.WifiApConfiguration, apConfig)
	setWifiApConfiguration = order(contract.Method(28, "setWifiApConfiguration"), Manager.SetWifiApConfiguration, apConfig)
	connect                = order(contract.Method(29, "connect"), Manager.Connect, networkID)
	save                   = request(contract.Method(30, "save"), Manager.Save, configuration, networkID)
	getPacketCounts        = query(contract.Method(31, "getTxPacketCount"), Manager.PacketCounts, binder.Value[PacketCounts]("counts"))
	setMaxTxPower          = order(contract.Method(32, "setMaxTxPower"), Manager.SetMaxTxPower, binder.Int[dot11.DBm]("dBm"))
	setSleepPolicy         = order(contract.Method(33, "setSleepPolicy"), Manager.SetSleepPolicy, binder.Int[SleepPolicy]("policy"))
	shellCommand           = binder.Func1(contract.Method(34, "shellCommand"), Manager.ShellCommand, shellArgs, binder.Value[ShellResult]("result"))
)

// apSwitch is the arguments of setWifiApEnabled.
type apSwitch struct {
	config  *APConfiguration
	enabled bool
}

func serveAPSwitch(server Manager, s apSwitch) error {
	return server.SetWifiApEnabled(s.config, s.enabled)
}

var (
	optionalAPConfig = binder.Nullable[APConfiguration]("config")
	apSwitchCodec    = binder.Codec[apSwitch]{
		Write: func(p *binder.Parcel, s apSwitch) {
			optionalAPConfig.Write(p, s.config)
			enable.Write(p, s.enabled)
		},
		Read: func(p *binder.Parcel) apSwitch { return apSwitch{optionalAPConfig.Read(p), enable.Read(p)} },
	}
)

// shellArgs masks what follows a verb and an SSID, as a passphrase may be among it.
var shellArgs = binder.Codec[[]string]{
	Write: func(p *binder.Parcel, args []string) {
		p.WriteInt32("argc", int32(len(args)))
		for i, arg := range args {
			if i < 2 {
				p.WriteString("arg", arg)
			} else {
				p.WriteSecret("arg", arg)
			}
		}
	},
	Read: binder.List("args", binder.String[string]("arg")).Read,
}

// outcome is the reply of a method that can refuse. Where Android answers a
// bare false, the reason follows it here.
type outcome[R any] struct {
	value   R
	refusal *Error
}

func outcomeCodec[R any](value binder.Codec[R]) binder.Codec[outcome[R]] {
	return binder.Codec[outcome[R]]{
		Write: func(p *binder.Parcel, o outcome[R]) {
			p.WriteBool("succeeded", o.refusal == nil)
			if o.refusal == nil {
				value.Write(p, o.value)
				return
			}
			p.WriteInt32("reason", int32(o.refusal.Reason))
			p.WriteString("message", o.refusal.Message)
		},
		Read: func(p *binder.Parcel) outcome[R] {
			if p.ReadBool() {
				return outcome[R]{value: value.Read(p)}
			}
			return outcome[R]{refusal: &Error{Reason(p.ReadInt32()), p.ReadString()}}
		},
	}
}

// request declares a method that can refuse, with an argument and a result.
func request[A, R any](m *binder.Method[Manager], serve func(Manager, A) (R, error), a binder.Codec[A], r binder.Codec[R]) func(binder.Binder, A) (R, error) {
	call := binder.Func1(m, func(server Manager, arg A) (outcome[R], error) {
		value, err := serve(server, arg)
		if refusal, ok := errors.AsType[*Error](err); ok {
			return outcome[R]{refusal: refusal}, nil
		}
		return outcome[R]{value: value}, err
	}, a, outcomeCodec(r))
	return func(target binder.Binder, arg A) (R, error) {
		o, err := call(target, arg)
		if o.refusal != nil {
			err = o.refusal
		}
		return o.value, err
	}
}

type void struct{}

var nothing = binder.Codec[void]{Write: func(*binder.Parcel, void) {}, Read: func(*binder.Parcel) void { return void{} }}

// query is request without an argument.
func query[R any](m *binder.Method[Manager], serve func(Manager) (R, error), r binder.Codec[R]) func(binder.Binder) (R, error) {
	call := request(m, func(server Manager, _ void) (R, error) { return serve(server) }, nothing, r)
	return func(target binder.Binder) (R, error) { return call(target, void{}) }
}

// order is request without a result.
func order[A any](m *binder.Method[Manager], serve func(Manager, A) error, a binder.Codec[A]) func(binder.Binder, A) error {
	call := request(m, func(server Manager, arg A) (void, error) { return void{}, serve(server, arg) }, a, nothing)
	return func(target binder.Binder, arg A) error {
		_, err := call(target, arg)
		return err
	}
}

// action is request with neither.
func action(m *binder.Method[Manager], serve func(Manager) error) func(binder.Binder) error {
	call := order(m, func(server Manager, _ void) error { return serve(server) }, nothing)
	return func(target binder.Binder) error { return call(target, void{}) }
}
