package suite

import (
	"encoding/xml"
	"fmt"
	"strings"
	"time"
)

type junitSuites struct {
	XMLName xml.Name   `xml:"testsuites"`
	Suite   junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Time     string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
	Log     string        `xml:"system-err,omitempty"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// JUnit returns the outcomes as the XML that CI servers read.
func JUnit(outcomes []Outcome) ([]byte, error) {
	seconds := func(duration time.Duration) string { return fmt.Sprintf("%.3f", duration.Seconds()) }
	suite := junitSuite{Name: "flowgraphs", Tests: len(outcomes)}
	_, suite.Failures, suite.Skipped = Tally(outcomes)
	var total time.Duration
	for _, outcome := range outcomes {
		test := junitCase{Name: outcome.Name, Class: suite.Name, Time: seconds(outcome.Duration), Log: outcome.Log}
		if outcome.Failure != nil {
			firstLine, _, _ := strings.Cut(outcome.Failure.Error(), "\n")
			test.Failure = &junitMessage{firstLine, outcome.Failure.Error()}
		} else if outcome.Skipped {
			test.Skipped = &junitMessage{Message: "it has no expectations"}
		}
		suite.Cases, total = append(suite.Cases, test), total+outcome.Duration
	}
	suite.Time = seconds(total)
	text, err := xml.MarshalIndent(junitSuites{Suite: suite}, "", "  ")
	return fmt.Appendf(nil, "%s%s\n", xml.Header, text), err
}
