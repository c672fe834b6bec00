// Package embedded runs a NATS server with JetStream inside the process, for
// those who have none, and for tests. It listens on no port unless asked.
package embedded

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// ErrInUse reports that another server is running on the directory.
var ErrInUse = errors.New("embedded: another server is using the directory")

// Options says where a server keeps its data, and who can reach it.
type Options struct {
	// Dir holds the jobs, for one server at a time: a second gets [ErrInUse]. If it
	// is empty, they go in a temporary directory that Close removes.
	Dir string
	// Listen, if set, is "PORT" or ":PORT" on loopback, or "HOST:PORT". Port 0 is
	// any free one. The server asks for no credentials, so keep it off networks
	// that you do not trust.
	Listen string
}

// A Server is a running server.
type Server struct {
	server    *server.Server
	lock      *flock.Flock
	temporary string
}

// Start returns a server that is ready for connections.
func Start(o Options) (*Server, error) {
	options := &server.Options{JetStream: true, StoreDir: o.Dir, DontListen: o.Listen == "", NoSigs: true}
	var err error
	if o.Listen != "" {
		if options.Host, options.Port, err = address(o.Listen); err != nil {
			return nil, err
		}
	}
	s := new(Server)
	if o.Dir == "" {
		if s.temporary, err = os.MkdirTemp("", "ramify"); err != nil {
			return nil, err
		}
		options.StoreDir = s.temporary
	} else if s.lock, err = lock(o.Dir); err != nil {
		return nil, err
	}
	if s.server, err = server.NewServer(options); err == nil {
		err = s.start()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("embedded: starting NATS: %w", err), s.Close())
	}
	return s, nil
}

// lock takes a lock that the system releases when the process dies. Its file is
// never removed, or two servers could each lock one of that name.
func lock(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("embedded: %w", err)
	}
	file := flock.New(filepath.Join(dir, "lock"))
	switch locked, err := file.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("embedded: locking %s: %w", dir, err)
	case !locked:
		return nil, fmt.Errorf("%w %s", ErrInUse, dir)
	}
	return file, nil
}

func (s *Server) start() error {
	log := new(fatalLog)
	s.server.SetLogger(log, false, false)
	s.server.Start()
	for deadline := time.Now().Add(time.Minute); log.err() == nil; {
		if s.server.ReadyForConnections(10 * time.Millisecond) {
			return nil
		}
		if time.Now().After(deadline) {
			return errors.New("it is not ready after a minute")
		}
	}
	return log.err()
}

func address(listen string) (host string, port int, err error) {
	if !strings.Contains(listen, ":") {
		listen = ":" + listen
	}
	host, portText, err := net.SplitHostPort(listen)
	number, badPort := strconv.ParseUint(portText, 10, 16)
	if err != nil || badPort != nil {
		return "", 0, fmt.Errorf("embedded: %q is not PORT or HOST:PORT", listen)
	}
	return cmp.Or(host, "127.0.0.1"), cmp.Or(int(number), server.RANDOM_PORT), nil
}

// Connect returns a connection that needs no port. Close it before the server.
func (s *Server) Connect() (*nats.Conn, error) {
	return nats.Connect("", nats.InProcessServer(s.server))
}

// URL returns where other processes can connect, or "" if nowhere.
func (s *Server) URL() string {
	if s.server.Addr() == nil {
		return ""
	}
	return "nats://" + s.server.Addr().String()
}

// Close stops the server, and waits for it.
func (s *Server) Close() error {
	if s.server != nil {
		s.server.Shutdown()
		s.server.WaitForShutdown()
	}
	if s.lock != nil {
		return s.lock.Unlock()
	}
	return os.RemoveAll(s.temporary)
}

// A fatalLog keeps why the server could not start, which it only logs.
type fatalLog struct {
	mu    sync.Mutex
	first error
}

func (l *fatalLog) err() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.first
}

func (l *fatalLog) Fatalf(format string, v ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.first = cmp.Or(l.first, fmt.Errorf(format, v...))
}

func (*fatalLog) Noticef(string, ...any) {}
func (*fatalLog) Warnf(string, ...any)   {}
func (*fatalLog) Errorf(string, ...any)  {}
func (*fatalLog) Debugf(string, ...any)  {}
func (*fatalLog) Tracef(string, ...any)  {}
