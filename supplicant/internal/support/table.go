package support

import "strings"

const (
	noEAP       = "the EAP methods are PEAP, TTLS and TLS, with keys from files"
	noWPS       = "WPS is not supported"
	noP2P       = "Wi-Fi Direct is not supported"
	noDPP       = "Easy Connect (DPP) is not supported"
	noRole      = "only a station's role in an access point's network is supported"
	noStore     = "external password stores are not supported"
	noCiphers   = "TLS has one list of cipher suites"
	noMBO       = "Agile Multiband (MBO) is not supported"
	noHandshake = "joining has no such option here"
	noPHY       = "only whole generations, 40 MHz and the short guard interval can be held back"

	addressStyles = "the styles are 0 (permanent), 1 (random) and 2 (random, with the maker's prefix)"
	onlySimple    = "the one form is simple:SHORT:THRESHOLD:LONG"
)

func notExternal(value string) bool { return !strings.HasPrefix(value, "ext:") }

// Global classifies what may stand outside a block, and the blocks cred and blob.
var Global = newTable([]Rule{
	{Class: Effective,
		Names: "ctrl_interface update_config country uuid pmf eapol_version dot11RSNAConfigPMKLifetime " +
			"rand_addr_lifetime passive_scan freq_list initial_freq_list scan_cur_freq sched_scan_interval " +
			"scan_res_valid_for_connect filter_ssids ignore_old_scan_res bss_max_count bss_expiration_age " +
			"bss_expiration_scan_count okc cert_in_cb dot11RSNAConfigPMKReauthThreshold disable_btm blob"},
	{Class: Effective, Why: "the modes are 0, 1 and 2", Meets: oneOf("0", "1", "2"), Names: "ap_scan sae_pwe"},
	{Class: Effective, Why: addressStyles, Meets: oneOf("0", "1", "2"), Names: "mac_addr preassoc_mac_addr"},
	{Class: Effective, Why: onlySimple, Meets: simpleBgscan, Names: "bgscan"},
	{Class: Partial, Why: "only group 19 is implemented, so a list without it rules out SAE", Meets: oneOf("19"),
		Names: "sae_groups"},

	{Class: Inert, Why: "only its owner can use the control socket", Names: "ctrl_interface_group no_ctrl_interface"},
	{Class: Inert, Why: "no TLS session is resumed", Meets: oneOf("0"), Names: "fast_reauth"},
	{Class: Inert, Why: noEAP,
		Names: "opensc_engine_path pkcs11_engine_path pkcs11_module_path pcsc_reader pcsc_pin " +
			"external_sim load_dynamic_eap"},
	{Class: Inert, Why: noCiphers, Names: "openssl_ciphers"},
	{Class: Inert, Why: "an authentication has 70 s", Names: "dot11RSNAConfigSATimeout"},
	{Class: Inert, Why: noStore, Names: "ext_password_backend"},
	{Class: Inert, Why: noWPS,
		Names: "auto_uuid device_name manufacturer model_name model_number serial_number device_type os_version " +
			"config_methods wps_cred_processing wps_cred_add_sae wps_vendor_ext_m1 wps_priority " +
			"wps_nfc_dev_pw_id wps_nfc_dh_pubkey wps_nfc_dh_privkey wps_nfc_dev_pw pbc_in_m1"},
	{Class: Inert, Why: noP2P, Meets: oneOf("1"), Names: "p2p_disabled p2p_6ghz_disable p2p_no_group_iface"},
	{Class: Inert, Why: noP2P,
		Names: "sec_device_type p2p_listen_reg_class p2p_listen_channel p2p_oper_reg_class p2p_oper_channel " +
			"p2p_go_intent p2p_ssid_postfix persistent_reconnect p2p_intra_bss p2p_group_idle " +
			"p2p_go_freq_change_policy p2p_passphrase_len p2p_pref_chan p2p_no_go_freq p2p_add_cli_chan " +
			"p2p_optimize_listen_chan p2p_go_ht40 p2p_go_vht p2p_go_he p2p_go_edmg p2p_go_ctwindow " +
			"p2p_ignore_shared_freq ip_addr_go ip_addr_mask ip_addr_start ip_addr_end p2p_cli_probe " +
			"p2p_device_random_mac_addr p2p_device_persistent_mac_addr p2p_interface_random_mac_addr " +
			"p2p_go_max_inactivity p2p_search_delay go_interworking go_access_network_type go_internet " +
			"go_venue_group go_venue_type"},
	{Class: Inert, Why: noRole,
		Names: "user_mpm max_peer_links mesh_max_inactivity mesh_fwding dot11RSNASAERetransPeriod max_num_sta " +
			"ap_isolate disassoc_low_ack dtim_period beacon_int ap_assocresp_elements ap_vendor_elements " +
			"wmm_ac_* tx_queue_*"},
	{Class: Inert, Why: "Passpoint is not supported",
		Names: "cred hs20 interworking auto_interworking hessid access_network_type osu_dir gas_address3 " +
			"gas_rand_addr_lifetime gas_rand_mac_addr"},
	{Class: Inert, Why: noDPP, Names: "dpp_config_processing dpp_name dpp_mud_url"},
	{Class: Inert, Why: noMBO, Meets: oneOf("0"), Names: "oce"},
	{Class: Inert, Why: noMBO,
		Names: "non_pref_chan mbo_cell_capa disassoc_imminent_rssi_threshold coloc_intf_reporting"},
	{Class: Inert, Why: "only SET pno starts a scheduled scan", Meets: oneOf("1"), Names: "disable_scan_offload"},
	{Class: Inert, Why: "scans keep to one interval: see SCAN_INTERVAL and sched_scan_interval",
		Names: "autoscan sched_scan_plans sched_scan_start_delay"},
	{Class: Inert, Why: "a scheduled scan matches by name alone", Names: "filter_rssi"},
	{Class: Inert, Why: noHandshake, Meets: oneOf("0"), Names: "key_mgmt_offload wpa_rsc_relaxation"},
	{Class: Inert, Why: noHandshake, Names: "sae_pmkid_in_assoc extended_key_id reassoc_same_bss_optim"},
	{Class: Inert, Why: "the driver has no such feature",
		Names: "driver_param tdls_external_control wowlan_triggers wowlan_disconnect_on_deinit ftm_responder " +
			"ftm_initiator fst_group_id fst_priority fst_llt"},
})

// Network classifies what a network block may hold.
var Network = newTable([]Rule{
	{Class: Effective,
		Names: "ssid scan_ssid bssid bssid_ignore bssid_accept bssid_blacklist bssid_whitelist scan_freq freq_list " +
			"priority disabled id_str key_mgmt proto pairwise group group_mgmt auth_alg ieee80211w sae_password " +
			"sae_password_id wpa_ptk_rekey wep_key0 wep_key1 wep_key2 wep_key3 wep_tx_keyidx " +
			"disable_ht disable_ht40 disable_vht disable_he disable_sgi ht40_intolerant"},
	{Class: Effective, Why: noStore, Meets: notExternal, Names: "psk password"},
	{Class: Effective, Why: addressStyles, Meets: oneOf("0", "1", "2"), Names: "mac_addr"},
	{Class: Effective, Why: onlySimple, Meets: simpleBgscan, Names: "bgscan"},

	{Class: Effective,
		Names: "identity anonymous_identity ca_cert ca_path client_cert private_key private_key_passwd " +
			"subject_match altsubject_match domain_suffix_match domain_match proactive_key_caching"},
	{Class: Effective, Why: "a fragment has at least 100 bytes", Meets: roomForTLS, Names: "fragment_size"},
	{Class: Partial, Why: "the methods are PEAP, TTLS and TLS", Meets: each(knownMethod), Names: "eap"},
	{Class: Partial, Meets: each(knownPhase1), Names: "phase1",
		Why: "the options are peapver, peaplabel, crypto_binding, tls_disable_time_checks and any that allow TLS 1.2"},
	{Class: Partial, Meets: each(knownPhase2), Names: "phase2",
		Why: "the inner methods are auth=MSCHAPV2, auth=GTC, auth=PAP, autheap=MSCHAPV2 and autheap=GTC"},

	{Class: OtherKind, Why: noEAP,
		Names: "machine_password imsi_identity machine_identity dh_file ca_cert2 ca_path2 client_cert2 private_key2 " +
			"private_key2_passwd dh_file2 subject_match2 check_cert_subject2 altsubject_match2 " +
			"domain_suffix_match2 domain_match2 machine_phase2 pcsc pin engine_id key_id cert_id " +
			"ca_cert_id pin2 engine_id2 key_id2 cert_id2 ca_cert_id2 machine_ca_cert machine_ca_path " +
			"machine_client_cert machine_private_key machine_private_key_passwd machine_dh_file " +
			"machine_subject_match machine_check_cert_subject machine_altsubject_match " +
			"machine_domain_suffix_match machine_domain_match machine_pin machine_engine_id machine_key_id " +
			"machine_cert_id machine_ca_cert_id pac_file engine engine2 machine_engine machine_ocsp erp ocsp2 " +
			"sim_num fils_dh_group update_identifier roaming_consortium_selection"},
	{Class: OtherKind, Why: noCiphers, Names: "openssl_ciphers"},
	{Class: OtherKind, Why: "revocation is not checked, so a network that demands it is passed over", Names: "ocsp"},
	{Class: OtherKind, Why: "the network is passed over: use subject_match", Names: "check_cert_subject"},
	{Class: OtherKind, Why: "802.1X with WEP keys is not supported", Meets: oneOf("0"), Names: "eapol_flags"},
	{Class: OtherKind, Why: noRole,
		Names: "mode frequency fixed_freq acs ht ht40 vht he max_oper_chwidth vht_center_freq1 vht_center_freq2 " +
			"group_rekey ap_max_inactivity dtim_period beacon_int ignore_broadcast_ssid wps_disabled " +
			"transition_disable pbss no_auto_peer mesh_basic_rates mesh_fwding mesh_rssi_threshold " +
			"dot11MeshMaxRetries dot11MeshRetryTimeout dot11MeshConfirmTimeout dot11MeshHoldingTimeout"},
	{Class: OtherKind, Why: noP2P, Names: "go_p2p_dev_addr p2p_client_list psk_list"},
	{Class: OtherKind, Why: noDPP,
		Names: "dpp_connector dpp_netaccesskey dpp_netaccesskey_expiry dpp_csign dpp_pp_key dpp_pfs"},
	{Class: OtherKind, Why: "MACsec is not supported",
		Names: "mka_cak mka_ckn mka_priority macsec_policy macsec_integ_only macsec_replay_protect " +
			"macsec_replay_window macsec_port"},

	{Class: Inert, Why: "it is for drivers that choose the access point themselves: use bssid or bgscan",
		Names: "bssid_hint bg_scan_period"},
	{Class: Inert, Why: "a saved file always holds the psk", Names: "mem_only_psk"},
	{Class: Inert, Why: "FT-EAP's keys are not cached", Names: "ft_eap_pmksa_caching"},
	{Class: Inert, Why: "servers' known faults are always put up with", Meets: oneOf("1"), Names: "eap_workaround"},
	{Class: Inert, Why: "OWE's transition mode is not supported", Meets: oneOf("1"), Names: "owe_only"},
	{Class: Inert, Why: "only group 19 is implemented", Meets: oneOf("19"), Names: "owe_group"},
	{Class: Inert, Why: "SAE-PK is not supported", Meets: oneOf("2"), Names: "sae_pk"},
	{Class: Inert, Why: noHandshake, Meets: oneOf("0"), Names: "peerkey"},
	{Class: Inert, Why: noHandshake,
		Names: "ocv beacon_prot wpa_deny_ptk0_rekey owe_ptk_workaround mixed_cell multi_ap_backhaul_sta"},
	{Class: Inert, Why: noPHY,
		Names: "disable_ldpc ht_mcs tx_stbc rx_stbc disable_max_amsdu " +
			"ampdu_factor ampdu_density vht_capa vht_capa_mask enable_edmg edmg_channel vht_rx_mcs_nss_1 " +
			"vht_rx_mcs_nss_2 vht_rx_mcs_nss_3 vht_rx_mcs_nss_4 vht_rx_mcs_nss_5 vht_rx_mcs_nss_6 " +
			"vht_rx_mcs_nss_7 vht_rx_mcs_nss_8 vht_tx_mcs_nss_1 vht_tx_mcs_nss_2 vht_tx_mcs_nss_3 " +
			"vht_tx_mcs_nss_4 vht_tx_mcs_nss_5 vht_tx_mcs_nss_6 vht_tx_mcs_nss_7 vht_tx_mcs_nss_8"},
})
