package main

import (
	"encoding/hex"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"sort"
	"strconv"
	"strings"
	"time"
)

func listed(values map[string][]string) string {
	lines := []string{}
	for name, list := range values {
		lines = append(lines, name+"="+strings.Join(list, "|")+"\n")
	}
	sort.Strings(lines)
	return strings.Join(lines, "")
}

// steps does what the query lists, such as /do?set=X-A:1&status=201&write=hi&flush.
func steps(w http.ResponseWriter, r *http.Request) {
	for _, step := range strings.Split(r.URL.RawQuery, "&") {
		verb, escaped, _ := strings.Cut(step, "=")
		text, _ := url.PathUnescape(escaped)
		name, value, _ := strings.Cut(text, ":")
		number, _ := strconv.Atoi(text)
		switch verb {
		case "set":
			w.Header().Set(name, value)
		case "add":
			w.Header().Add(name, value)
		case "omit":
			w.Header()[name] = nil
		case "late":
			w.Header().Set(http.TrailerPrefix+name, value)
		case "status":
			w.WriteHeader(number)
		case "write":
			io.WriteString(w, text)
		case "hex":
			data, _ := hex.DecodeString(text)
			w.Write(data)
		case "fill":
			io.WriteString(w, strings.Repeat("x", number))
		case "flush":
			w.(http.Flusher).Flush()
		case "read":
			io.Copy(io.Discard, r.Body)
		case "echo":
			data, _ := io.ReadAll(r.Body)
			w.Write(data)
		case "close":
			r.Body.Close()
		case "throw":
			panic("thrown on purpose")
		case "abort":
			panic(http.ErrAbortHandler)
		case "error":
			http.Error(w, "it failed", number)
		case "redirect":
			http.Redirect(w, r, text, 302)
		case "cookie":
			http.SetCookie(w, &http.Cookie{Name: name, Value: value, Path: "/a", Domain: ".shop.test", MaxAge: 60,
				Expires: time.Unix(2e9, 0), HttpOnly: true, Secure: true, SameSite: http.SameSiteLaxMode})
		case "content":
			http.ServeContent(w, r, text, time.Unix(1e9, 0), strings.NewReader("0123456789"))
		case "hijack":
			connection, _, _ := w.(http.Hijacker).Hijack()
			io.WriteString(connection, text)
			connection.Close()
		}
	}
}

func describe(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		http.Error(w, "unreadable", 422)
		return
	}
	user, password, _ := r.BasicAuth()
	fmt.Fprintf(w, "%s %s %s\nhost=%s path=%s query=%s length=%d close=%t auth=%s:%s\n%sbody=%s\n%s", r.Method, r.RequestURI,
		r.Proto, r.Host, r.URL.Path, r.URL.RawQuery, r.ContentLength, r.Close, user, password, listed(r.Header), body, listed(r.Trailer))
	for _, cookie := range r.Cookies() {
		fmt.Fprintf(w, "cookie %s=%s\n", cookie.Name, cookie.Value)
	}
}

func form(w http.ResponseWriter, r *http.Request) {
	err := r.ParseForm()
	fmt.Fprintf(w, "failed=%t\n%s--\n%s", err != nil, listed(r.Form), listed(r.PostForm))
}

func upload(w http.ResponseWriter, r *http.Request) {
	if r.ParseMultipartForm(8) != nil {
		http.Error(w, "bad form", 400)
		return
	}
	io.WriteString(w, listed(r.PostForm))
	for _, header := range r.MultipartForm.File["file"] {
		file, _ := header.Open()
		data, _ := io.ReadAll(file)
		file.Close()
		fmt.Fprintf(w, "%s %d %s\n", header.Filename, header.Size, data)
	}
}

func handlers(folder, self string) http.Handler {
	mux := http.NewServeMux()
	for _, pattern := range []string{"/exact", "/tree/", "/tree/deep/", "/both", "/both/", "other.test/", "other.test/tree/"} {
		text := pattern
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { io.WriteString(w, text) })
	}
	mux.HandleFunc("/do", steps)
	mux.HandleFunc("/describe/", describe)
	mux.HandleFunc("/form", form)
	mux.HandleFunc("/upload", upload)
	mux.Handle("/semicolons", http.AllowQuerySemicolons(http.HandlerFunc(form)))
	mux.Handle("/limited", http.MaxBytesHandler(http.HandlerFunc(describe), 5))
	mux.Handle("/stripped/", http.StripPrefix("/stripped", http.HandlerFunc(describe)))
	mux.Handle("/moved", http.RedirectHandler("/exact", 308))
	mux.Handle("/files/", http.StripPrefix("/files", http.FileServer(http.Dir(folder))))
	mux.HandleFunc("/one/", func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, folder+"/page.html") })
	mux.Handle("/prompt", http.TimeoutHandler(http.HandlerFunc(steps), time.Minute, "late"))
	mux.Handle("/slow", http.TimeoutHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		<-r.Context().Done()
		time.Sleep(time.Second)
	}), time.Millisecond, "late"))
	backend, _ := url.Parse(self)
	mux.Handle("/proxied/", http.StripPrefix("/proxied", httputil.NewSingleHostReverseProxy(backend)))
	return mux
}
