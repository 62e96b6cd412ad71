# A modern portal announces itself in DHCP option 114. Its API says whether the phone is captive, and for how long
# a sign-in lasts.
version: 1
access_points:
  - {name: train, ssid: Train, uplink: portal, portal_api: true, portal_session: 10m}
devices:
  - android: "15"
    networks: [{ssid: Train}]
steps:
  - {expect: internet, state: portal}
  - {expect: output, command: dumpsys connectivity, matches: CaptivePortalApiUrl}
  - sign_in: phone
  - {expect: internet, for: 9m}
  - {expect: internet, state: portal, within: 2m}
