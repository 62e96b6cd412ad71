# The link is fine, but the gateway no longer answers ARP. The phone notices when it next has to ask.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - expect: internet
  - fault: arp
  - wait: 6m
  - {shell: curl -m 30 http://example.com/, fails: true}
  - {expect: output, command: logcat -d, matches: NUD_FAILED}
  - fault: clear
  - {expect: internet, within: 15m}
