# The DHCP server offers an address and then refuses it. The phone starts over each time.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - {fault: dhcp-nak, times: 2}
  - {expect: connected, within: 1m}
  - {expect: output, command: logcat -d, matches: the server refused 10.1.0.2}
