package watch

import (
	"bytes"
	"net/http"
	"strconv"
)

// ServeHTTP serves the live page, at whatever path it is mounted. With the query
// ?format=json it serves what WriteJSON writes, and with ?format=html what WriteHTML does.
//
// It answers only GET and HEAD. It escapes all text, and its content security policy
// allows only the page's own style and script.
func (p *Page[S, C]) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "this page only reads: use GET or HEAD", http.StatusMethodNotAllowed)
		return
	}
	var body bytes.Buffer
	var err error
	header.Set("Content-Type", "text/html; charset=utf-8")
	switch r.URL.Query().Get("format") {
	case "":
		err = p.reading().writeHTML(&body, true)
	case "html":
		header.Set("Content-Disposition", `attachment; filename="search.html"`)
		err = p.WriteHTML(&body)
	case "json":
		header.Set("Content-Type", "application/json")
		err = p.WriteJSON(&body)
	default:
		http.Error(w, "the format must be html or json", http.StatusBadRequest)
		return
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	header.Set("Content-Security-Policy", policy(true)+"; frame-ancestors 'self'")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-store")
	header.Set("Content-Length", strconv.Itoa(body.Len()))
	if r.Method == http.MethodGet {
		_, _ = body.WriteTo(w) // the reader has gone
	}
}
