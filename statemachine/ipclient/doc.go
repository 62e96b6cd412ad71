// Package ipclient is IpClient, which gets a link its address and watches over it.
//
// It models IpClient.java in packages/modules/NetworkStack.
package ipclient
