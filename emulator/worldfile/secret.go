package worldfile

import (
	"fmt"
	"regexp"
	"slices"
	"sync"
)

// Messages and reports end up in CI logs, so they repeat no secret, nor what may be a piece of one.

const mask = "***"

func isSecret(key string) bool { return key == "password" || key == "passphrase" }

// secretWord matches a command of `cmd wifi` up to its passphrase or password. Its group is all before that word.
var secretWord = sync.OnceValue(func() *regexp.Regexp {
	const word = `(?:"(?:\\.|[^"])*"|'[^']*'|\\.|\S)+`
	return regexp.MustCompile(`(\bwifi\s+[a-z-]+\s+` + word +
		`\s+(?:\S*enterprise\s+(?:peap|ttls)\s+` + word + `|wep|wpa[23]?|wpa2-wpa3|wpa3_transition)\s+)` + word)
})

// secretTail matches a command of wpa_cli that ends in a secret. Its group is all before that.
var secretTail = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?is)^(\s*wpa_cli\s(?:.*?\s)??(?:pmksa_add|ctrl-rsp-[^:]*:|(?:new_)?password\s+\d+|` +
		`(?:passphrase|pin|otp)\s+\d+|set\S*\s(?:\s*\S+\s)??\s*(?:psk|blob|wep_key\d|\w*passw\w+))\s*)\S.*`)
})

// masked returns the step without the passphrase or password in its command.
func (s Shell) masked() Shell {
	s.Command = secretWord().ReplaceAllString(s.Command, "${1}"+mask)
	s.Command = secretTail().ReplaceAllString(s.Command, "${1}"+mask)
	return s
}

// misshapen is like expected, for a node in the place of objects like s, whose password it may hold.
func (n *node) misshapen(what string, s schema) *Error {
	if slices.Contains(s.keys, "password") {
		return n.errorf("expected %s, found %s", what, n.shape)
	}
	return n.expected(what)
}

// strayPiece explains an unknown key that follows a secret and has no value: it is the secret's own end.
func strayPiece(entries []entry, i int) *Error {
	if i == 0 || !isSecret(entries[i-1].key) || entries[i].value.shape != nothing ||
		entries[i].line != entries[i-1].line {
		return nil
	}
	return &Error{Line: entries[i].line,
		Problem: fmt.Sprintf(`a comma ends the %s here: put the whole of it in "quotes"`, entries[i-1].key)}
}

// masked returns ap without its passphrase, passwords and private key.
func (ap AccessPoint) masked() AccessPoint {
	hide := func(secret *string) {
		if *secret != "" {
			*secret = mask
		}
	}
	hide(&ap.Passphrase)
	hide(&ap.RADIUS.PrivateKey.Text)
	ap.Users = slices.Clone(ap.Users)
	for i := range ap.Users {
		hide(&ap.Users[i].Password)
	}
	return ap
}
