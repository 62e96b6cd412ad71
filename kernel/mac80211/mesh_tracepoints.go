package mac80211

import "github.com/wifistack/wifistack/sim/trace"

// A mesh's links.
var (
	traceStartMesh = point(trace.Down, "ieee80211_start_mesh", mac+"mesh.c",
		"The station begins to beacon with the mesh's id, and to listen for neighbours that do the same.")
	traceStopMesh = point(trace.Down, "ieee80211_stop_mesh", mac+"mesh.c",
		"The beacons stop, and the neighbours, keys and paths are dropped.")
	tracePeeringSent = point(trace.Down, "mesh_plink_frame_tx", mac+"mesh_plink.c",
		"The kernel makes or ends a link with a neighbour. Each end sends an Open, and confirms the other's.")
	tracePeeringReceived = point(trace.Up, "mesh_rx_plink_frame", mac+"mesh_plink.c",
		"A neighbour's message about the link. It counts if the mesh is the same and there is room for a peer.")
	traceEstablish = point(trace.Within, "mesh_plink_inc_estab_count", mac+"mesh.h",
		"The link stands, so packets and paths can go over it.")
	traceDeactivate = point(trace.Within, "mesh_plink_dec_estab_count", mac+"mesh.h",
		"The link has ended, and with it the paths that went over it.")
	traceExpirePeer = point(trace.Within, "ieee80211_sta_expire", mac+"sta_info.c",
		"A neighbour has been silent for too long, and is forgotten.")
	traceMeshHold = minor(point(trace.Down, "ieee80211_tx_h_ps_buf", mac+"tx.c",
		"A neighbour sleeps, so the frame waits for a beacon: the neighbour's, or this station's own."))
	traceMeshSwitch = point(trace.Up, "ieee80211_mesh_process_chnswitch", mac+"mesh.c",
		"A neighbour has announced that the mesh moves. The station repeats that for those further away.")
)

// A mesh's paths.
var (
	traceDiscover = point(trace.Down, "mesh_path_start_discovery", mac+"mesh_hwmp.c",
		"A packet has no path, so it waits while a path request floods the mesh.")
	tracePathRequest = point(trace.Up, "hwmp_preq_frame_process", mac+"mesh_hwmp.c",
		"A path request shows the best way so far back to its source. The target answers; others pass it on.")
	tracePathReply = point(trace.Up, "hwmp_prep_frame_process", mac+"mesh_hwmp.c",
		"A path reply shows the way to the target, and goes on towards the station that asked.")
	tracePathError = point(trace.Up, "hwmp_perr_frame_process", mac+"mesh_hwmp.c",
		"The next hop can no longer reach the target. The next packet will start a search for another way.")
	traceLinkBroken = point(trace.Up, "mesh_plink_broken", mac+"mesh_pathtbl.c",
		"A neighbour acknowledges nothing any more, so a path over it is closed and the others are warned.")
	traceNoPath = point(trace.Down, "mesh_path_timer", mac+"mesh_hwmp.c",
		"Nobody has answered the path requests. The packet goes to the mesh's gates, or is dropped if there is none.")
	traceMeshForward = point(trace.Within, "ieee80211_rx_mesh_data", mac+"rx.c",
		"The packet is for another station, or for all. It goes on with one hop less to live, and the host never "+
			"sees one that is not for it.")
)
