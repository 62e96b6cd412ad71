# wlan0 has found Lab. It listens three times, because a slow machine can miss a beacon.
include ap.inc
ok wlan0 up
ok wlan0 TRIGGER_SCAN SCAN_FREQUENCIES{ 0=2437 }
event wlan0 NEW_SCAN_RESULTS
ok wlan0 TRIGGER_SCAN SCAN_FREQUENCIES{ 0=2437 }
event wlan0 NEW_SCAN_RESULTS
ok wlan0 TRIGGER_SCAN SCAN_FREQUENCIES{ 0=2437 }
event wlan0 NEW_SCAN_RESULTS
