# Selection scores every saved network in range. 5 GHz beats a louder 2.4 GHz, a metered network comes last, and a
# signal under the entry threshold is not considered at all.
version: 1
access_points:
  - {name: kitchen, ssid: Flat, security: wpa2, passphrase: tiled-floor, channel: 1, signal: -40}
  - {name: study, ssid: Flat-5G, security: wpa2, passphrase: tiled-floor, channel: 36, width: 80, signal: -58}
  - {name: yard, ssid: Yard, channel: 11, signal: -81}
  - {name: dongle, ssid: Dongle, security: wpa2, passphrase: pay-by-the-byte, channel: 149, width: 80, signal: -35}
devices:
  - android: "15"
    networks:
      - {ssid: Flat, security: wpa2, passphrase: tiled-floor}
      - {ssid: Flat-5G, security: wpa2, passphrase: tiled-floor}
      - {ssid: Yard}
steps:
  - {expect: connected, ssid: Flat-5G}
  - {expect: output, command: dumpsys wifi, matches: '"Yard" passed over: -81 dBm is below -80'}
  - shell: cmd wifi add-network Dongle wpa2 pay-by-the-byte -m
  - disable: study
  - {expect: connected, ssid: Flat}
  - disable: kitchen
  - {expect: connected, ssid: Dongle}
