package grcfiles

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
)

type parameter struct {
	ID           string   `yaml:"id"`
	Label        string   `yaml:"label"`
	Category     string   `yaml:"category,omitempty"`
	Dtype        string   `yaml:"dtype"`
	Default      string   `yaml:"default"`
	Options      []string `yaml:"options,flow,omitempty"`
	OptionLabels []string `yaml:"option_labels,flow,omitempty"`
	Hide         string   `yaml:"hide,omitempty"`
}

// alwaysShown is how many of the first parameters a block's face shows even at their defaults.
const alwaysShown = 2

func (d *definition) addParameter(spec *blocks.Spec, param blocks.Param, index int) {
	id := identifier(param.Name)
	p := parameter{ID: id, Label: parameterLabel(param), Default: param.Default, Options: param.Choices}
	usual, check := "'"+param.Default+"'", ""
	inRange := func(value string) string {
		if !param.Bounded() {
			return ""
		}
		return fmt.Sprintf("%.15g <= %s <= %.15g", param.Min, value, param.Max)
	}
	switch param.Kind {
	case blocks.Int, blocks.Real:
		p.Dtype, usual, check = string(param.Kind), param.Default, inRange(id)
		if param.Default == "" {
			usual = "None"
			if !param.Required { // GRC's number types cannot be left empty
				p.Dtype = "raw"
				if check != "" {
					check = id + " is None or " + check
				}
			}
		}
	case blocks.Reals:
		p.Default = strings.Join(strings.Fields(strings.ReplaceAll(param.Default, ",", " ")), ", ")
		p.Dtype, usual = "real_vector", ""
		if param.Bounded() {
			check = fmt.Sprintf("all(%s for number in %s)", inRange("number"), id)
		}
	case blocks.Bool:
		isSet, _ := param.Parse(param.Default)
		p.Dtype, p.Default, p.Options, p.OptionLabels = "bool", "False", []string{"True", "False"}, []string{"Yes", "No"}
		if isSet == true {
			p.Default = "True"
		}
		usual = p.Default
	case blocks.Choice:
		p.Dtype = "enum"
		if !isEnum(param) {
			p.Dtype, check = "string", fmt.Sprintf("%s in ('', '%s')", id, strings.Join(param.Choices, "', '"))
		}
	case blocks.Path:
		p.Dtype = "file_open"
		if spec.Writes(param) {
			p.Dtype = "file_save"
		}
	default:
		p.Dtype = "string"
	}
	if param.Default == "" && len(p.Options) > 0 && param.Kind != blocks.Bool {
		p.Options = append([]string{""}, p.Options...) // GRC takes the first option for a default
	}
	switch {
	case param.Required && param.Kind != blocks.Int && param.Kind != blocks.Real:
		d.Asserts = append(d.Asserts, evaluated("len("+id+") > 0"))
	case param.Required || (index < alwaysShown && param.Default != ""):
	case param.Kind == blocks.Reals:
		p.Hide = hideAt("list("+id+")", "["+p.Default+"]")
	default:
		p.Hide = hideAt(id, usual)
	}
	if check != "" {
		d.Asserts = append(d.Asserts, evaluated(check))
	}
	d.Parameters = append(d.Parameters, p)
	d.settings = append(d.settings, fmt.Sprintf("    '%s': %s,\n", param.Name, valueCode(param)))
	if param.Live {
		d.Templates.Callbacks = append(d.Templates.Callbacks, fmt.Sprintf("set('%s', %s)", param.Name, valueCode(param)))
	}
}

// isEnum is false for a live choice, which must be able to name a variable.
func isEnum(param blocks.Param) bool { return param.Kind == blocks.Choice && !param.Live }

// valueCode returns the template for a parameter's value in the generated program.
func valueCode(param blocks.Param) string {
	switch id := identifier(param.Name); {
	case isEnum(param):
		return "'${" + id + "}'"
	case param.Kind == blocks.Reals:
		return "(${" + id + " or None})" // 1, 2 is a list too
	case param.Default == "" && (param.Kind == blocks.Int || param.Kind == blocks.Real):
		return "${" + id + " or None}"
	default:
		return "${" + id + "}"
	}
}

func evaluated(python string) string { return "${ " + python + " }" }

// hideAt keeps a parameter off the block's face while it has its usual value.
func hideAt(value, usual string) string {
	return evaluated(fmt.Sprintf("'part' if %s == %s else 'none'", value, usual))
}

// reserved names mean something to Python, to GRC or to its templates.
var reserved = strings.Fields(`and as assert async await break class continue def del elif else except finally for from
	global if import in is lambda nonlocal not or pass raise return try while with yield all len list number
	id alias affinity minoutbuf maxoutbuf comment context loop self caller capture local next parent`)

// identifier returns a parameter's name in GRC. Saved flowgraphs hold these, so the rule cannot change.
func identifier(name string) string {
	if slices.Contains(reserved, name) {
		return name + "_"
	}
	return strings.ReplaceAll(name, "-", "_")
}

var acronyms = strings.Fields("agc bp ccsk cfo cpnr crc dc ef ems fft idd iq ldpc llr mimo mrc nbldpc nr nsp ofdm pa ppm qcsp rls rnti rx sic snr sps tx vnb wom")

func title(name string) string {
	words := strings.Split(name, "-")
	for i, word := range words {
		if slices.Contains(acronyms, word) {
			words[i] = strings.ToUpper(word)
		} else if word != "" {
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return strings.Join(words, " ")
}

func parameterLabel(param blocks.Param) string {
	if param.Unit == "" {
		return title(param.Name)
	}
	return title(strings.TrimSuffix(param.Name, "-"+strings.ToLower(param.Unit))) + " (" + param.Unit + ")"
}
