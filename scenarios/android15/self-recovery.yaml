# The death of a daemon restarts all of Wi-Fi, twice an hour at most. After that it stays off until the user steps in.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - expect: connected
  - {fault: kill, process: wpa_supplicant}
  - {expect: disconnected, within: 1s}
  - expect: connected
  - {fault: kill, process: wifi_hal}
  - {expect: disconnected, within: 1s}
  - expect: connected
  - {fault: kill, process: wificond}
  - {expect: disconnected, within: 1s, for: 10m}
  - {expect: output, command: logcat -d -s WifiSelfRecovery, matches: already restarted 2 times}
  - shell: svc wifi enable
  - {expect: connected, for: 1h}
  - {fault: kill, process: wificond}
  - {expect: disconnected, within: 1s}
  - expect: connected
