// The Go side of the library's tests: `server FOLDER [CERT KEY]`, or `client [CA]` with jobs on stdin.
package main

import (
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
)

func main() {
	if os.Args[1] == "client" {
		runJobs(os.Args[2:])
		return
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	server := &http.Server{
		Handler:        handlers(os.Args[2], "http://"+listener.Addr().String()),
		MaxHeaderBytes: 8192,
		ErrorLog:       log.New(io.Discard, "", 0),
	}
	fmt.Println("listening on", listener.Addr())
	if len(os.Args) > 3 {
		log.Fatal(server.ServeTLS(listener, os.Args[3], os.Args[4]))
	}
	log.Fatal(server.Serve(listener))
}
