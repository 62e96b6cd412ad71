# "Connected, no internet": the link and the lease are fine, and nothing lies behind the router. The phone keeps
# probing, ever more slowly, and so finds out by itself when the line comes back.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse, uplink: offline}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - expect: connected
  - shell: ping -c 1 10.1.0.1
  - {shell: ping -c 1 8.8.8.8, fails: true}
  - {expect: internet, state: none, for: 1m}
  - {uplink: home, state: online}
  - wait: 3m
  - {expect: output, command: dumpsys connectivity, matches: VALIDATED, within: 1s}
  - shell: curl -f https://example.com/
