# The router loses power. The phone notices from the missing beacons, and returns by itself.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa3, passphrase: correct-horse}
devices:
  - name: phone
    networks:
      - {ssid: HomeNet, security: wpa3, passphrase: correct-horse}
steps:
  - expect: connected
  - disable: home
  - {expect: disconnected, within: 10s}
  - wait: 1m
  - enable: home
  - {expect: connected, within: 1m}
  - shell: ping -c 1 10.1.0.1
