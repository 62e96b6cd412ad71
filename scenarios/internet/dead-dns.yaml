# Addresses work and names do not. To the user that is no internet at all.
version: 1
access_points:
  - {name: home, ssid: HomeNet, uplink: no-dns}
devices:
  - android: "15"
    networks: [{ssid: HomeNet}]
steps:
  - expect: connected
  - shell: ping -c 1 8.8.8.8
  - {shell: curl http://example.com/, fails: true}
  - {expect: output, matches: Could not resolve host}
  - {expect: internet, state: none, for: 30s}
  - {uplink: home, state: online}
  - expect: internet
