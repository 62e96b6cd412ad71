package eap

import (
	"crypto/x509"
	"fmt"
	"slices"
	"strings"
)

// subject spells a certificate's subject as OpenSSL's X509_NAME_oneline does.
func subject(c *x509.Certificate) string {
	var line strings.Builder
	for _, name := range c.Subject.Names {
		fmt.Fprintf(&line, "/%s=", attributeName(name.Type.String()))
		for _, b := range []byte(fmt.Sprint(name.Value)) {
			switch {
			case b < ' ' || b > '~':
				fmt.Fprintf(&line, `\x%02X`, b)
			case b == '/' || b == '+':
				line.Write([]byte{'\\', b})
			default:
				line.WriteByte(b)
			}
		}
	}
	return line.String()
}

func attributeName(oid string) string {
	name, known := map[string]string{
		"2.5.4.3": "CN", "2.5.4.4": "SN", "2.5.4.5": "serialNumber", "2.5.4.6": "C", "2.5.4.7": "L", "2.5.4.8": "ST",
		"2.5.4.9": "street", "2.5.4.10": "O", "2.5.4.11": "OU", "2.5.4.17": "postalCode", "2.5.4.42": "GN",
		"1.2.840.113549.1.9.1": "emailAddress", "0.9.2342.19200300.100.1.1": "UID", "0.9.2342.19200300.100.1.25": "DC",
	}[oid]
	if !known {
		return oid
	}
	return name
}

func altSubjects(c *x509.Certificate) []string {
	var names []string
	for _, address := range c.EmailAddresses {
		names = append(names, "EMAIL:"+address)
	}
	for _, name := range c.DNSNames {
		names = append(names, "DNS:"+name)
	}
	for _, uri := range c.URIs {
		names = append(names, "URI:"+uri.String())
	}
	return names
}

// hasAltSubject reports whether one of a list like "DNS:a.example;EMAIL:b@example" is in the certificate.
func hasAltSubject(c *x509.Certificate, list string) bool {
	var wanted []string
	for i, piece := range strings.Split(list, ";") {
		if kind, _, _ := strings.Cut(piece, ":"); i == 0 || kind == "EMAIL" || kind == "DNS" || kind == "URI" {
			wanted = append(wanted, piece)
		} else {
			wanted[len(wanted)-1] += ";" + piece // a URI may have a semicolon of its own
		}
	}
	return slices.ContainsFunc(altSubjects(c), func(name string) bool { return slices.Contains(wanted, name) })
}

// hasDomain reports whether the certificate is for one of a list like "a.example;b.example" or, with
// orBelow, for a name under one. The common name counts only without any DNS name. A "*" is a plain character.
func hasDomain(c *x509.Certificate, list string, orBelow bool) bool {
	names := c.DNSNames
	if len(names) == 0 {
		names = []string{c.Subject.CommonName}
	}
	for domain := range strings.SplitSeq(lowerASCII(list), ";") {
		for _, name := range names {
			name = lowerASCII(name)
			matches := name == domain || orBelow && strings.HasSuffix(name, "."+domain)
			if matches && domain != "" && !strings.Contains(name, "\x00") {
				return true
			}
		}
	}
	return false
}

// lowerASCII differs from strings.ToLower in that it makes no "k" of a Kelvin sign.
func lowerASCII(s string) string {
	b := []byte(s)
	for i, c := range b {
		if 'A' <= c && c <= 'Z' {
			b[i] += 'a' - 'A'
		}
	}
	return string(b)
}
