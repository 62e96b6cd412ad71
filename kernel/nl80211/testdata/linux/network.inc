# For TestRandomRequests, which answers the frames: two stations join a network with WMM and 802.11n.
let ht_operation x3d16:06+z21
let wmm xdd18:0050f2:020101:0000:03a40000:27a40000:42435e00:62322f00
ok wlan1 SET_INTERFACE $master
ok wlan1 up
ok wlan1 START_AP $ap WIPHY_CHANNEL_TYPE=1 BEACON_TAIL=x2d1a+$htcap+$ht_operation+$wmm
ok wlan1 REGISTER_FRAME FRAME_TYPE=0xb0 FRAME_MATCH
ok wlan1 REGISTER_FRAME FRAME_TYPE=0x00 FRAME_MATCH
ok wlan0 SET_INTERFACE $managed
ok wlan0 up
ok wlan0 CONNECT SSID="Lab" WIPHY_FREQ=2437
ok wlan2 up
ok wlan2 CONNECT SSID="Lab" WIPHY_FREQ=2437
ok 300ms sleep
ok wlan0 SET_POWER_SAVE PS_STATE=1
