package steptable

import "github.com/wifistack/wifistack/statemachine/hsm"

// stateNotes says what it means to be in each state that a machine can rest in.
func stateNotes(machine string) map[hsm.Name]string {
	switch machine {
	case "WifiStateMachine":
		return wifiStateMachineNotes()
	case "WifiController":
		return map[hsm.Name]string{
			"ApStaDisabledState":       "Both Wi-Fi and the hotspot are off.",
			"StaDisabledWithScanState": "Wi-Fi is off, but apps may still scan.",
			"ApEnabledState":           "The radio is wanted for the hotspot.",
			"DeviceActiveState":        "Wi-Fi is on and awake.",
			"ScanOnlyLockHeldState":    "The phone is idle, so the radio only scans.",
			"NoLockHeldState":          "The phone is idle, so the radio sleeps.",
		}
	case "ActiveModeWarden":
		return map[hsm.Name]string{
			"DisabledState": "Nothing uses the chip: no interface joins, scans or serves a hotspot.",
			"EnabledState":  "The chip is in use. Each of its interfaces has a manager.",
		}
	case "ConcreteClientModeManager":
		return map[hsm.Name]string{
			"IdleState":         "The manager has yet to get its interface.",
			"StartedState":      "The interface is up, and about to take its role.",
			"ScanOnlyModeState": "To apps Wi-Fi is off, but the interface scans. There is no supplicant.",
			"ConnectModeState":  "Wi-Fi is on: the supplicant has the interface, and ClientModeImpl runs.",
		}
	case "SoftApManager":
		return map[hsm.Name]string{
			"IdleState":    "The hotspot has yet to get its interface, and hostapd.",
			"StartedState": "The hotspot is on the air. The manager counts its clients, and times it out without any.",
		}
	case "ClientModeImpl":
		return clientModeNotes()
	case "IpClient":
		return map[hsm.Name]string{
			"StoppedState":             "There is no link to find an address for.",
			"ClearingIpAddressesState": "Any address of an earlier network comes off the interface first.",
			"RunningState":             "Getting an address and keeping it, and watching that the gateway answers.",
			"StoppingState":            "Waiting for DHCP to stop.",
		}
	case "DhcpClient":
		return dhcpNotes()
	case "NetworkMonitor":
		return map[hsm.Name]string{
			"DefaultState":             "The network has no address yet, so there is nothing to check.",
			"EvaluatingState":          "A round of probes is about to start.",
			"ProbingState":             "Asking servers on the internet for an empty page, over HTTP and HTTPS.",
			"WaitingForNextProbeState": "The probes failed. Waiting to try again, longer each time.",
			"CaptivePortalState":       "A portal answered in the server's place. Waiting for the user to sign in.",
			"ValidatedState":           "The internet was reached. Only a stall or an app's report brings new probes.",
		}
	}
	return nil
}

func wifiStateMachineNotes() map[hsm.Name]string {
	return map[hsm.Name]string{
		"InitialState":            "Wi-Fi is off, and no driver is loaded.",
		"SupplicantStartingState": "The driver is loaded. Waiting for wpa_supplicant to answer.",
		"SupplicantStoppingState": "Waiting for wpa_supplicant to exit.",
		"DriverStartingState":     "Waiting for the radio to wake.",
		"DriverStoppingState":     "Waiting for the radio to go to sleep.",
		"DriverStoppedState":      "The radio sleeps, while wpa_supplicant still runs.",
		"ScanModeState":           "The radio may scan, but joins nothing.",
		"DisconnectedState": "No link yet. The machine stays here all through the handshake, " +
			"until the supplicant says CONNECTED.",
		"DisconnectingState":  "Waiting for the supplicant to confirm that the link is gone.",
		"ObtainingIpState":    "The link is up. Waiting for an address from DHCP.",
		"ConnectedState":      "The phone has a link and an address, and watches the signal.",
		"RoamingState":        "Moving to another access point, and keeping the address.",
		"SoftApStartingState": "Waiting for netd to start hostapd.",
		"TetheringState":      "The hotspot is getting its address and its DHCP server.",
		"TetheredState":       "The hotspot is ready for others to join.",
		"UntetheringState":    "The hotspot is being taken down.",
	}
}

func clientModeNotes() map[hsm.Name]string {
	return map[hsm.Name]string{
		"DisconnectedState":             "No link, and no attempt. Waiting for selection, or the user, to choose.",
		"L2ConnectingState":             "The supplicant authenticates, associates and agrees on the keys.",
		"WaitBeforeL3ProvisioningState": "The link stays, while a new IpClient is made to get an address afresh.",
		"L3ProvisioningState":           "The link is up. Waiting for an address from IpClient.",
		"L3ConnectedState":              "The phone has a link and an address, and watches the signal.",
		"RoamingState":                  "Moving to another access point, and keeping the address.",
	}
}

func dhcpNotes() map[hsm.Name]string {
	return map[hsm.Name]string{
		"StoppedState":                          "No address is wanted.",
		"WaitBeforeObtainingConfigurationState": "Waiting for power saving to be switched off, lest a reply be missed.",
		"ObtainingConfigurationState":           "Looking for a lease that this access point gave before.",
		"DhcpInitRebootState":                   "Asking for the address of last time.",
		"DhcpInitState":                         "Asking any server for an offer.",
		"DhcpRequestingState":                   "Asking for the address that was offered.",
		"IpAddressConflictDetectingState":       "Asking by ARP whether another host has the leased address.",
		"DhcpDecliningState":                    "Another host has the address, so it is given back.",
		"ConfiguringInterfaceState":             "There is a lease. Waiting for IpClient to put it on the interface.",
		"DhcpBoundState":                        "The address is in use, until half of the lease has passed.",
		"WaitBeforeRenewalState":                "Waiting for power saving to be switched off, to renew the lease.",
		"DhcpRenewingState":                     "Asking the lease's own server for more time.",
		"DhcpRebindingState":                    "That server is silent, so any server is asked for more time.",
		"DhcpRefreshingAddressState":            "After a roam, asking whether the address is still good here.",
	}
}
