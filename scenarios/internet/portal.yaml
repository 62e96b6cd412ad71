# A hotel's portal answers the phone's probe with a redirect to its sign-in page.
version: 1
access_points:
  - {name: hotel, ssid: Hotel, uplink: portal}
devices:
  - android: "15"
    networks: [{ssid: Hotel}]
steps:
  - {expect: internet, state: portal}
  - shell: curl -i http://example.com/
  - {expect: output, matches: '^HTTP/1.1 302'}
  - {shell: curl https://example.com/, fails: true}
  - sign_in: phone
  - expect: internet
  - shell: curl -f https://example.com/
