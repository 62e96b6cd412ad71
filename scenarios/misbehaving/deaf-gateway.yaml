# The link is fine, but the gateway no longer answers ARP. A stale entry still carries the next packet, and is checked
# meanwhile. That fails, and the phone asks for a new lease.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - expect: internet
  - fault: arp
  - wait: 1m
  - shell: ping -c 1 8.8.8.8
  - {expect: output, command: logcat -d, matches: gateway 10.1.0.1 does not answer}
  - {expect: internet, state: none}
  - fault: clear
  - {expect: internet, within: 20m}
