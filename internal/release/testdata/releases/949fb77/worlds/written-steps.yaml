version: 1
country: US
access_points:
  - name: home
    ssid: HomeNet
    security: wpa2
    passphrase: correct-horse
    channel: 1
    frequency: 2412
    position: [3, 0]
    bssid: "02:00:00:01:00:01"
    beacon_interval: 100
  - name: bytes
    ssid_hex: "ff00fe"
    security: open
    channel: 6
    frequency: 2437
    position: [0, 3]
    bssid: "02:00:00:01:00:02"
    beacon_interval: 100
devices:
  - name: phone
    android: "5.1"
    mac: "02:00:00:02:00:01"
    battery: 100
    networks:
      - ssid: HomeNet
        security: wpa2
        passphrase: correct-horse
  - name: tablet
    android: "13"
    mac: "02:00:00:02:00:02"
    battery: 100
    networks:
      - ssid_hex: "ff00fe"
        security: open
steps:
  - expect: connected
    ssid: HomeNet
    access_point: home
    device: phone
    within: 20s
    for: 2s
  - expect: connected
    ssid_hex: "ff00fe"
    device: tablet
  - expect: scan
    ssid: HomeNet
    access_point: home
    flags: WPA2-PSK
    device: phone
    within: 10s
    for: 1s
  - expect: scan
    ssid_hex: "fe00ff"
    absent: true
  - shell: cmd wifi start-scan
    device: phone
  - expect: broadcast
    action: SCAN_RESULTS
    device: phone
    within: 15s
  - expect: broadcast
    action: WIFI_AP_STATE_CHANGED
    absent: true
    for: 1s
  - shell: no-such-command
    fails: true
  - expect: output
    matches: not found
  - expect: output
    matches: "^eth0$"
    command: getprop wifi.interface
    absent: true
    device: tablet
    within: 1s
    for: 500ms
  - wait: 1.5s
  - list: all
  - capture: start
    file: air.pcapng
  - move: phone
    to: [1, -1.5]
  - walk: phone
    path: [[2, 0], [2, 2]]
    speed: 2.5
  - walk: tablet
    path: [[1, 1]]
    over: 3s
    background: true
  - capture: stop
  - link: [phone, home]
    signal: -61
    loss: 0.1
  - link: [phone, home]
  - plug: phone
  - unplug: phone
  - screen: false
    device: tablet
  - screen: true
    device: tablet
  - add:
      name: extra
      ssid: Extra
      security: wpa3
      passphrase: battery-staple
      channel: 40
  - expect: scan
    ssid: Nowhere
    absent: true
  - fault: kill
    process: hostapd
    device: extra
  - remove: extra
  - disable: home
  - expect: disconnected
    device: phone
    within: 25s
    for: 1s
  - enable: home
  - expect: connected
    within: 5m0s
  - deauth: phone
    reason: 3
  - fault: nl80211
    command: TRIGGER_SCAN
    errno: EBUSY
    device: tablet
    times: 2
    probability: 0.5
    for: 5s
  - fault: drop
    frame: handshake-3
    from: home
    to: phone
    times: 1
    probability: 0.9
    for: 6s
  - fault: delay
    frame: probe-response
    from: home
    to: phone
    by: 20ms
    times: 3
    probability: 0.25
    for: 7s
  - fault: corrupt
    frame: data
    from: phone
    to: home
    times: 4
    probability: 0.1
    for: 8s
  - fault: hang
    command: SIGNAL_POLL
    device: phone
    times: 5
    probability: 0.2
    for: 9s
  - fault: driver-load
    device: tablet
    times: 6
    probability: 0.3
    for: 10s
  - fault: dhcp
    access_point: home
    times: 7
    probability: 0.4
    for: 11s
  - fault: driver-hang
    device: tablet
  - fault: kill
    process: wpa_supplicant
    device: phone
  - fault: clear
  - wait: 1m0s
  - expect: connected
    device: phone
    within: 7m0s
