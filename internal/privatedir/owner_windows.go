package privatedir

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"golang.org/x/sys/windows"
)

// IsMine reports whether what is at path belongs to this user, or to the administrators, who own what is made in
// an elevated terminal. A disk that keeps no owners, such as a memory stick with FAT, reports everyone.
func IsMine(path string, _ fs.FileInfo) bool {
	security, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.OWNER_SECURITY_INFORMATION)
	if err != nil {
		return hasNoAccessLists(err)
	}
	owner, _, err := security.Owner()
	if err != nil {
		return false
	}
	shared := []windows.WELL_KNOWN_SID_TYPE{windows.WinWorldSid, windows.WinBuiltinAdministratorsSid}
	if owner == nil || slices.ContainsFunc(shared, owner.IsWellKnown) {
		return true
	}
	me, err := windows.GetCurrentProcessToken().GetTokenUser()
	return err == nil && owner.Equals(me.User.Sid)
}

// restrictNew is needed because Windows ignores the mode that a folder is made with.
func restrictNew(path string) error { return restrict(path) }

// restrict gives the folder an access list with this user and the system alone, which all that is in it inherits.
func restrict(path string) error {
	me, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return err
	}
	// In SDDL: Protected from the parent's list, Allow, inherited by Objects and Containers, File All.
	text := fmt.Sprintf("D:P(A;OICI;FA;;;%s)(A;OICI;FA;;;SY)", me.User.Sid)
	security, err := windows.SecurityDescriptorFromString(text)
	if err != nil {
		return err
	}
	list, _, err := security.DACL()
	if err != nil {
		return err
	}
	const parts = windows.DACL_SECURITY_INFORMATION | windows.PROTECTED_DACL_SECURITY_INFORMATION
	err = windows.SetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, parts, nil, nil, list, nil)
	if err != nil && !hasNoAccessLists(err) {
		return fmt.Errorf("make %s private: %w; choose another place for the world's files", path, err)
	}
	return nil
}

func hasNoAccessLists(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, windows.ERROR_INVALID_FUNCTION)
}
