# DHCP has one address. The second phone joins, waits for an offer, and gives up.
version: 1
access_points:
  - {name: cafe, ssid: Cafe, pool: 1, lease: 2m}
devices:
  - {name: first, networks: [{ssid: Cafe}]}
  - {name: second, android: "15", wifi: false, networks: [{ssid: Cafe}]}
steps:
  - {expect: connected, device: first}
  - {shell: svc wifi enable, device: second}
  - {expect: disconnected, device: second, for: 1m}
  - {expect: output, device: second, command: dumpsys wifi, matches: DHCP_FAILURE}
  - {shell: svc wifi disable, device: first}
  - {expect: connected, device: second, within: 10m}
