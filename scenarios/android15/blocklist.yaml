# A network whose DHCP server is dead is disabled for five minutes after two tries, and the phone takes another.
version: 1
access_points:
  - {name: lobby, ssid: Lobby, security: wpa2, passphrase: potted-palm, channel: 36, signal: -45}
  - {name: cafe, ssid: Cafe, channel: 1, signal: -65}
devices:
  - android: "15"
    networks: [{ssid: Lobby, security: wpa2, passphrase: potted-palm}, {ssid: Cafe}]
steps:
  - {fault: dhcp, access_point: lobby}
  - {expect: connected, ssid: Cafe, within: 1m}
  - {expect: output, command: dumpsys wifi, matches: '"Lobby" disabled for 5m0s: \w+DHCP_FAILURE'}
  - {expect: output, command: dumpsys wifi, matches: 'blocked for 5m0s: REASON_DHCP_FAILURE'}
  - fault: clear
  - disable: cafe
  - {expect: disconnected, for: 4m}
  - {expect: connected, ssid: Lobby, within: 5m}
