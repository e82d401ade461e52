package server

import (
	"cmp"
	"context"
	"embed"
	"net/http"
	"path"
)

// explorer is the web page, as it is written. Its links are relative, so that a proxy may serve it under any path.
//
//go:embed explorer
var explorer embed.FS

// explorerTypes does not leave the types to the system, where they may be missing or wrong.
var explorerTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml",
}

// explorerPolicy lets the page load nothing from elsewhere, and run no text as a script.
const explorerPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'"

func sendExplorer(ctx context.Context, c *call) (reply, error) {
	name := cmp.Or(c.file, "index.html")
	content, err := explorer.ReadFile("explorer/" + name)
	if err != nil {
		return noSuchPath(ctx, c)
	}
	return reply{contentType: explorerTypes[path.Ext(name)], header: http.Header{"Content-Security-Policy": {explorerPolicy}}, body: content}, nil
}
