# One wrong password disables a network that has never worked, until the user gives another.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices: [{android: "15"}]
steps:
  - shell: cmd wifi connect-network HomeNet wpa2 battery-staple
  - {expect: output, command: dumpsys wifi, matches: DISABLED_BY_WRONG_PASSWORD}
  # Not even a restart of Wi-Fi makes it try again.
  - shell: svc wifi disable
  - shell: svc wifi enable
  - wait: 20m
  - {expect: output, command: logcat -d -s WifiClientModeImpl, matches: '(?s)START_CONNECT.*START_CONNECT', absent: true}
  - shell: cmd wifi add-network HomeNet wpa2 correct-horse
  - expect: connected
