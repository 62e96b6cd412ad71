# The router answers authentication with a status code. After three tries the phone gives it five minutes.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - {fault: reject, frame: auth, status: 13, for: 1m}
  - {expect: output, command: logcat -d, matches: CTRL-EVENT-AUTH-REJECT.*status_code=13}
  - {expect: disconnected, for: 50s}
  - {expect: connected, within: 10m}
