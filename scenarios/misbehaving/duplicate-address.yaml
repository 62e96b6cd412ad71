# Another host already has the address that DHCP hands out. The phone finds out by ARP, and declines it.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - {fault: duplicate-address, times: 1}
  - {expect: connected, within: 1m}
  - {expect: output, command: cmd wifi status, matches: 'IP: /?10\.1\.0\.3\b'}
  - expect: internet
