package main

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/wifistack/wifistack/emulator/scenario"
)

// junitSuites is a JUnit XML report: a suite for each file, and a case for each seed.
type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []*junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Cases []junitCase `xml:"testcase"`
}

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

// junitCase has a Failure if a step failed, and an Error if the run could not be carried out.
type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// add records a run. problem is empty if it passed.
func (j *junitSuites) add(t trial, problem string) {
	if len(j.Suites) == 0 || j.Suites[len(j.Suites)-1].Name != t.world.Path {
		j.Suites = append(j.Suites, &junitSuite{Name: t.world.Path})
	}
	suite, result := j.Suites[len(j.Suites)-1], junitCase{Class: t.world.Path, Name: fmt.Sprint("seed ", t.seed)}
	headline, _, _ := strings.Cut(problem, "\n")
	switch _, stepFailed := errors.AsType[*scenario.Failure](t.Err); {
	case stepFailed:
		result.Failure = &junitProblem{headline, problem}
	case t.Err != nil:
		result.Error = &junitProblem{headline, problem}
	}
	suite.Cases = append(suite.Cases, result)
	suite.count(result)
	j.count(result)
}

func (c *junitCounts) count(result junitCase) {
	c.Tests++
	if result.Failure != nil {
		c.Failures++
	}
	if result.Error != nil {
		c.Errors++
	}
}

func (j *junitSuites) write(out io.Writer) error {
	return buffered(out, func(out io.Writer) error {
		// The buffer keeps its first error until it is flushed.
		fmt.Fprint(out, xml.Header)
		encoder := xml.NewEncoder(out)
		encoder.Indent("", "  ")
		err := encoder.Encode(j)
		fmt.Fprintln(out)
		return err
	})
}
