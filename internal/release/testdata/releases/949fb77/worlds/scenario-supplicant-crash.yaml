# wpa_supplicant dies, and later hangs. Each time the framework starts a new one, and no saved network is lost.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
steps:
  - shell: cmd wifi connect-network HomeNet wpa2 correct-horse
  - expect: connected
  - {fault: kill, process: wpa_supplicant}
  - {expect: disconnected, within: 1s}
  - {expect: connected, ssid: HomeNet}
  - {fault: hang, command: SIGNAL_POLL, times: 1}
  - {expect: broadcast, action: supplicant.CONNECTION_CHANGE}
  - {expect: connected, ssid: HomeNet, for: 10s}
  - shell: cmd wifi list-networks
  - {expect: output, matches: HomeNet}
