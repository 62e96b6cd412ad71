package eap

import (
	"bytes"
	"crypto/sha256"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/printable"
)

// Trust is what the other end's certificate must be. The zero value trusts nobody.
type Trust struct {
	// CAs are the authorities. As with OpenSSL, a chain must reach one that is self-signed.
	CAs []*x509.Certificate
	// AnyServer skips the check of the chain and its dates, as the lack of a ca_cert does. Names are still checked.
	AnyServer bool
	// ServerHash, if set, is the SHA-256 of the one certificate that is good, whoever signed it.
	ServerHash []byte
	// IgnoreDates is phase1's tls_disable_time_checks.
	IgnoreDates bool
	// These are domain_suffix_match, domain_match, subject_match and altsubject_match. An empty one matches all.
	DomainSuffix, Domain, Subject, AltSubject string
}

// refusal is what is wrong with a chain.
type refusal struct {
	reason Reason
	depth  int
	text   string
	alert  alert
	// hint goes beyond OpenSSL's words.
	hint string
}

// comesBy reports whether OpenSSL shows hostap the certificate at a depth before it refuses. It checks
// first who may sign what, and only then goes down from the root, through signatures and dates.
func (r *refusal) comesBy(depth int) bool {
	early := r.reason == ReasonUntrusted || r.alert == alertUnsupportedCertificate
	return depth == 0 || depth == r.depth || depth > r.depth && !early
}

// verify checks the chain that the other end has sent, and reports each certificate as OpenSSL would come by it.
func (t *tunnel) verify(trust Trust, sent []*x509.Certificate, usage x509.ExtKeyUsage, now time.Time) error {
	if len(sent) == 0 {
		return failure(BadCertificate, "the %s has sent no certificate", t.other)
	}
	chain := trust.chain(sent, now)
	r := trust.checkChain(chain, usage, now)
	if r == nil {
		r = trust.checkNames(chain[0])
	}
	for depth, certificate := range slices.Backward(chain) {
		if r == nil || r.comesBy(depth) {
			t.journal.add(Certificate{depth, certificate})
		}
	}
	if r == nil {
		t.journal.add(Verified{})
		return nil
	}
	name := subject(chain[r.depth])
	t.alert = r.alert
	t.journal.add(CertificateError{Reason: r.reason, Depth: r.depth, Subject: name, Text: r.text})
	return failure(BadCertificate, "the certificate '%s' is refused: %s (%s)", name, r.text, printable.String(r.hint))
}

func selfSigned(c *x509.Certificate) bool { return namesAsIssuer(c, c) }

func namesAsIssuer(c, issuer *x509.Certificate) bool {
	wanted, has := c.AuthorityKeyId, issuer.SubjectKeyId
	keyFits := len(wanted) == 0 || len(has) == 0 || bytes.Equal(wanted, has)
	return keyFits && bytes.Equal(c.RawIssuer, issuer.RawSubject)
}

func inDate(c *x509.Certificate, now time.Time) bool {
	return !now.Before(c.NotBefore) && !now.After(c.NotAfter)
}

// chain follows the issuers from the other end's own certificate, as far as they are known.
// Of several it prefers one that is configured to one that was sent, and then one that is in date.
func (trust Trust) chain(sent []*x509.Certificate, now time.Time) []*x509.Certificate {
	const maxDepth = 10
	chain := []*x509.Certificate{sent[0]}
	for top := sent[0]; !selfSigned(top) && len(chain) <= maxDepth; chain = append(chain, top) {
		unrelated := func(c *x509.Certificate) bool { return !namesAsIssuer(top, c) || slices.Contains(chain, c) }
		issuers := slices.DeleteFunc(slices.Clone(trust.CAs), unrelated)
		if len(issuers) == 0 {
			issuers = slices.DeleteFunc(slices.Clone(sent), unrelated)
		}
		if len(issuers) == 0 {
			break
		}
		top = issuers[max(slices.IndexFunc(issuers, func(c *x509.Certificate) bool { return inDate(c, now) }), 0)]
	}
	return chain
}

func (trust Trust) checkChain(chain []*x509.Certificate, usage x509.ExtKeyUsage, now time.Time) *refusal {
	if len(trust.ServerHash) > 0 {
		if hash := sha256.Sum256(chain[0].Raw); !bytes.Equal(hash[:], trust.ServerHash) {
			return &refusal{ReasonUntrusted, 0, "Server certificate mismatch", alertUnknownCA, "another one is pinned"}
		}
		return nil
	}
	if trust.AnyServer {
		return nil
	}
	if r := trust.checkRoot(chain); r != nil {
		return r
	}
	if trust.IgnoreDates {
		chain = timeless(chain, now)
	}
	if r := checkDates(chain, now); r != nil {
		return r
	}
	return checkSignatures(chain, usage, now)
}

func (trust Trust) checkRoot(chain []*x509.Certificate) *refusal {
	depth := len(chain) - 1
	top := chain[depth]
	r := &refusal{reason: ReasonUntrusted, depth: depth, alert: alertUnknownCA, hint: "no configured CA vouches for it"}
	switch configured := slices.ContainsFunc(trust.CAs, top.Equal); {
	case configured && selfSigned(top):
		return nil
	case configured && depth > 0:
		r.text, r.hint = "unable to get issuer certificate", "configure the root CA, not only this one below it"
	case !selfSigned(top):
		r.text = "unable to get local issuer certificate"
	case depth == 0:
		r.text = "self-signed certificate"
	default:
		r.text = "self-signed certificate in certificate chain"
	}
	return r
}

// timeless returns copies that are in date, since crypto/x509 cannot be told to overlook dates.
func timeless(chain []*x509.Certificate, now time.Time) []*x509.Certificate {
	var copies []*x509.Certificate
	for _, c := range chain {
		c := *c
		c.NotBefore, c.NotAfter = now, now
		copies = append(copies, &c)
	}
	return copies
}

func checkDates(chain []*x509.Certificate, now time.Time) *refusal {
	for depth, c := range slices.Backward(chain) {
		if inDate(c, now) {
			continue
		}
		hint := fmt.Sprintf("it is valid from %s to %s, and the clock says %s",
			c.NotBefore.Format(time.DateOnly), c.NotAfter.Format(time.DateOnly), now.UTC().Format(time.DateOnly))
		if now.Before(c.NotBefore) {
			return &refusal{ReasonNotYetValid, depth, "certificate is not yet valid", alertBadCertificate, hint}
		}
		return &refusal{ReasonExpired, depth, "certificate has expired", alertCertificateExpired, hint}
	}
	return nil
}

// checkSignatures has crypto/x509 decide. The checks before it only serve to find OpenSSL's words.
func checkSignatures(chain []*x509.Certificate, usage x509.ExtKeyUsage, now time.Time) *refusal {
	_, err := chain[0].Verify(x509.VerifyOptions{
		Roots: pki.Pool(chain[len(chain)-1:]), Intermediates: pki.Pool(chain[1:]),
		CurrentTime: now, KeyUsages: []x509.ExtKeyUsage{usage},
	})
	if err == nil {
		return nil
	}
	why := err.Error()
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.IncompatibleUsage {
		return &refusal{ReasonUnspecified, 0, "unsuitable certificate purpose", alertUnsupportedCertificate, why}
	}
	for depth := len(chain) - 1; depth > 0; depth-- {
		switch issuer, child := chain[depth], chain[depth-1]; {
		case issuer.Version >= 3 && !issuer.IsCA:
			return &refusal{ReasonUntrusted, depth, "invalid CA certificate", alertUnknownCA, "its holder is no CA"}
		case child.CheckSignatureFrom(issuer) != nil:
			return &refusal{ReasonUnspecified, depth - 1, "certificate signature failure", alertDecryptError, why}
		}
	}
	return &refusal{ReasonUnspecified, 0, "unspecified certificate verification error", alertBadCertificate, why}
}

func (trust Trust) checkNames(c *x509.Certificate) *refusal {
	// OpenSSL has found nothing wrong itself, so the alert that it sends for hostap is "internal error".
	mismatch := func(reason Reason, text, wanted string) *refusal {
		return &refusal{reason, 0, text, alertInternalError, fmt.Sprintf("'%s' is expected", wanted)}
	}
	switch {
	case !strings.Contains(subject(c), trust.Subject):
		return mismatch(ReasonSubjectMismatch, "Subject mismatch", trust.Subject)
	case trust.AltSubject != "" && !hasAltSubject(c, trust.AltSubject):
		return mismatch(ReasonAltSubjectMismatch, "AltSubject mismatch", trust.AltSubject)
	case trust.DomainSuffix != "" && !hasDomain(c, trust.DomainSuffix, true):
		return mismatch(ReasonDomainSuffixMismatch, "Domain suffix mismatch", trust.DomainSuffix)
	case trust.Domain != "" && !hasDomain(c, trust.Domain, false):
		return mismatch(ReasonDomainMismatch, "Domain mismatch", trust.Domain)
	}
	return nil
}
