# The hotspot has a radio of its own, so the phone keeps its network. It stops ten minutes after its last guest has left.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 36}
devices:
  - {name: host, android: "15", networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]}
  - {name: guest, android: "15", position: [2, 0]}
steps:
  - {expect: connected, device: host}
  - {shell: cmd wifi start-softap Shared wpa3_transition two-radios, device: host}
  - {shell: cmd wifi connect-network Shared wpa3 two-radios, device: guest}
  - {expect: connected, device: guest, ssid: Shared, for: 11m}
  - {shell: svc wifi disable, device: guest}
  - wait: 9m
  - {expect: broadcast, device: host, action: WIFI_AP_STATE_CHANGED, absent: true}
  - {expect: broadcast, device: host, action: WIFI_AP_STATE_CHANGED, within: 61s}
  - {expect: connected, device: host, ssid: HomeNet, within: 1ms}
