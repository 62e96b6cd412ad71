# A wrong password fails at a different point in WPA2 and in WPA3, and the phone is told each time.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 6}
  - {name: office, ssid: Office, security: wpa3, passphrase: battery-staple, channel: 36}
steps:
  # WPA2 associates, and then the 4-way handshake goes unanswered.
  - shell: cmd wifi connect-network HomeNet wpa2 wrong-horse
  - {expect: output, command: logcat -d, matches: SSID-TEMP-DISABLED.*reason=WRONG_KEY}
  - {expect: disconnected, for: 10s}
  # WPA3 is refused before it associates.
  - shell: cmd wifi connect-network Office wpa3 wrong-staple
  - {expect: output, command: logcat -d, matches: AUTH-REJECT.*status_code=15}
  - {expect: disconnected, for: 10s}
  - shell: cmd wifi connect-network HomeNet wpa2 correct-horse
  - {expect: connected, ssid: HomeNet}
