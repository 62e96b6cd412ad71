// Package ipclient is IpClient, which gets a link its address and watches over it.
//
// It models IpClient.java in packages/modules/NetworkStack. Its DHCP client departs from Android's by pausing for
// a second after each refusal but the first.
package ipclient
