// Command blockdoc writes docs/blocks.md from the blocks' declarations.
package main

//go:generate go run . ../../docs/blocks.md

import (
	"cmp"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	_ "github.com/gr-undertone/undertone/blocks/all"
	"github.com/gr-undertone/undertone/internal/outfile"
)

const introduction = `<!-- Code generated from the blocks' declarations by "go generate ./..."; DO NOT EDIT. -->
# Blocks
Each block runs as ~blockrunner BLOCK~, in a [flowgraph](flowgraphs.md) or in [GNU Radio](gnuradio.md). On the command line its ports and parameters are flags. A port is an [endpoint](wire.md), a [file](captures.md) or ~-~. A live parameter can change while the block runs, through the port ~control~.
`

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: blockdoc FILE")
	}
	if err := outfile.Write(os.Args[1], []byte(reference())); err != nil {
		log.Fatal(err)
	}
}

func reference() string {
	specs := blocks.All()
	slices.SortStableFunc(specs, func(a, b *blocks.Spec) int { return cmp.Compare(a.Family, b.Family) })
	var index [][]string
	for _, spec := range specs {
		index = append(index, []string{fmt.Sprintf("[%s](#%s)", code(spec.Name), spec.Name), spec.Family, prose(spec.Summary)})
	}
	page := strings.ReplaceAll(introduction, "~", "`") + table(index, "Block", "Family", "Does")
	for _, spec := range specs {
		page += section(spec)
	}
	return page
}

func section(spec *blocks.Spec) string {
	var ports, params [][]string
	for _, port := range spec.DeclaredInputs() {
		ports = append(ports, portRow(port, "input"))
	}
	for _, port := range spec.Outputs {
		ports = append(ports, portRow(port, "output"))
	}
	for _, param := range spec.Params {
		params = append(params, paramRow(param))
	}
	return fmt.Sprintf("\n## %s\n%s\n\n```sh\n%s\n```\n", spec.Name, prose(strings.TrimSpace(spec.Summary+".\n\n"+spec.Doc)), spec.Example) +
		table(ports, "Port", "Role", "Carries", "Meaning") + table(params, "Parameter", "Default", "Values", "Meaning")
}

func portRow(port blocks.Port, role string) []string {
	if port.Optional {
		role = "optional " + role
	}
	if port.Repeat != "" {
		role += ", " + code(port.Repeat) + " of them"
	}
	carries := port.Type.Name + " frames"
	switch {
	case port.Type == blocks.AnyFrame:
		carries = "any frames"
	case port.Width != "":
		carries = port.Type.Name + " vectors of " + code(port.Width)
	case port.Sized:
		carries = port.Type.Name + " vectors"
	case port.Type.IsStream():
		carries = port.Type.Name + " stream"
	}
	return []string{code(port.Name), role, carries, prose(port.Summary)}
}

var kindNames = map[blocks.Kind]string{
	blocks.Int: "whole number", blocks.Real: "number", blocks.Reals: "numbers", blocks.Bool: "true or false", blocks.Text: "text", blocks.Path: "path",
}

func paramRow(param blocks.Param) []string {
	fallback, meaning := code(param.Default), prose(param.Summary)
	if param.Required {
		fallback = "required"
	}
	if param.Live {
		meaning += " (live)"
	}
	var values []string
	for _, choice := range param.Choices {
		values = append(values, code(choice))
	}
	if kind, named := kindNames[param.Kind]; named {
		values = append(values, kind)
	}
	if param.Bounded() {
		values = append(values, fmt.Sprintf("%.10g to %.10g", param.Min, param.Max))
	}
	if param.Unit != "" {
		values = append(values, "in "+param.Unit)
	}
	return []string{code(param.Name), fallback, strings.Join(values, ", "), meaning}
}

func code(text string) string {
	if text == "" {
		return ""
	}
	return "`" + text + "`"
}

var codeOrMarkup = regexp.MustCompile("`[^`]*`|[*<]")

// prose keeps Markdown from reading a formula as emphasis or as a tag.
func prose(text string) string {
	return codeOrMarkup.ReplaceAllStringFunc(text, func(match string) string {
		if len(match) == 1 {
			return `\` + match
		}
		return match
	})
}

func table(rows [][]string, headings ...string) string {
	if len(rows) == 0 {
		return ""
	}
	text := "\n| " + strings.Join(headings, " | ") + " |\n" + strings.Repeat("|---", len(headings)) + "|\n"
	for _, row := range rows {
		for _, cell := range row {
			text += "| " + strings.NewReplacer("|", `\|`, "\n", " ").Replace(cell) + " "
		}
		text += "|\n"
	}
	return text
}
