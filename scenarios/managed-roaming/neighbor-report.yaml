# With 802.11k a router tells a phone where the network's other routers are, which saves it a scan of every channel.
version: 1
access_points:
  - &campus {name: lobby, ssid: Campus, security: wpa2, passphrase: correct-horse, neighbor_reports: true, channel: 1}
  - {<<: *campus, name: library, channel: 36, position: [60, 0]}
devices:
  - networks: [{ssid: Campus, security: wpa2, passphrase: correct-horse}]
steps:
  - {expect: connected, access_point: lobby}
  - shell: wpa_cli neighbor_rep_request
  - {expect: output, command: logcat -d, matches: 'RRM-NEIGHBOR-REP-RECEIVED bssid=02:00:00:01:00:02 .*chan=36'}
