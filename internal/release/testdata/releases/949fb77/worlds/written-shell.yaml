version: 1
country: US
access_points:
  - name: home
    ssid: HomeNet
    security: wpa2
    passphrase: correct-horse
    channel: 1
    frequency: 2412
    position: [5, 0]
    bssid: "02:00:00:01:00:01"
    beacon_interval: 100
devices:
  - name: phone
    android: "5.1"
    mac: "02:00:00:02:00:01"
    battery: 100
steps:
  - shell: help
  - shell: cmd wifi help
  - shell: svc wifi disable
  - wait: 5s
  - shell: svc wifi enable
  - wait: 5s
  - shell: cmd wifi set-wifi-enabled enabled
  - shell: cmd wifi set-scan-always-available enabled
  - shell: cmd wifi get-country-code
  - shell: cmd wifi start-scan
  - expect: output
    matches: HomeNet
    command: cmd wifi list-scan-results
  - shell: "cmd wifi add-network Other wpa3 battery-staple -m -d -h -b 02:00:00:01:00:09"
  - expect: output
    matches: Other
    command: cmd wifi list-networks
  - shell: cmd wifi forget-network 0
  - shell: cmd wifi connect-network HomeNet wpa2 correct-horse
  - expect: connected
  - expect: output
    matches: "Wifi is connected to \"HomeNet\""
    command: cmd wifi status
  - shell: ping -c 2 -i 0.5 -W 2 10.1.0.1
  - shell: run-as com.example.app cmd wifi start-scan
  - shell: dumpsys -l
  - shell: dumpsys wifi
  - shell: dumpsys battery set level 5
  - expect: output
    matches: "level: 5$"
    command: dumpsys battery
  - shell: dumpsys battery reset
  - shell: service list
  - shell: service check wifi
  - shell: "logcat -d -v brief -s wpa_supplicant:I"
  - shell: logcat -t 5 -v threadtime
  - shell: dmesg
  - shell: setprop debug.release kept
  - expect: output
    matches: "^kept$"
    command: getprop debug.release
  - shell: ps -A
  - shell: pidof wpa_supplicant
  - shell: killall -STOP healthd
  - shell: killall -CONT healthd
  - shell: killall -9 healthd
  - shell: kill -TERM 99999
    fails: true
  - expect: output
    matches: not found
    absent: true
  - shell: cmd wifi start-softap Shared wpa2 open-sesame -b 5
  - shell: cmd wifi stop-softap
