package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/metrics"
	"github.com/gr-undertone/undertone/internal/runner"
	"github.com/gr-undertone/undertone/internal/transport"
)

const (
	metricsFlag   = "metrics"
	logFormatFlag = "log-format"
)

// checkedFlag holds text that has passed a check.
type checkedFlag struct {
	valueName, text string
	check           func(string) error
}

func (f *checkedFlag) String() string { return f.text }
func (f *checkedFlag) Type() string   { return f.valueName }
func (f *checkedFlag) Set(text string) error {
	f.text = text
	return f.check(text)
}

// monitoring is the flags of what runs unattended.
type monitoring struct {
	metricsAt *transport.Endpoint
	jsonLog   bool
}

func addMonitoringFlags(command *cobra.Command) *monitoring {
	m := &monitoring{}
	command.Flags().Var(&checkedFlag{valueName: "ADDRESS", check: func(text string) error {
		endpoint, err := metrics.ParseAddress(text)
		m.metricsAt = &endpoint
		return err
	}}, metricsFlag, "serve Prometheus metrics at http://ADDRESS/metrics; a bare port is on loopback")
	command.Flags().Var(&checkedFlag{valueName: "text|json", check: func(text string) error {
		return either(&m.jsonLog, text, "text", "json")
	}}, logFormatFlag, "how messages are written to standard error (default text)")
	return m
}

func (m *monitoring) log() logline.Log { return logline.Log{Writer: os.Stderr, JSON: m.jsonLog} }

// serve starts the metrics server, if one is wanted; otherwise observe is nil.
func (m *monitoring) serve() (observe func(block string, event runner.Event), stop func(), err error) {
	if m.metricsAt == nil {
		return nil, func() {}, nil
	}
	logf := func(format string, args ...any) { m.log().Note(metricsFlag, fmt.Sprintf(format, args...)) }
	server, err := metrics.Serve(*m.metricsAt, logf)
	if err != nil {
		return nil, nil, fmt.Errorf("--%s: %w", metricsFlag, err)
	}
	logf("serving %s", server.URL())
	return server.Observe, server.Close, nil
}

// logOf returns the log that a command was asked to keep, as far as its flags were read.
func logOf(command *cobra.Command) logline.Log {
	log := logline.Log{Writer: os.Stderr}
	if flag := command.Flags().Lookup(logFormatFlag); flag != nil {
		either(&log.JSON, flag.Value.String(), "text", "json")
	}
	return log
}
