# The router has room for one. The second phone is refused with status 17, and gets in once the first has left.
version: 1
access_points:
  - {name: cafe, ssid: Cafe, max_clients: 1}
devices:
  - {name: first, networks: [{ssid: Cafe}]}
  - {name: second, android: "15", wifi: false, networks: [{ssid: Cafe}]}
steps:
  - {expect: connected, device: first}
  - {shell: svc wifi enable, device: second}
  - {expect: output, device: second, command: logcat -d, matches: status_code=17}
  - {expect: disconnected, device: second, for: 1m}
  - {shell: svc wifi disable, device: first}
  - {expect: connected, device: second, within: 10m}
