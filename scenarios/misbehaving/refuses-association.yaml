# The router lets the phone authenticate, and then refuses association with a status code.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - {fault: reject, frame: assoc-request, status: 12, for: 1m}
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-ASSOC-REJECT.*status_code=12}
  - {expect: disconnected, for: 50s}
  - {expect: connected, within: 10m}
