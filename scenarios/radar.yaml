# Radar is heard on a router's 80 MHz channel. The router announces a move, and the phone follows without a break.
version: 1
country: DE
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 52, width: 80, position: [2, 0]}
devices:
  - name: phone
    networks:
      - {ssid: HomeNet, security: wpa2, passphrase: correct-horse}
steps:
  - expect: connected
  - {expect: output, command: cmd wifi status, matches: "Frequency: 5260MHz"}
  - radar: home
  - {expect: output, command: cmd wifi status, matches: "Frequency: (5180|5745)MHz", within: 2s}
  - {expect: broadcast, action: STATE_CHANGE, absent: true, for: 10s}
  - shell: ping -c 1 10.1.0.1
