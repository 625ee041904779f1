// Reads cases as JSON on stdin, and prints which patterns Go's ServeMux takes and how it then answers each request.

//go:debug httpmuxgo121=0
package main

import (
	"bufio"
	"encoding/json"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
)

type routes struct {
	Patterns []string
	Requests []string
}

type answer struct {
	Status   int    `json:"status"`
	Location string `json:"location"`
	Allow    string `json:"allow"`
	Matched  string `json:"matched"`
}

type result struct {
	Taken   []bool   `json:"taken"`
	Answers []answer `json:"answers"`
}

func tell(w http.ResponseWriter, r *http.Request) {
	words := []string{r.Pattern}
	for _, name := range []string{"x", "y", "z"} {
		words = append(words, r.PathValue(name))
	}
	w.Header().Set("Matched", strings.Join(words, "|"))
}

func takes(mux *http.ServeMux, pattern string) (taken bool) {
	defer func() { taken = recover() == nil }()
	mux.HandleFunc(pattern, tell)
	return
}

func try(each routes) (found result) {
	mux := http.NewServeMux()
	for _, pattern := range each.Patterns {
		found.Taken = append(found.Taken, takes(mux, pattern))
	}
	for _, head := range each.Requests {
		r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(head)))
		if err != nil {
			log.Fatal(err)
		}
		w := httptest.NewRecorder()
		mux.ServeHTTP(w, r)
		field := w.Header().Get
		found.Answers = append(found.Answers, answer{w.Code, field("Location"), field("Allow"), field("Matched")})
	}
	return
}

func main() {
	var cases []routes
	if err := json.NewDecoder(os.Stdin).Decode(&cases); err != nil {
		log.Fatal(err)
	}
	var results []result
	for _, each := range cases {
		results = append(results, try(each))
	}
	json.NewEncoder(os.Stdout).Encode(results)
}
