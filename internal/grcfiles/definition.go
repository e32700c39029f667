// Package grcfiles writes GNU Radio Companion's description of each block, and
// installs those files with the launcher for one user.
package grcfiles

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/blocks"
)

// DefinitionPattern matches the name of every definition.
const DefinitionPattern = "undertone_*.block.yml"

// definition is a .block.yml file. Text in ${ } is Python, which GRC evaluates.
type definition struct {
	ID         string      `yaml:"id"`
	Label      string      `yaml:"label"`
	Category   string      `yaml:"category"`
	Flags      []string    `yaml:"flags,flow"`
	Parameters []parameter `yaml:"parameters"`
	Inputs     []port      `yaml:"inputs,omitempty"`
	Outputs    []port      `yaml:"outputs,omitempty"`
	Asserts    []string    `yaml:"asserts,omitempty"`
	Templates  struct {
		Imports   string   `yaml:"imports"`
		Make      string   `yaml:"make"`
		Callbacks []string `yaml:"callbacks,omitempty"`
	} `yaml:"templates"`
	Documentation string `yaml:"documentation"`
	FileFormat    int    `yaml:"file_format"`

	// The entries of the dictionaries that the launcher is given.
	settings, lengths, endpoints []string
}

type port struct {
	Domain       string `yaml:"domain"`
	ID           string `yaml:"id,omitempty"`
	Label        string `yaml:"label,omitempty"`
	Dtype        string `yaml:"dtype,omitempty"`
	Vlen         string `yaml:"vlen,omitempty"`
	Multiplicity string `yaml:"multiplicity,omitempty"`
	Optional     bool   `yaml:"optional,omitempty"`
	Hide         string `yaml:"hide,omitempty"`
}

func blockID(spec *blocks.Spec) string { return "undertone_" + strings.ReplaceAll(spec.Name, "-", "_") }

// DefinitionName returns the name of a block's file.
func DefinitionName(spec *blocks.Spec) string { return blockID(spec) + ".block.yml" }

// Definition returns a block's .block.yml. Given the folder that holds the
// launcher, the import works whatever Python's search path is.
func Definition(spec *blocks.Spec, launcherDir string) []byte {
	d := &definition{
		ID: blockID(spec), Label: "Undertone " + title(spec.Name), Category: "[Undertone]/" + title(spec.Family),
		Flags: []string{"python"}, Documentation: documentation(spec), FileFormat: 1,
	}
	for i, param := range spec.Params {
		d.addParameter(spec, param, i)
	}
	for _, declared := range spec.DeclaredInputs() {
		d.Inputs = append(d.Inputs, d.addPort(spec, declared)...)
	}
	for _, declared := range spec.Outputs {
		d.Outputs = append(d.Outputs, d.addPort(spec, declared)...)
	}
	options := ""
	if slices.ContainsFunc(spec.Inputs, func(input blocks.Port) bool { return input.Type.IsStream() }) {
		options = ", on_full='${on_full}'"
		d.Parameters = append(d.Parameters, parameter{
			ID: "on_full", Label: "When Too Slow", Category: portsTab, Dtype: "enum", Default: "block", Hide: hideAt("on_full", "'block'"),
			Options: []string{"block", "drop"}, OptionLabels: []string{"Hold back the source", "Drop and count"},
		})
	}
	d.Templates.Imports = "import undertone"
	if launcherDir != "" {
		d.Templates.Imports = fmt.Sprintf("import site; site.addsitedir(%s); import undertone", pythonString(launcherDir))
	}
	d.Templates.Make = fmt.Sprintf("undertone.grc_block('${id}', '%s', {\n%s}, lengths={%s}, attach={%s}%s)",
		spec.Name, strings.Join(d.settings, ""), strings.Join(d.lengths, ", "), strings.Join(d.endpoints, ", "), options)

	text := bytes.NewBufferString("# Generated from the block's declaration by `go generate ./...`. Do not edit.\n")
	encoder := yaml.NewEncoder(text)
	encoder.SetIndent(2)
	if err := encoder.Encode(d); err != nil {
		panic(err) // it holds only strings
	}
	return text.Bytes()
}

// pythonString quotes text so that neither GRC's templates nor its file reader can misread it.
func pythonString(text string) string {
	return strings.NewReplacer("$", `\x24`, "%", `\x25`, "<", `\x3c`).Replace(strconv.QuoteToASCII(text))
}

const (
	portsTab  = "Ports"
	attachTab = "Attach"
)

// addPort returns GRC's ports for a declared one, and adds the parameters that they need.
func (d *definition) addPort(spec *blocks.Spec, declared blocks.Port) []port {
	attach := identifier("attach-" + declared.Name)
	d.Parameters = append(d.Parameters, parameter{ID: attach, Label: "Endpoint of " + declared.Name, Category: attachTab, Dtype: "string", Hide: hideAt(attach, "''")})
	d.endpoints = append(d.endpoints, fmt.Sprintf("'%s': ${%s}", declared.Name, attach))
	if !declared.Type.IsStream() {
		return messagePorts(spec, declared)
	}
	stream := port{Domain: "stream", Label: declared.Name, Dtype: declared.Type.Name, Optional: declared.Optional}
	if declared.Repeat != "" {
		stream.Multiplicity = evaluated(identifier(declared.Repeat))
	}
	width, hasWidth := spec.Param(declared.Width)
	switch {
	case declared.Sized || (hasWidth && width.Default == "" && !width.Required):
		// GRC draws a port before the block can be asked, so the user says, and the launcher checks.
		length := identifier("vlen-" + declared.Name)
		d.Parameters = append(d.Parameters, parameter{ID: length, Label: "Vector Length of " + declared.Name, Category: portsTab, Dtype: "int", Default: "1", Hide: hideAt(length, "1")})
		d.Asserts = append(d.Asserts, evaluated(length+" >= 1"))
		stream.Vlen = evaluated(length)
		code := "${" + length + "}"
		if hasWidth {
			stream.Vlen, code = evaluated(identifier(width.Name)+" or "+length), valueCode(width)+" or "+code
		}
		d.lengths = append(d.lengths, fmt.Sprintf("'%s': %s", declared.Name, code))
	case hasWidth:
		stream.Vlen = evaluated(identifier(width.Name))
	}
	return []port{stream}
}

// messagePorts lists every copy of a repeated port, since GRC would number them its own way.
func messagePorts(spec *blocks.Spec, declared blocks.Port) (ports []port) {
	repeat, isRepeated := spec.Param(declared.Repeat)
	for number := 1; number <= max(int(repeat.Max), 1); number++ {
		message := port{Domain: "message", ID: declared.CopyName(number), Optional: declared.Optional}
		if isRepeated {
			message.Hide = evaluated(fmt.Sprintf("%s < %d", identifier(repeat.Name), number))
		}
		ports = append(ports, message)
	}
	return ports
}

func documentation(spec *blocks.Spec) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s.\n", spec.Summary)
	for paragraph := range strings.SplitSeq(strings.TrimSpace(spec.Doc), "\n\n") {
		fmt.Fprintf(&text, "\n%s\n", strings.Join(strings.Fields(paragraph), " "))
	}
	text.WriteString("\nPorts (a message port carries PDUs):\n")
	for _, declared := range slices.Concat(spec.DeclaredInputs(), spec.Outputs) {
		fmt.Fprintf(&text, "- %s (%s): %s\n", declared.Name, declared.Type.Name, declared.Summary)
	}
	text.WriteString("\nParameters:\n")
	for _, param := range spec.Params {
		fmt.Fprintf(&text, "- %s: %s.", parameterLabel(param), param.Summary)
		if param.Bounded() {
			fmt.Fprintf(&text, " From %.15g to %.15g.", param.Min, param.Max)
		}
		if param.Live {
			text.WriteString(" It can change while running.")
		}
		text.WriteString("\n")
	}
	fmt.Fprintf(&text, "\nThis block runs `blockrunner %s` for you. To use one that is running elsewhere, give its endpoints on the %s tab.", spec.Name, attachTab)
	return text.String()
}
