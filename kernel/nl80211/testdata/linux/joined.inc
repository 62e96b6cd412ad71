# wlan0 has joined Lab. The table itself does hostapd's work.
include found.inc
ok wlan1 REGISTER_FRAME FRAME_TYPE=0xb0 FRAME_MATCH
ok wlan1 REGISTER_FRAME FRAME_TYPE=0x00 FRAME_MATCH
ok wlan1 NEW_STATION MAC=$sta $peer STA_FLAGS{ authorized.1 }
ok wlan0 AUTHENTICATE $lab AUTH_TYPE=0
event wlan1 FRAME WIPHY_FREQ=2437
ok wlan1 FRAME FRAME=xb000+$down+x0000:0200:0000
event wlan0 AUTHENTICATE
ok wlan0 ASSOCIATE $lab
event wlan1 FRAME
ok wlan1 FRAME FRAME=x1000+$down+x0100:0000:01c0+$rates
event wlan0 CONNECT MAC=$bssid STATUS_CODE=x0000
