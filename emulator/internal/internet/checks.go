package internet

import "net/http"

// connectivityCheck answers for the pages that systems fetch to learn whether they are online.
// Each takes any other answer for a portal's.
func connectivityCheck(request *http.Request) (response *http.Response, ok bool) {
	switch request.URL.Path {
	case "/generate_204", "/gen_204": // Android
		return newResponse(http.StatusNoContent, "", ""), true
	case "/nm": // Debian's NetworkManager
		return newResponse(http.StatusOK, "text/plain", "NetworkManager is online\n"), true
	case "/online/status.html":
		response = newResponse(http.StatusOK, "", "") // Debian 12's ConnMan abandons its check if there is a body
		// ConnMan minds the case of the name, which Header.Set would change.
		response.Header["X-ConnMan-Status"] = []string{"online"}
		return response, true
	}
	return nil, false
}
