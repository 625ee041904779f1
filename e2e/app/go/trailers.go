// An origin that answers with trailers, over HTTP and HTTPS, and prints each request that it gets.
// Usage: trailers CERT KEY. A request to /slow is answered once /release has been asked for.
package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
)

func listen() net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	return listener
}

func main() {
	released := make(chan struct{})
	http.HandleFunc("/release", func(http.ResponseWriter, *http.Request) { released <- struct{}{} })
	http.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Printf("%s %s cup=%q length=%d body=%q\n", r.Method, r.RequestURI, r.Header.Get("X-Cup"), r.ContentLength, body)
		if r.URL.Path == "/slow" {
			<-released
		}
		w.Header().Set("Trailer", "X-Checksum")
		fmt.Fprintf(w, "brewed %s", body)
		w.Header().Set("X-Checksum", fmt.Sprintf("%.4x", sha256.Sum256(body)))
	})
	plain, secure := listen(), listen()
	fmt.Fprintf(os.Stderr, "TLS on %s\nlistening on %s\n", secure.Addr(), plain.Addr())
	go func() { log.Fatal(http.ServeTLS(secure, nil, os.Args[1], os.Args[2])) }()
	log.Fatal(http.Serve(plain, nil))
}
