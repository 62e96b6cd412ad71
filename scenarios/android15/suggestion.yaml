# An app may only suggest a network. The phone joins it once the user has approved of the app, and prefers a saved one.
version: 1
access_points:
  - {name: station, ssid: Rail, security: wpa2, passphrase: mind-the-gap, channel: 36, signal: -45}
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 1, signal: -60, enabled: false}
devices:
  - android: "15"
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - shell: cmd wifi add-suggestion Rail wpa2 mind-the-gap
  - shell: cmd wifi network-suggestions-set-user-approved com.android.shell no
  - {expect: disconnected, for: 2m}
  - shell: cmd wifi network-suggestions-set-user-approved com.android.shell yes
  - {expect: connected, ssid: Rail, within: 3m}
  - enable: home
  - shell: svc wifi disable
  - expect: disconnected
  - shell: svc wifi enable
  - {expect: connected, ssid: HomeNet, for: 1m}
