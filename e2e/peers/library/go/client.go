package main

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"strings"
	"time"
)

type call struct {
	Method, URL, Body, Host string
	Header, Trailer         http.Header
	Streamed, Close, Unread bool
}

type job struct {
	Calls                                                  []call
	Proxy                                                  string
	Jar, UseLastResponse, DisableKeepAlives, NoCompression bool
}

func send(client *http.Client, c call) map[string]any {
	var body io.Reader = strings.NewReader(c.Body)
	if c.Streamed {
		body = io.MultiReader(body)
	}
	failure := map[string]any{"failed": "request"}
	request, err := http.NewRequest(c.Method, c.URL, body)
	if err != nil {
		return failure
	}
	for name, values := range c.Header {
		request.Header[name] = values
	}
	request.Trailer, request.Close, request.Host = c.Trailer, c.Close, c.Host
	response, err := client.Do(request)
	if err != nil {
		return failure
	}
	defer response.Body.Close()
	var data []byte
	if !c.Unread {
		if data, err = io.ReadAll(response.Body); err != nil {
			return map[string]any{"failed": "body"}
		}
	}
	return map[string]any{
		"status": response.StatusCode, "proto": response.Proto, "url": response.Request.URL.String(),
		"header": listed(response.Header), "trailer": listed(response.Trailer), "body": string(data),
		"length": response.ContentLength, "close": response.Close, "uncompressed": response.Uncompressed,
	}
}

// runJobs reads a list of jobs, and prints the list of their results. Each job has a client of its own.
func runJobs(caFiles []string) {
	var jobs []job
	if err := json.NewDecoder(os.Stdin).Decode(&jobs); err != nil {
		panic(err)
	}
	roots := x509.NewCertPool()
	for _, file := range caFiles {
		pem, _ := os.ReadFile(file)
		roots.AppendCertsFromPEM(pem)
	}
	results := []any{}
	for _, j := range jobs {
		transport := &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, ForceAttemptHTTP2: true,
			ExpectContinueTimeout: time.Minute, DisableKeepAlives: j.DisableKeepAlives, DisableCompression: j.NoCompression}
		client := &http.Client{Transport: transport}
		if j.Proxy != "" {
			proxy, _ := url.Parse(j.Proxy)
			transport.Proxy = http.ProxyURL(proxy)
		}
		if j.Jar {
			client.Jar, _ = cookiejar.New(nil)
		}
		if j.UseLastResponse {
			client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
		}
		for _, c := range j.Calls {
			results = append(results, send(client, c))
		}
		client.CloseIdleConnections()
	}
	json.NewEncoder(os.Stdout).Encode(results)
}
