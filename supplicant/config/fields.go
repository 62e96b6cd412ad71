package config

// field describes the settings that share a syntax, a range and a default.
type field struct {
	names string // separated by spaces
	kind  kind
	// low and high bound a number, or a string's length. As in the real daemon,
	// a bound of 0 is none.
	low, high int
	initial   string // the default, which is left out when the file is written
	implied   string // a default that is kept, if the file spells it out
	words     string // the vocabulary of a word list, in the order of writing
	repeats   bool   // each line adds a value
}

const (
	keyMgmtWords = "WPA-PSK WPA-EAP IEEE8021X NONE WPA-NONE FT-PSK FT-EAP FT-EAP-SHA384 WPA-PSK-SHA256 WPA-EAP-SHA256 " +
		"WPS SAE FT-SAE OSEN WPA-EAP-SUITE-B WPA-EAP-SUITE-B-192 FILS-SHA256 FILS-SHA384 FT-FILS-SHA256 FT-FILS-SHA384 DPP OWE"
	eapWords = "MD5 TLS UNAUTH-TLS WFA-UNAUTH-TLS MSCHAPV2 PEAP TTLS GTC OTP SIM LEAP PSK AKA AKA' FAST TEAP PAX SAKE GPSK " +
		"WSC IKEV2 TNC PWD EKE"
)

// networkFields lists what a network block may hold.
var networkFields = &table{fields: []field{
	{names: "ssid", kind: quoted, high: 32},
	{names: "psk", kind: preSharedKey},
	{names: "key_mgmt", kind: wordSet, words: keyMgmtWords, initial: "WPA-PSK WPA-EAP"},
	{names: "priority", kind: number, initial: "0"},
	{names: "disabled", kind: number, high: 2, initial: "0"},
	{names: "scan_ssid owe_only", kind: number, high: 1, initial: "0"},
	{names: "ieee80211w", kind: number, high: 2, initial: "3"},
	{names: "bssid bssid_hint go_p2p_dev_addr", kind: address},
	{names: "sae_password sae_password_id id_str", kind: quoted},
	{names: "proto", kind: wordSet, words: "WPA RSN OSEN", initial: "WPA RSN"},
	{names: "pairwise", kind: wordSet, words: "CCMP-256 GCMP-256 CCMP GCMP TKIP NONE", initial: "CCMP TKIP"},
	{names: "group", kind: wordSet, words: "CCMP-256 GCMP-256 CCMP GCMP TKIP GTK_NOT_USED WEP104 WEP40", initial: "CCMP TKIP"},
	{names: "auth_alg", kind: wordSet, words: "OPEN SHARED LEAP"},
	{names: "scan_freq freq_list mesh_basic_rates", kind: numberList},
	{names: "bssid_ignore bssid_accept bssid_blacklist bssid_whitelist p2p_client_list", kind: addressList},
	{names: "wep_key0 wep_key1 wep_key2 wep_key3", kind: wepKey},
	{names: "mode", kind: number, high: 5, initial: "0"},

	{names: "group_mgmt", kind: wordSet, words: "AES-128-CMAC BIP-GMAC-128 BIP-GMAC-256 BIP-CMAC-256"},
	{names: "eap", kind: wordList, words: eapWords},
	{names: "password machine_password", kind: eapPassword},
	{names: "mka_cak mka_ckn", kind: hexDigits},
	{names: "peerkey", kind: bare},
	{names: "psk_list", kind: bare, repeats: true},
	{kind: quoted, names: "identity anonymous_identity imsi_identity machine_identity ca_cert ca_path client_cert " +
		"private_key private_key_passwd dh_file subject_match check_cert_subject altsubject_match domain_suffix_match " +
		"domain_match ca_cert2 ca_path2 client_cert2 private_key2 private_key2_passwd dh_file2 subject_match2 " +
		"check_cert_subject2 altsubject_match2 domain_suffix_match2 domain_match2 phase1 phase2 machine_phase2 pcsc pin " +
		"engine_id key_id cert_id ca_cert_id pin2 engine_id2 key_id2 cert_id2 ca_cert_id2 machine_ca_cert " +
		"machine_ca_path machine_client_cert machine_private_key machine_private_key_passwd machine_dh_file " +
		"machine_subject_match machine_check_cert_subject machine_altsubject_match machine_domain_suffix_match " +
		"machine_domain_match machine_pin machine_engine_id machine_key_id machine_cert_id machine_ca_cert_id " +
		"openssl_ciphers pac_file bgscan ht_mcs dpp_connector dpp_netaccesskey dpp_csign dpp_pp_key " +
		"roaming_consortium_selection"},
	{kind: number, initial: "0", names: "mem_only_psk vht_center_freq1 vht_center_freq2 engine engine2 machine_engine " +
		"machine_ocsp erp wep_tx_keyidx ocsp ocsp2 wpa_ptk_rekey group_rekey vht_capa vht_capa_mask ap_max_inactivity " +
		"dtim_period beacon_int macsec_replay_window update_identifier dpp_netaccesskey_expiry"},
	{kind: number, initial: "0", high: 1, names: "no_auto_peer ocv mixed_cell fixed_freq enable_edmg acs disable_ht " +
		"disable_sgi disable_ldpc ht40_intolerant disable_vht disable_he macsec_policy macsec_integ_only " +
		"macsec_replay_protect wps_disabled owe_ptk_workaround multi_ap_backhaul_sta ft_eap_pmksa_caching beacon_prot"},
	{kind: number, initial: "0", high: 2, names: "wpa_deny_ptk0_rekey ignore_broadcast_ssid pbss dpp_pfs sae_pk"},
	{kind: number, initial: "0", low: -1, high: 1, names: "ht40 disable_ht40"},
	{kind: number, initial: "0", low: 9, high: 13, names: "edmg_channel"},
	{kind: number, initial: "0", high: 255, names: "transition_disable"},
	{kind: number, initial: "0", high: 65535, names: "fils_dh_group owe_group macsec_port"},
	{kind: number, initial: "0", high: 70200, names: "frequency"},
	{kind: number, initial: "1", high: 1, names: "ht vht he mesh_fwding"},
	{kind: number, initial: "1", low: -255, high: 1, names: "mesh_rssi_threshold"},
	{kind: number, initial: "1", names: "sim_num"},
	{kind: number, initial: "2", names: "dot11MeshMaxRetries"},
	{kind: number, initial: "3", names: "eapol_flags"},
	{kind: number, initial: "40", names: "dot11MeshRetryTimeout dot11MeshConfirmTimeout dot11MeshHoldingTimeout"},
	{kind: number, initial: "255", high: 255, names: "mka_priority"},
	{kind: number, initial: "1398", names: "fragment_size"},
	{kind: number, initial: "-1", names: "bg_scan_period eap_workaround"},
	{kind: number, initial: "-1", low: -1, high: 1, names: "proactive_key_caching tx_stbc disable_max_amsdu"},
	{kind: number, initial: "-1", high: 2, names: "mac_addr"},
	{kind: number, initial: "-1", low: -1, high: 7, names: "ampdu_density"},
	{kind: number, initial: "-1", low: -1, high: 3, names: "max_oper_chwidth rx_stbc ampdu_factor vht_rx_mcs_nss_1 " +
		"vht_rx_mcs_nss_2 vht_rx_mcs_nss_3 vht_rx_mcs_nss_4 vht_rx_mcs_nss_5 vht_rx_mcs_nss_6 vht_rx_mcs_nss_7 " +
		"vht_rx_mcs_nss_8 vht_tx_mcs_nss_1 vht_tx_mcs_nss_2 vht_tx_mcs_nss_3 vht_tx_mcs_nss_4 vht_tx_mcs_nss_5 " +
		"vht_tx_mcs_nss_6 vht_tx_mcs_nss_7 vht_tx_mcs_nss_8"},
}}

// globalFields lists what may stand outside a block.
var globalFields = &table{fields: []field{
	{kind: number, initial: "0", names: "update_config pmf passive_scan sched_scan_interval"},
	{kind: number, initial: "0", high: 3, names: "sae_pwe"},
	{kind: number, initial: "1000", names: "bss_max_count"}, // 200 in hostap, which a crowded place exceeds
	{kind: number, initial: "180", names: "bss_expiration_age"},
	{kind: number, initial: "2", names: "bss_expiration_scan_count"},
	{kind: number, initial: "5", names: "scan_res_valid_for_connect"},
	{kind: number, initial: "1", names: "ap_scan"},
	{kind: numberList, names: "freq_list sae_groups initial_freq_list"},
	{kind: country, names: "country"},

	{kind: bare, names: "ctrl_interface no_ctrl_interface ctrl_interface_group opensc_engine_path pkcs11_engine_path " +
		"pkcs11_module_path openssl_ciphers pcsc_reader pcsc_pin driver_param device_type os_version config_methods " +
		"wps_vendor_ext_m1 p2p_ssid_postfix p2p_pref_chan p2p_no_go_freq " +
		"autoscan ext_password_backend osu_dir wowlan_triggers fst_group_id sched_scan_plans " +
		"non_pref_chan dpp_name dpp_mud_url"},
	{kind: bare, repeats: true, names: "sec_device_type load_dynamic_eap"},
	{kind: bare, high: 32, names: "device_name model_name model_number serial_number"},
	{kind: bare, high: 64, names: "manufacturer"},
	{kind: quoted, names: "bgscan"},
	{kind: uuid, names: "uuid"},
	{kind: address, names: "hessid p2p_device_persistent_mac_addr"},
	{kind: hexDigits, names: "wps_nfc_dh_pubkey wps_nfc_dh_privkey wps_nfc_dev_pw ap_assocresp_elements ap_vendor_elements"},
	{kind: number, initial: "1", low: 1, high: 3, names: "eapol_version"},
	{kind: number, initial: "1", names: "fast_reauth user_mpm key_mgmt_offload"},
	{kind: number, initial: "1", high: 1, names: "mesh_fwding p2p_intra_bss cert_in_cb wpa_rsc_relaxation"},
	{kind: number, initial: "0", names: "disable_scan_offload external_sim p2p_listen_reg_class p2p_listen_channel " +
		"p2p_oper_reg_class p2p_oper_channel p2p_group_idle p2p_go_ht40 p2p_go_vht p2p_go_he p2p_go_edmg p2p_disabled " +
		"p2p_no_group_iface p2p_device_random_mac_addr p2p_interface_random_mac_addr p2p_6ghz_disable okc dtim_period " +
		"beacon_int scan_cur_freq sched_scan_start_delay tdls_external_control mac_addr preassoc_mac_addr " +
		"reassoc_same_bss_optim wps_priority gas_address3"},
	{kind: number, initial: "0", high: 1, names: "auto_uuid wps_cred_add_sae persistent_reconnect p2p_add_cli_chan " +
		"p2p_optimize_listen_chan p2p_ignore_shared_freq p2p_cli_probe filter_ssids ap_isolate disassoc_low_ack hs20 " +
		"interworking go_interworking go_internet pbc_in_m1 auto_interworking sae_pmkid_in_assoc ignore_old_scan_res " +
		"ftm_responder ftm_initiator coloc_intf_reporting disable_btm extended_key_id wowlan_disconnect_on_deinit"},
	{kind: number, initial: "0", high: 2, names: "wps_cred_processing gas_rand_mac_addr dpp_config_processing"},
	{kind: number, implied: "0", names: "dot11RSNAConfigPMKLifetime dot11RSNAConfigPMKReauthThreshold " +
		"dot11RSNAConfigSATimeout wps_nfc_dev_pw_id fst_llt"},
	{kind: number, implied: "0", high: 15, names: "go_access_network_type"},
	{kind: number, implied: "0", high: 255, names: "go_venue_group go_venue_type p2p_go_ctwindow fst_priority"},
	{kind: number, implied: "0", low: 8, high: 63, names: "p2p_passphrase_len"},
	{kind: number, implied: "1", high: 3, names: "oce"},
	{kind: number, implied: "2", high: 3, names: "p2p_go_freq_change_policy"},
	{kind: number, implied: "3", high: 3, names: "mbo_cell_capa"},
	{kind: number, implied: "7", high: 15, names: "p2p_go_intent"},
	{kind: number, implied: "15", high: 15, names: "access_network_type"},
	{kind: number, implied: "60", names: "rand_addr_lifetime gas_rand_addr_lifetime"},
	{kind: number, implied: "99", high: 255, names: "max_peer_links"},
	{kind: number, implied: "128", names: "max_num_sta"},
	{kind: number, implied: "300", names: "mesh_max_inactivity p2p_go_max_inactivity"},
	{kind: number, implied: "500", names: "p2p_search_delay"},
	{kind: number, implied: "1000", names: "dot11RSNASAERetransPeriod"},
	{kind: number, implied: "-75", low: -120, names: "disassoc_imminent_rssi_threshold"},
	{kind: number, initial: "0", low: -100, names: "filter_rssi"},
	{kind: bare, implied: "0.0.0.0", names: "ip_addr_go ip_addr_mask ip_addr_start ip_addr_end"},
	{kind: bare, names: "wmm_ac_* tx_queue_*"},
}}

// credFields lists what a cred block may hold. We only keep such blocks.
var credFields = &table{fields: []field{
	{kind: bare, names: "temporary priority sp_priority pcsc eap update_identifier min_dl_bandwidth_home " +
		"min_ul_bandwidth_home min_dl_bandwidth_roaming min_ul_bandwidth_roaming max_bss_load req_conn_capab ocsp " +
		"sim_num engine password realm username ca_cert client_cert private_key private_key_passwd engine_id " +
		"ca_cert_id cert_id key_id imsi milenage domain_suffix_match domain phase1 phase2 roaming_consortium " +
		"required_roaming_consortium roaming_consortiums excluded_ssid roaming_partner provisioning_sp"},
}}
