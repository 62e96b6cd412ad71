# One phone leaves its network to be a hotspot for another, and goes back afterwards.
version: 1
access_points:
  - {name: home, ssid: HomeNet, security: wpa2, passphrase: correct-horse}
devices:
  - name: host
    networks:
      - {ssid: HomeNet, security: wpa2, passphrase: correct-horse}
  - {name: guest, android: "13", position: [2, 0]}
steps:
  - {expect: connected, device: host}
  - {shell: cmd wifi start-softap Shared wpa2 open-sesame, device: host}
  - {shell: cmd wifi connect-network Shared wpa2 open-sesame, device: guest}
  - {expect: connected, device: guest, ssid: Shared}
  - {shell: ping -c 2 192.168.43.1, device: guest}
  - {shell: cmd wifi stop-softap, device: host}
  - {expect: disconnected, device: guest, within: 1s}
  - {expect: connected, device: host, ssid: HomeNet}
