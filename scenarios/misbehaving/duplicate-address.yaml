# Another host already has the address that DHCP hands out. A phone as it is sold takes it, and gets no answers. One
# that first asks by ARP declines it, and gets another.
version: 1
access_points:
  - {name: home, ssid: HomeNet}
  - {name: office, ssid: Office}
devices:
  - {name: trusting, android: "15", networks: [{ssid: HomeNet}]}
  - {name: careful, android: "15", detect_conflicts: true, networks: [{ssid: Office}]}
steps:
  - {fault: duplicate-address, access_point: home, times: 1}
  - {fault: duplicate-address, access_point: office, times: 1}
  - {expect: connected, device: trusting}
  - {shell: ping -c 1 8.8.8.8, device: trusting, fails: true}
  - {expect: internet, device: careful, within: 1m}
  - {expect: output, device: careful, command: cmd wifi status, matches: 'IP: /10\.2\.0\.3\b'}
