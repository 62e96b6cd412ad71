package healthd

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/battery"
)

const (
	sysfsPath = "/sys/class/power_supply"

	fakeLevel       = 42
	fakeTemperature = 424
)

// node is a file that a battery may have, by its usual name.
type node string

const (
	nodeStatus        node = "status"
	nodeHealth        node = "health"
	nodePresent       node = "present"
	nodeCapacity      node = "capacity"
	nodeVoltage       node = "voltage_now"
	nodeTemperature   node = "temp"
	nodeTechnology    node = "technology"
	nodeCurrentNow    node = "current_now"
	nodeCurrentAvg    node = "current_avg"
	nodeChargeCounter node = "charge_counter"
)

var (
	// A battery without one of these is worth a warning.
	expectedNodes = []node{
		nodeStatus, nodeHealth, nodePresent, nodeCapacity, nodeVoltage, nodeTemperature, nodeTechnology,
	}
	allNodes   = append(slices.Clone(expectedNodes), nodeCurrentNow, nodeCurrentAvg, nodeChargeCounter)
	olderNames = map[node]string{nodeVoltage: "batt_vol", nodeTemperature: "batt_temp"}

	propertyNodes = map[battery.Property]node{
		battery.ChargeCounter: nodeChargeCounter, battery.CurrentNow: nodeCurrentNow,
		battery.CurrentAverage: nodeCurrentAvg, battery.Capacity: nodeCapacity, battery.EnergyCounter: "",
	}
	// A USB socket that only charges counts as mains.
	chargerTypes = map[string]battery.Plug{
		"Mains": battery.PluggedAC, "UPS": battery.PluggedAC,
		"USB_DCP": battery.PluggedAC, "USB_CDP": battery.PluggedAC, "USB_ACA": battery.PluggedAC,
		"USB": battery.PluggedUSB, "Wireless": battery.PluggedWireless,
	}
	// These are in the order of their numbers, from 1.
	statusWords = []string{"Unknown", "Charging", "Discharging", "Not charging", "Full"}
	healthWords = []string{"Unknown", "Good", "Overheat", "Dead", "Over voltage", "Unspecified failure", "Cold"}
)

// monitor is BatteryMonitor: it knows where the files are.
type monitor struct {
	kernel     Kernel
	chargers   []string // folders
	hasBattery bool
	paths      map[node]string
	fake       bool
}

func newMonitor(config Config, klog *zap.Logger) *monitor {
	m := &monitor{kernel: config.Kernel, paths: map[node]string{}}
	if config.Property != nil {
		m.fake = leadingInt(config.Property("ro.boot.fake_battery")) != 0
	}
	names, err := m.kernel.ReadDir(sysfsPath)
	if err != nil {
		klog.Error("Could not open " + sysfsPath)
	}
	for _, name := range names {
		m.discover(sysfsPath + "/" + name + "/")
	}
	if len(m.chargers) == 0 {
		klog.Error("No charger supplies found")
	}
	if !m.hasBattery {
		klog.Warn("No battery devices found")
	}
	for _, n := range expectedNodes {
		if m.hasBattery && m.paths[n] == "" {
			klog.Warn("Battery node " + string(n) + " not found")
		}
	}
	return m
}

// discover notes a supply's files. Of several batteries, the first to have a file provides it.
func (m *monitor) discover(folder string) {
	kind := m.text(folder + "type")
	if chargerTypes[kind] != battery.Unplugged && m.exists(folder+"online") {
		m.chargers = append(m.chargers, folder)
	}
	if kind != "Battery" {
		return
	}
	m.hasBattery = true
	for _, n := range allNodes {
		for _, name := range [...]string{string(n), olderNames[n]} {
			if m.paths[n] == "" && name != "" && m.exists(folder+name) {
				m.paths[n] = folder + name
			}
		}
	}
}

func (m *monitor) exists(path string) bool {
	_, err := m.kernel.ReadFile(path)
	return err == nil
}

// text is "" for a file that is not there.
func (m *monitor) text(path string) string {
	if path == "" {
		return ""
	}
	content, _ := m.kernel.ReadFile(path)
	return strings.TrimSuffix(content, "\n")
}

func (m *monitor) flag(path string) bool {
	text := m.text(path)
	return text != "" && text[0] != '0'
}

func (m *monitor) number(n node) int32 { return leadingInt(m.text(m.paths[n])) }

// word returns the number of the word in a file. Any other text is 1, unknown.
func (m *monitor) word(n node, words []string) int32 {
	return int32(max(slices.Index(words, m.text(m.paths[n])), 0) + 1)
}

// leadingInt reads as strtol does: up to the first character that is no digit, or 0.
func leadingInt(text string) int32 {
	text = strings.TrimSpace(text)
	rest := strings.TrimLeft(strings.TrimLeft(text, "+-"), "0123456789")
	n, _ := strconv.ParseInt(text[:len(text)-len(rest)], 10, 32)
	return int32(n)
}

func (m *monitor) read() battery.Properties {
	props := battery.Properties{
		Status:  battery.Status(m.word(nodeStatus, statusWords)),
		Health:  battery.Health(m.word(nodeHealth, healthWords)),
		Present: m.hasBattery && (m.paths[nodePresent] == "" || m.flag(m.paths[nodePresent])),
		Level:   m.number(nodeCapacity), Voltage: m.number(nodeVoltage) / 1000, Temperature: m.number(nodeTemperature),
		Technology: m.text(m.paths[nodeTechnology]),
	}
	if m.fake {
		props.Level, props.Temperature = fakeLevel, fakeTemperature
	}
	for _, folder := range m.chargers {
		if m.flag(folder + "online") {
			// The type is read each time: a USB port learns what it is only once plugged in.
			plug := chargerTypes[m.text(folder+"type")]
			props.ACOnline = props.ACOnline || plug == battery.PluggedAC
			props.USBOnline = props.USBOnline || plug == battery.PluggedUSB
			props.WirelessOnline = props.WirelessOnline || plug == battery.PluggedWireless
		}
	}
	return props
}

// logLine is what healthd writes to the kernel's log, as in "battery l=80 v=4040 t=25.0 h=2 st=2 c=1390 chg=a".
func (m *monitor) logLine(props battery.Properties) string {
	line := "battery none"
	if props.Present {
		line = fmt.Sprintf("battery l=%d v=%d t=%.1f h=%d st=%d",
			props.Level, props.Voltage, float64(props.Temperature)/10, props.Health, props.Status)
		if m.paths[nodeCurrentNow] != "" {
			line += fmt.Sprintf(" c=%d", m.number(nodeCurrentNow)/1000)
		}
	}
	line += " chg="
	for i, online := range [...]bool{props.ACOnline, props.USBOnline, props.WirelessOnline} {
		if online {
			line += "auw"[i : i+1]
		}
	}
	return line
}

func (m *monitor) property(id battery.Property) (int64, error) {
	switch n, known := propertyNodes[id]; {
	case !known:
		return 0, binder.ErrBadValue
	case m.paths[n] == "":
		return 0, binder.ErrNameNotFound
	default:
		return int64(m.number(n)), nil
	}
}
