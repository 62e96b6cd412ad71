# A gadget's set-up hotspot, made of stock programs, and a phone that opens its page. Run it under `wifistack exec`.
set -e
printf '%s\n' interface=wlan0 ssid=Gadget hw_mode=g channel=6 >/run/ap.conf
hostapd -B /run/ap.conf >/dev/null
ip address add 192.168.4.1/24 dev wlan0
dnsmasq --no-daemon --conf-file=/dev/null --no-resolv --leasefile-ro --interface=wlan0 \
  --dhcp-range=192.168.4.2,192.168.4.9 --no-ping --address=/gadget.example/192.168.4.1 2>/dev/null &
mkdir /run/www
echo 'Welcome to Gadget' >/run/www/index.html
busybox httpd -h /run/www

phone() { wifistack shell "$@"; }
phone cmd wifi connect-network Gadget open >/dev/null
until phone curl -sf http://gadget.example/; do sleep 0.2; done
