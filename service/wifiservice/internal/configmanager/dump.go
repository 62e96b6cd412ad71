package configmanager

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// Dump writes the manager's part of `dumpsys wifi`.
func (m *Manager) Dump(w io.Writer) {
	fmt.Fprintln(w, "Dump of WifiConfigManager")
	fmt.Fprintln(w, "WifiConfigManager - Log Begin ----")
	m.log.Dump(w)
	fmt.Fprintln(w, "WifiConfigManager - Log End ----")
	fmt.Fprintln(w, "WifiConfigManager - Configured networks Begin ----")
	for _, c := range m.networks.inOrder {
		m.dumpNetwork(w, c)
	}
	fmt.Fprintln(w, "WifiConfigManager - Configured networks End ----")
	fmt.Fprintln(w, "WifiConfigManager - Next network ID to be allocated", m.nextID)
	fmt.Fprintln(w, "WifiConfigManager - Last selected network ID", m.lastSelected)
	fmt.Fprintln(w, "Dump of WifiConfigStore")
	if m.unread != nil {
		fmt.Fprintln(w, "Not read:", m.unread)
		return
	}
	fmt.Fprintf(w, "Name: %s\nName: %s\n", configstore.SharedFile, configstore.UserFile)
	fmt.Fprintln(w, "Write pending:", m.store.Pending())
	for _, warning := range m.store.Warnings() {
		fmt.Fprintln(w, printable.String(warning))
	}
}

// dumpNetwork has the form of WifiConfiguration.toString, for the fields that there are.
func (m *Manager) dumpNetwork(w io.Writer, c *network.Config) {
	mark, bssid := "", "null"
	switch {
	case c.Status.State == network.PermanentlyDisabled:
		mark = "- DSBLE "
	case c.Current:
		mark = "* "
	}
	if !c.BSSID.IsZero() {
		bssid = c.BSSID.String()
	}
	fmt.Fprintf(w, "%sID: %d SSID: %s BSSID: %s PRIO: %d HIDDEN: %t PMF: %t",
		mark, c.ID, wifi.Info{SSID: c.SSID}.QuotedSSID(), bssid, c.Priority, c.Hidden, c.Security[0].RequirePMF())
	fmt.Fprintf(w, " Currently Connected: %t User Selected: %t\n", c.Current, c.UserSelected)
	m.dumpStatus(w, c)
	fmt.Fprintf(w, " numAssociation %d\n%s\n", c.Associations, flags(c))
	fmt.Fprintf(w, " macRandomizationSetting: %d\n mRandomizedMacAddress: %s\n",
		configstore.RandomizationNumber(c.MACRandomization), c.RandomizedMAC)
	fmt.Fprintf(w, " randomizedMacExpirationTimeMs: %s\n randomizedMacLastModifiedTimeMs: %s\n",
		timeOfDay(c.MACExpires), timeOfDay(c.MACModified))
	fmt.Fprintf(w, " PSK/SAE: %s\nSecurityParams List:\n", c.Configuration().Passphrase)
	for _, params := range c.Security {
		fmt.Fprintf(w, " Type: %d (%s) Enabled: %t RequirePmf: %t IsAddedByAutoUpgrade: %t\n",
			params.TypeNumber(), params, !params.Disabled, params.RequirePMF(), params.AddedByAutoUpgrade)
	}
	dumpEnterprise(w, c.Enterprise.Masked())
	if static := c.Static; static.Address.IsValid() {
		fmt.Fprintf(w, "IP assignment: STATIC\nStatic configuration: IP address %s Gateway %s DNS servers: %v\n",
			static.Address, static.Gateway, static.DNS)
	} else {
		fmt.Fprintln(w, "IP assignment: DHCP")
	}
	fmt.Fprintf(w, " cuid=%d cname=%s luid=%d lname=%s lcuid=%d allowAutojoin=%t mostRecentlyConnected=%t\n",
		c.CreatorUID, printable.String(c.CreatorName), c.LastUpdateUID, printable.String(c.LastUpdateName),
		c.LastConnectUID, c.AllowAutojoin, c.RecentlyConnected)
	fmt.Fprintf(w, "lastConnected: %s\nnumRebootsSinceLastUse: %d\n\n",
		timeOfDay(c.LastConnected), c.RebootsSinceLastUse)
}

// dumpEnterprise has the form of WifiEnterpriseConfig.toString, with whose a certificate is in place of its alias.
func dumpEnterprise(w io.Writer, e *wifi.EnterpriseConfig) {
	if e == nil {
		return
	}
	fmt.Fprintln(w, "Enterprise config:")
	for _, field := range [][2]string{
		{"identity", e.Identity}, {"anonymous_identity", e.AnonymousIdentity}, {"password", e.Password},
		{"ca_cert", subjects(e.CACertificates)}, {"client_cert", subjects(e.ClientCertificate)},
		{"domain_suffix_match", e.DomainSuffixMatch}, {"altsubject_match", e.AltSubjectMatch},
		{"subject_match", e.SubjectMatch},
		{"eap_method:", strings.ToUpper(string(e.Method))}, {"phase2_method:", strings.ToUpper(string(e.Phase2))},
	} {
		fmt.Fprintf(w, " %s %s\n", field[0], cmp.Or(printable.String(field[1]), "NULL"))
	}
}

func subjects(certificates string) string {
	parsed, _ := pki.ParseCertificates([]byte(certificates)) // there may be none
	var names []string
	for _, certificate := range parsed {
		names = append(names, certificate.Subject.String())
	}
	return strings.Join(names, "; ")
}

func (m *Manager) dumpStatus(w io.Writer, c *network.Config) {
	s := &c.Status
	fmt.Fprintln(w, " NetworkSelectionStatus", s.State)
	if s.Reason != network.DisabledNone {
		fmt.Fprintln(w, " mNetworkSelectionDisableReason", s.Reason)
	}
	for reason, count := range s.Counts {
		if count != 0 {
			fmt.Fprintf(w, "%s counter:%d\n", network.DisableReason(reason), count)
		}
	}
	if now := m.proc.Now(); s.State == network.TemporarilyDisabled {
		fmt.Fprintf(w, " blackListed: %dsec\n blocklist end in: %dsec\n",
			int((now - s.DisabledAt).Seconds()), int(max(s.DisabledUntil-now, 0).Seconds()))
	}
	if m.IsNetworkTemporarilyDisabledByUser(c.SSID) {
		fmt.Fprintln(w, " temporarily disabled by the user")
	}
	if c.Stored.Unusable != "" {
		fmt.Fprintln(w, " cannot be joined:", c.Stored.Unusable)
	}
	if s.ConnectChoice != "" {
		fmt.Fprintf(w, " connect choice: %s connect choice rssi: %d\n", s.ConnectChoice, s.ConnectChoiceRSSI)
	}
	fmt.Fprintf(w, " hasEverConnected: %t\n hasNeverDetectedCaptivePortal: %t\n hasEverValidatedInternetAccess: %t\n",
		s.HasEverConnected, !s.CaptivePortalDetected, s.HasEverValidatedInternetAccess)
	fmt.Fprintf(w, " mCandidateSecurityParams: %s mLastUsedSecurityParams: %s\n",
		s.CandidateSecurity, s.LastUsedSecurity)
}

func flags(c *network.Config) (words string) {
	add := func(set bool, word string) {
		if set {
			words += " " + word
		}
	}
	add(c.ValidatedInternetAccess, "validatedInternetAccess")
	add(c.NoInternetAccessExpected, "noInternetAccessExpected")
	add(c.NoInternetAccessReports > 0, fmt.Sprint("numNoInternetAccessReports ", c.NoInternetAccessReports))
	add(c.Shared, "shared")
	add(!c.Shared, "not-shared")
	add(isEphemeral(c), "ephemeral")
	add(c.Trusted, "trusted")
	add(c.Origin == network.Suggestion, "fromWifiNetworkSuggestion")
	add(c.Origin == network.Specifier, "fromWifiNetworkSpecifier")
	add(c.Metered, "meteredOverride 1")
	return words
}

func timeOfDay(t time.Time) string {
	if t.IsZero() {
		return "<none>"
	}
	return t.Format("01-02 15:04:05.000")
}
