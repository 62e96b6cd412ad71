# With the screen off the framework stops scanning. The driver looks for saved networks by itself, and wakes it for one.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - expect: connected
  - screen: off
  - disable: home
  - {expect: disconnected, for: 10m}
  - {expect: broadcast, action: SCAN_RESULTS, absent: true}
  - enable: home
  - {expect: connected, within: 70s}
  - {expect: output, command: dumpsys wifi, matches: 'PNO results: 1'}
