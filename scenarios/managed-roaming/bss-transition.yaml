# With 802.11v a router asks a phone to move, here from a crowded 2.4 GHz to 5 GHz. The phone keeps its address.
version: 1
access_points:
  - &flat {name: hall, ssid: Flat, security: wpa3, passphrase: tiled-floor, bss_transition: true, channel: 1, signal: -45}
  - {<<: *flat, name: study, channel: 36, signal: -60, enabled: false}
devices:
  - android: "15"
    networks: [{ssid: Flat, security: wpa3, passphrase: tiled-floor}]
steps:
  - {expect: internet}
  - wait: 15s
  - enable: study
  - {steer: phone, to: study, disassociate: 10s}
  - {expect: connected, access_point: study, within: 5s, for: 1m}
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-DISCONNECTED, absent: true}
