# wlan1 runs the open network Lab.
ok wlan1 SET_INTERFACE $master
ok wlan1 up
ok wlan1 START_AP $ap
