package supplicant

import (
	"errors"
	"strings"
)

// dumped is the global settings that DUMP lists in 2.10, in its order: the numbers and plain strings.
const dumped = "ctrl_interface ctrl_interface_group eapol_version ap_scan user_mpm max_peer_links " +
	"mesh_max_inactivity mesh_fwding dot11RSNASAERetransPeriod disable_scan_offload fast_reauth " +
	"opensc_engine_path pkcs11_engine_path pkcs11_module_path openssl_ciphers pcsc_reader pcsc_pin " +
	"external_sim driver_param dot11RSNAConfigPMKLifetime dot11RSNAConfigPMKReauthThreshold " +
	"dot11RSNAConfigSATimeout update_config auto_uuid device_name manufacturer model_name model_number " +
	"serial_number config_methods wps_cred_processing wps_cred_add_sae p2p_listen_reg_class " +
	"p2p_listen_channel p2p_oper_reg_class p2p_oper_channel p2p_go_intent p2p_ssid_postfix " +
	"persistent_reconnect p2p_intra_bss p2p_group_idle p2p_go_freq_change_policy p2p_passphrase_len " +
	"p2p_add_cli_chan p2p_optimize_listen_chan p2p_go_ht40 p2p_go_vht p2p_go_he p2p_go_edmg " +
	"p2p_disabled p2p_go_ctwindow p2p_no_group_iface p2p_ignore_shared_freq ip_addr_go ip_addr_mask " +
	"ip_addr_start ip_addr_end p2p_cli_probe p2p_device_random_mac_addr p2p_interface_random_mac_addr " +
	"p2p_6ghz_disable bss_max_count bss_expiration_age bss_expiration_scan_count filter_ssids " +
	"filter_rssi max_num_sta ap_isolate disassoc_low_ack hs20 interworking access_network_type " +
	"go_interworking go_access_network_type go_internet go_venue_group go_venue_type pbc_in_m1 autoscan " +
	"wps_nfc_dev_pw_id ext_password_backend p2p_go_max_inactivity auto_interworking okc pmf sae_pwe " +
	"sae_pmkid_in_assoc dtim_period beacon_int ignore_old_scan_res scan_cur_freq " +
	"scan_res_valid_for_connect sched_scan_interval sched_scan_start_delay tdls_external_control " +
	"osu_dir wowlan_triggers p2p_search_delay mac_addr rand_addr_lifetime preassoc_mac_addr " +
	"key_mgmt_offload passive_scan reassoc_same_bss_optim wps_priority fst_group_id fst_priority " +
	"fst_llt cert_in_cb wpa_rsc_relaxation sched_scan_plans non_pref_chan mbo_cell_capa " +
	"disassoc_imminent_rssi_threshold oce gas_address3 ftm_responder ftm_initiator " +
	"gas_rand_addr_lifetime gas_rand_mac_addr dpp_config_processing dpp_name dpp_mud_url " +
	"coloc_intf_reporting disable_btm extended_key_id wowlan_disconnect_on_deinit"

// dump follows wpa_config_dump_values. It hides what GET hides.
func (s *station) dump() string {
	var r reply
	for name := range strings.FieldsSeq(dumped) {
		value := "null"
		if _, isSet := s.config.Get(name); isSet {
			value = s.get(name)
		}
		fitted := r.add(name + "=" + value + "\n")
		if !fitted {
			return s.outcome("DUMP", errors.New("the settings do not fit one reply: use GET"))
		}
	}
	return r.String()
}
