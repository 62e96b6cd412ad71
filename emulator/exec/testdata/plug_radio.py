"""Adds a radio with a P2P device through MAC80211_HWSIM. It goes when this program ends."""
import signal
import socket
import struct

NETLINK_GENERIC, REQUEST = 16, 1
CONTROLLER, GET_FAMILY, FAMILY_ID, FAMILY_NAME = 16, 3, 1, 2
NEW_RADIO, SUPPORT_P2P_DEVICE, DESTROY_RADIO_ON_CLOSE = 4, 14, 16

link = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_GENERIC)


def send(family, command, attributes):
    body = struct.pack("BBxx", command, 1)
    for kind, value in attributes.items():
        body += struct.pack("HH", 4 + len(value), kind) + value + bytes(-len(value) % 4)
    link.send(struct.pack("IHHII", 16 + len(body), family, REQUEST, 1, 0) + body)


send(CONTROLLER, GET_FAMILY, {FAMILY_NAME: b"MAC80211_HWSIM\0"})
_, _, rest = link.recv(4096)[20:].partition(struct.pack("HH", 6, FAMILY_ID))
send(struct.unpack_from("H", rest)[0], NEW_RADIO, {SUPPORT_P2P_DEVICE: b"", DESTROY_RADIO_ON_CLOSE: b""})
signal.pause()
