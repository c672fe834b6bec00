package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// An open page asks twice a second, and once a second from a tab in the background.
const (
	linger  = 1500 * time.Millisecond
	reading = 3 * time.Second // someone who asked this recently is still there
)

// A server serves the page at the address of -watch, if there is one.
type server struct {
	address  string
	listener net.Listener
	http     *http.Server
	page     atomic.Pointer[http.Handler]
	lastRead atomic.Pointer[time.Time]
	stopped  chan error
	readers  sync.WaitGroup
}

func (s *server) setAddress(text string) error {
	if !strings.Contains(text, ":") {
		text = ":" + text
	}
	host, port, err := net.SplitHostPort(text)
	if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil {
		return errors.New("expected a port up to 65535 or HOST:PORT, such as 8080 or localhost:8080")
	}
	s.address = net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port)
	return nil
}

// show replaces the page that is served.
func (s *server) show(page http.Handler) { s.page.Store(&page) }

// start serves the page that is shown, which there must be.
func (s *server) start(stderr io.Writer) (err error) {
	if s.address == "" {
		return nil
	}
	if s.listener, err = net.Listen("tcp", s.address); err != nil {
		return fmt.Errorf("-watch: %w", err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, r *http.Request) {
		now := time.Now()
		s.lastRead.Store(&now)
		(*s.page.Load()).ServeHTTP(w, r)
	})
	s.http = &http.Server{
		Handler: mux, ConnState: s.count, MaxHeaderBytes: 64 << 10,
		ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: time.Minute,
	}
	s.stopped = make(chan error, 1)
	go func() { s.stopped <- s.http.Serve(s.listener) }()
	_, _ = fmt.Fprintln(stderr, "watch the search at", s.url())
	return nil
}

func (s *server) url() *url.URL {
	at := *s.listener.Addr().(*net.TCPAddr)
	if at.IP.IsUnspecified() {
		at.IP = net.IPv4(127, 0, 0, 1) // of all the addresses, the one that is sure to work here
	}
	return &url.URL{Scheme: "http", Host: at.String(), Path: "/"}
}

func (s *server) count(_ net.Conn, state http.ConnState) {
	switch state {
	case http.StateNew:
		s.readers.Add(1)
	case http.StateClosed:
		s.readers.Done()
	}
}

// close gives an open page the time to ask once more.
func (s *server) close() error {
	if s.listener == nil {
		return nil
	}
	if last := s.lastRead.Load(); last != nil && time.Since(*last) < reading {
		time.Sleep(linger)
	}
	_ = s.http.Close() // Serve says what went wrong
	err := <-s.stopped
	s.readers.Wait()
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return fmt.Errorf("-watch: %w", err)
}
