// Go's side of the benchmarks: "server", "proxy URL" or "client URL SECONDS [PROXY_URL KIND]".
package main

import (
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

const clients = 32

var transport = &http.Transport{MaxIdleConnsPerHost: 2 * clients}

func main() {
	switch os.Args[1] {
	case "server":
		serve(http.HandlerFunc(answer))
	case "proxy":
		target, err := url.Parse(os.Args[2])
		must(err)
		proxy := httputil.NewSingleHostReverseProxy(target)
		proxy.Transport = transport
		proxy.ErrorLog = log.New(io.Discard, "", 0)
		serve(proxy)
	case "client":
		duration, err := time.ParseDuration(os.Args[3] + "s")
		must(err)
		// Otherwise each request that finds no connection ready dials another, and the round measures handshakes.
		transport.MaxConnsPerHost = clients
		if len(os.Args) > 4 {
			useProxy(os.Args[4], os.Args[5])
		}
		fetchFor(os.Args[2], duration)
	}
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func serve(handler http.Handler) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(err)
	fmt.Fprintln(os.Stderr, "listening on", listener.Addr())
	must(http.Serve(listener, handler))
}

// answer says hello, or how many bytes were uploaded.
func answer(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/plain")
	if r.Method == http.MethodGet {
		io.WriteString(w, "hello world")
		return
	}
	size, _ := io.Copy(io.Discard, r.Body)
	fmt.Fprint(w, size)
}

// useProxy trusts any certificate, since each inspector has a CA of its own.
func useProxy(address, kind string) {
	proxy, err := url.Parse(address)
	must(err)
	transport.Proxy = http.ProxyURL(proxy)
	transport.TLSClientConfig = &tls.Config{InsecureSkipVerify: true}
	transport.ForceAttemptHTTP2 = kind == "HTTP/2"
	transport.DisableKeepAlives = kind == "new handshakes"
}

// fetched says whether the whole answer came, with a 200, over the protocol that was asked for.
func fetched(client *http.Client, address string) bool {
	response, err := client.Get(address)
	if err != nil {
		return false
	}
	defer response.Body.Close()
	_, err = io.ReadAll(response.Body)
	return err == nil && response.StatusCode == http.StatusOK && (response.ProtoMajor == 2) == transport.ForceAttemptHTTP2
}

func fetchFor(address string, duration time.Duration) {
	// A Client.Timeout would cancel each dial whose request found another connection first, and the round would
	// measure abandoned CONNECTs.
	transport.ResponseHeaderTimeout = time.Minute
	client := &http.Client{Transport: transport}
	started := time.Now()
	var answered, failed int64
	var running sync.WaitGroup
	running.Add(clients)
	for i := 0; i < clients; i++ {
		go func() {
			defer running.Done()
			for time.Since(started) < duration {
				if fetched(client, address) {
					atomic.AddInt64(&answered, 1)
				} else {
					atomic.AddInt64(&failed, 1)
				}
			}
		}()
	}
	running.Wait()
	fmt.Printf(`{"answered":%d,"failed":%d,"cutOff":0,"seconds":%f}`, answered, failed, time.Since(started).Seconds())
}
