package supplicant

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// command answers for one interface, like wpa_supplicant_ctrl_iface_process.
func (s *station) command(command string) string {
	if s.proc.Tracing() {
		verb := verbOf(command)
		s.proc.Trace(commandPoint(verb), "%.32s", verb)
	}
	s.beforeCommand(command)
	verb, args, hasArgs := strings.Cut(command, " ")
	switch verb {
	case "SCAN":
		return s.scanCommand(args)
	case "LIST_NETWORKS":
		return s.listNetworks(args)
	case "STATUS", "STATUS-VERBOSE", "STATUS-NO_EVENTS":
		return s.status(verb != "STATUS-NO_EVENTS")
	case "SIGNAL_MONITOR":
		return s.outcome(verb, s.monitorSignal(args))
	case "INTERFACES":
		return s.sharedCommand(command)
	case "BSSID_IGNORE", "BLACKLIST":
		return s.ignoreCommand(args, hasArgs)
	case "LOG_LEVEL":
		return s.logLevelCommand(args, hasArgs)
	case "NEIGHBOR_REP_REQUEST":
		return s.outcome(verb, s.neighborCommand(args))
	case "DUMP":
		return s.dump()
	}
	if !hasArgs {
		return s.plainCommand(verb)
	}
	reply, known := s.query(verb, args)
	if known {
		return reply
	}
	err := s.change(verb, args)
	if errors.Is(err, errUnknownCommand) {
		return ctrl.Unknown
	}
	return s.outcome(verb, err)
}

var errUnknownCommand = errors.New("unknown command")

// plainCommand answers those that take no arguments.
func (s *station) plainCommand(verb string) string {
	switch verb {
	case "IFNAME":
		return s.name
	case "SCAN_RESULTS":
		return s.scanResults()
	case "ABORT_SCAN":
		return okIf(s.abortScan())
	case "SIGNAL_POLL":
		return s.signalPoll()
	case "PKTCNT_POLL":
		return s.packetCountPoll()
	case "ADD_NETWORK":
		n := s.addNetwork()
		return fmt.Sprintf("%d\n", n.ID())
	case "PMKSA":
		return s.listMasterKeys()
	case "MIB":
		return s.mib()
	case "FLUSH":
		s.flush()
	case "SAVE_CONFIG":
		return s.outcome(verb, s.saveConfig())
	case "RECONFIGURE":
		return s.outcome(verb, s.reconfigure())
	case "REASSOCIATE", "RECONNECT":
		if s.state == stateInterfaceDisabled {
			return ctrl.Fail
		}
		if s.idle || verb == "REASSOCIATE" {
			s.requestConnection()
		}
	case "REATTACH":
		if s.link == nil {
			return ctrl.Fail
		}
		return s.outcome(verb, s.roam(s.link.BSSID.String()))
	case "DISCONNECT":
		s.disconnect()
	case "LOGOFF", "LOGON":
		s.setLoggedOff(verb == "LOGOFF")
	case "REAUTHENTICATE":
		return s.outcome(verb, s.reauthenticate())
	case "PMKSA_FLUSH":
		s.dropAllSecrets()
	default:
		return s.sharedCommand(verb)
	}
	return ctrl.OK
}

// query answers the commands whose reply may be more than OK or FAIL.
func (s *station) query(verb, args string) (reply string, known bool) {
	switch verb {
	case "BSS":
		return s.bssCommand(args), true
	case "GET":
		return s.get(args), true
	case "GET_NETWORK":
		return s.getNetwork(args), true
	case "GET_CAPABILITY":
		return s.capability(args), true
	case "DRIVER":
		if strings.EqualFold(args, "MACADDR") {
			return fmt.Sprintf("Macaddr = %s\n", s.device.Addr()), true
		}
	}
	return "", false
}

// change carries out the other commands with arguments.
func (s *station) change(verb, args string) error {
	switch verb {
	case "SET":
		return s.set(args)
	case "DRIVER":
		return s.driverCommand(args)
	case "SET_NETWORK":
		return s.setNetwork(args)
	case "BSSID":
		return s.pinBSSID(args)
	case "DUP_NETWORK":
		return s.copySetting(args)
	case "NOTE":
		s.log.Info("NOTE: " + ctrl.Escape(args))
		return nil
	case "SELECT_NETWORK":
		return s.chooseNetwork(args)
	case "ENABLE_NETWORK":
		return s.enableNetworks(args)
	case "DISABLE_NETWORK":
		return s.disableNetworks(args)
	case "REMOVE_NETWORK":
		return s.removeNetworks(args)
	case "ROAM":
		return s.roam(args)
	case "WNM_BSS_QUERY":
		return s.queryCommand(args)
	case "STA_AUTOCONNECT":
		s.autoReconnect = isOn(args)
		return nil
	case "BSS_FLUSH", "SCAN_INTERVAL", "BSS_EXPIRE_AGE", "BSS_EXPIRE_COUNT", "AP_SCAN":
		n, err := strconv.ParseUint(args, 10, 31)
		if err != nil {
			return errors.New("it takes a whole number")
		}
		return s.changeNumber(verb, int(n))
	}
	return errUnknownCommand
}

func (s *station) changeNumber(verb string, n int) error {
	const minExpiryAge = 10
	switch seconds := time.Duration(n) * time.Second; {
	case verb == "BSS_FLUSH":
		s.flushBSSes(seconds)
	case verb == "SCAN_INTERVAL" && n > 0:
		s.scanner.interval = seconds
		if s.scanner.timer.Pending() {
			s.requestScan(seconds)
		}
	case verb == "BSS_EXPIRE_AGE" && n >= minExpiryAge:
		return s.config.Set("bss_expiration_age", strconv.Itoa(n))
	case verb == "BSS_EXPIRE_COUNT" && n > 0:
		return s.config.Set("bss_expiration_scan_count", strconv.Itoa(n))
	case verb == "AP_SCAN":
		return s.setSetting("ap_scan", strconv.Itoa(n))
	default:
		return fmt.Errorf("%d is not a supported value", n)
	}
	return nil
}

// flush follows wpa_supplicant_ctrl_iface_flush: the station forgets every network and all that it has learnt.
func (s *station) flush() {
	s.discardScan()
	s.cancelJoin()
	s.leave()
	for _, n := range s.config.Networks {
		s.forget(n)
	}
	s.config.Networks = nil
	s.config.RemoveBlocks()
	for _, name := range [...]string{
		"okc", "auto_interworking", "dot11RSNAConfigPMKLifetime", "dot11RSNAConfigPMKReauthThreshold",
	} {
		if s.config.Int(name) != 0 {
			s.logFailure("reset "+name, s.config.Set(name, "0"))
		}
	}
	s.ignored = nil
	s.failures = 0
	s.idle = false
	s.reassociate = false
	s.loggedOff = false
	s.flushBSSes(0)
	s.scanner.flush = true
	if s.config.Int("mac_addr") == 0 {
		s.restoreAddress()
	}
}

// roam follows wpa_supplicant_ctrl_iface_roam.
func (s *station) roam(args string) error {
	bssid, err := dot11.ParseMAC(args)
	if err != nil {
		return err
	}
	if s.link == nil {
		return errors.New("there is no current network: use SELECT_NETWORK")
	}
	b := s.table.index[bssKey{bssid, s.link.SSID}]
	if b == nil {
		return fmt.Errorf("no scan has found %s in this network", bssid)
	}
	l, err := s.newLink(s.link.network, b)
	if err == nil {
		s.proc.Trace(pointRoam, "from %s to %s", s.link.BSSID, bssid)
		s.join(l)
	}
	return err
}

func (s *station) monitorSignal(args string) error {
	var threshold, hysteresis int
	for option := range strings.FieldsSeq(args) {
		name, text, _ := strings.Cut(option, "=")
		value, err := strconv.ParseInt(text, 10, 16)
		switch {
		case err == nil && name == "THRESHOLD":
			threshold = int(value)
		case err == nil && name == "HYSTERESIS":
			hysteresis = int(value)
		default:
			return errors.New("it takes THRESHOLD=dBm and HYSTERESIS=dB")
		}
	}
	return s.device.MonitorSignal(dot11.DBm(threshold), dot11.DBm(hysteresis))
}
