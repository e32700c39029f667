// Package metrics serves running blocks' counts to Prometheus.
package metrics

import (
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/runner"
	"github.com/gr-undertone/undertone/internal/transport"
)

// Interval is how often a block reports, unless it is told otherwise.
const Interval = time.Second

// patience bounds what a silent or slow client can hold.
const patience = 10 * time.Second

// ParseAddress reads HOST:PORT, :PORT for every interface, or PORT for loopback.
func ParseAddress(text string) (transport.Endpoint, error) {
	address := text
	if strings.HasPrefix(text, ":") {
		address = "*" + text
	} else if !strings.Contains(text, ":") {
		address = "127.0.0.1:" + text
	}
	endpoint, err := transport.ParseEndpoint("tcp://"+address, true)
	if err != nil {
		return endpoint, fmt.Errorf("%q is neither a port nor HOST:PORT", text)
	}
	return endpoint, nil
}

// Server holds each block's latest report.
type Server struct {
	http    http.Server
	address net.Addr
	mutex   sync.Mutex
	latest  map[string]runner.Event
}

// Serve answers at /metrics until Close.
func Serve(endpoint transport.Endpoint, logf func(string, ...any)) (*Server, error) {
	listener, err := endpoint.Listen(logf)
	if err != nil {
		return nil, err
	}
	s := &Server{address: listener.Addr(), latest: map[string]runner.Event{}}
	registry, routes := prometheus.NewRegistry(), http.NewServeMux()
	registry.MustRegister(prometheus.CollectorFunc(s.collect))
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true}))
	s.http = http.Server{Handler: routes, ReadTimeout: patience, WriteTimeout: patience, MaxHeaderBytes: 16 << 10}
	go s.http.Serve(listener)
	return s, nil
}

// URL returns where the metrics are.
func (s *Server) URL() string { return fmt.Sprintf("http://%s/metrics", s.address) }

// Close stops serving.
func (s *Server) Close() { s.http.Close() }

// Observe takes any of a block's events. One that has ended keeps its counts, and loses its gauges.
func (s *Server) Observe(block string, event runner.Event) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	block = logline.Printable(block) // a label must be UTF-8
	if earlier := s.latest[block].Progress; event.Event == runner.EventDone && earlier != nil {
		event.Progress = &runner.Progress{Streams: earlier.Streams, CPUSeconds: earlier.CPUSeconds}
	}
	if event.Counts != nil && event.Progress != nil {
		s.latest[block] = event
	}
}

// series is a metric's name, kind and labels.
type series struct {
	*prometheus.Desc
	kind prometheus.ValueType
}

func declare(name, help string, labels ...string) series {
	kind := prometheus.GaugeValue
	if strings.HasSuffix(name, "_total") {
		kind = prometheus.CounterValue
	}
	return series{prometheus.NewDesc("undertone_"+name, help, append([]string{"block"}, labels...), nil), kind}
}

var (
	samples     = declare("samples_total", "Items through a stream port.", "direction", "port")
	frames      = declare("frames_total", "Frames through a frame port.", "direction", "port")
	dropped     = declare("dropped_total", "Items or frames lost here, to a full queue or a vanished peer.", "direction", "port")
	queue       = declare("queue_messages", "Messages that wait at a port.", "direction", "port")
	gaps        = declare("gaps_total", "Breaks in an input.", "port")
	lost        = declare("lost_samples_total", "Items in the gaps of known length.", "port")
	malformed   = declare("malformed_total", "Messages that an input refused.", "port")
	own         = declare("block_count", "A figure that the block keeps itself.", "name")
	processor   = declare("cpu_seconds_total", "Processor time used.")
	load        = declare("load", "Cores used since the previous report.")
	goroutines  = declare("goroutines", "Goroutines of the block's process.")
	resident    = declare("resident_bytes", "Resident memory of the block's process.")
	descriptors = declare("open_descriptors", "Open files and sockets of the block's process.")
)

func (s *Server) collect(metrics chan<- prometheus.Metric) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for block, event := range s.latest {
		describeBlock(*event.Counts, *event.Progress, func(metric series, value float64, labels ...string) {
			metrics <- prometheus.MustNewConstMetric(metric.Desc, metric.kind, value, append([]string{block}, labels...)...)
		})
	}
}

func describeBlock(counts engine.Counts, progress runner.Progress, add func(series, float64, ...string)) {
	for direction, ports := range map[string]map[string]*engine.PortCounts{"in": counts.Inputs, "out": counts.Outputs} {
		for name, port := range ports {
			items := frames
			if slices.Contains(progress.Streams, name) {
				items = samples
			}
			add(items, float64(port.Items), direction, name)
			add(dropped, float64(port.Dropped), direction, name)
			add(queue, float64(progress.Queues[name]), direction, name)
		}
	}
	for name, port := range counts.Inputs {
		add(gaps, float64(port.Gaps), name)
		add(lost, float64(port.Lost), name)
		add(malformed, float64(port.Malformed), name)
	}
	for name, count := range counts.Block {
		add(own, float64(count), name)
	}
	add(processor, progress.CPUSeconds)
	add(load, progress.Load)
	for metric, value := range map[series]int{goroutines: progress.Goroutines, resident: progress.ResidentBytes, descriptors: progress.Descriptors} {
		if value > 0 {
			add(metric, float64(value))
		}
	}
}
