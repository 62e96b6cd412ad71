# For TestRandomRequests: the commands that succeed in no other table.

# A mesh station learns of a host behind another. `bridge` sends a packet from $stranger.
let join MESH_ID="Lab" WIPHY_FREQ=2437 BEACON_INTERVAL=100
ok wlan0 SET_INTERFACE IFTYPE=7
ok wlan0 up
ok wlan0 JOIN_MESH $join
ok wlan1 SET_INTERFACE IFTYPE=7
ok wlan1 up
ok wlan1 JOIN_MESH $join
ok 1500ms sleep
ok wlan1 bridge
ok 100ms sleep
ok wlan0 GET_MPP MAC=$stranger

ok - GET_REG*
ok wlan2 up
ok wlan2 VENDOR VENDOR_ID=0x1374 VENDOR_SUBCMD=1 VENDOR_DATA{ test.8=x7b000000 }
let gas xd000:0000+$bssid+x020000000200+$all+x0000:040a01
ok wlan2 FRAME WIPHY_FREQ=2412 OFFCHANNEL_TX_OK DURATION=2000 FRAME=$gas => COOKIE
ok wlan2 FRAME_WAIT_CANCEL COOKIE=@cookie

# These succeed only on a P2P device, which has no name, and from a program outside the world.
ok wlan3 START_P2P_DEVICE
ok wlan3 STOP_P2P_DEVICE
ok phy0 SET_WIPHY_NETNS PID=1
