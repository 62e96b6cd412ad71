# Words for every table. wlan0 is the station and wlan1 the access point.
let sta      x020000000000
let bssid    x020000000100
let stranger x020000000900
let all      xffffffffffff

let managed IFTYPE=2
let master  IFTYPE=3
let vlan    IFTYPE=4
let monitor IFTYPE=6

let ht40   WIPHY_FREQ=5180 CHANNEL_WIDTH=2 CENTER_FREQ1=5190
let vht80  WIPHY_FREQ=5180 CHANNEL_WIDTH=3 CENTER_FREQ1=5210
let vht160 WIPHY_FREQ=5180 CHANNEL_WIDTH=5 CENTER_FREQ1=5250

let rates x0108:82848b960c121824
let head  x8000:0000+$all+$bssid+$bssid+z10+x6400:0100:0003+"Lab"+$rates
let ap    BEACON_HEAD=$head BEACON_INTERVAL=100 DTIM_PERIOD=2 SSID="Lab" WIPHY_FREQ=2437
let lab   MAC=$bssid SSID="Lab" WIPHY_FREQ=2437
# What follows the frame control field of a management frame, in each direction.
let down  x0000+$sta+$bssid+$bssid+x0000
let up    x0000+$bssid+$sta+$bssid+x0000

let peer  STA_AID=1 STA_LISTEN_INTERVAL=5 STA_SUPPORTED_RATES=x02040b16
let htcap x6e00:1b:ffff+z21
let hecap x0178c81a4000:00bfce+z8+xfafffaff

let wep40 KEY_CIPHER=0xfac01 KEY_DATA=z5
let tkip  KEY_CIPHER=0xfac02 KEY_DATA=z32
let ccmp  KEY_CIPHER=0xfac04 KEY_DATA=z16
let bip   KEY_CIPHER=0xfac06 KEY_DATA=z16
# The same within KEY{ }.
let nested_wep40 cipher.3=0xfac01 data.1=z5
let nested_ccmp  cipher.3=0xfac04 data.1=z16
