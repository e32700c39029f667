// Package capture streams recordings: complex samples from and to raw files,
// pipes, SigMF, WAV, NumPy's .npy and gzip, and from GNU Radio's File Meta Sink;
// and frames from lines of text.
package capture

import (
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
)

// Format is a sample type. Integers map their full scale to +-1.
type Format struct {
	// Name is SigMF's name for it.
	Name      string
	isReal    bool
	kind      byte // f, i or u
	width     int  // bytes in I or Q
	bigEndian bool
}

// FormatHelp lists the usual names, for help texts.
const FormatHelp = "cf32, ci16, ci8, cu8, ri8, or any SigMF datatype"

// shortNames come from UHD, SoapySDR, NumPy, VOLK, inspectrum, PortaPack and Universal Radio Hacker.
var shortNames = map[string]string{
	"fc32": "cf32", "cfile": "cf32", "complex64": "cf32", "complex": "cf32", "32fc": "cf32",
	"fc64": "cf64", "complex128": "cf64", "cs32": "ci32", "sc32": "ci32",
	"cs16": "ci16", "sc16": "ci16", "c16": "ci16", "16sc": "ci16", "complex32s": "ci16", "complex32u": "cu16",
	"cs8": "ci8", "sc8": "ci8", "c8": "ci8", "complex16s": "ci8", "uc8": "cu8", "complex16u": "cu8",
	"i8": "ri8", "s8": "ri8", "int8": "ri8", "u8": "ru8", "i16": "ri16", "s16": "ri16", "u16": "ru16",
	"i32": "ri32", "s32": "ri32", "f32": "rf32", "f64": "rf64",
}

var datatype = regexp.MustCompile(`^([cr])(f32|f64|[iu]8|[iu]16|[iu]32)(_le|_be)?$`)

// ParseFormat reads a SigMF datatype or one of the usual short names.
func ParseFormat(text string) (Format, error) {
	name := strings.ToLower(strings.TrimSpace(text))
	if long, ok := shortNames[name]; ok {
		name = long
	}
	parts := datatype.FindStringSubmatch(name)
	if parts == nil {
		return Format{}, fmt.Errorf("unknown sample format %q (known: %s)", text, FormatHelp)
	}
	bits, _ := strconv.Atoi(parts[2][1:])
	return newFormat(parts[1] == "r", parts[2][0], bits/8, parts[3] == "_be"), nil
}

// newFormat describes the samples of a file with a header, which may be of a width that SigMF has no name for.
func newFormat(isReal bool, kind byte, width int, bigEndian bool) Format {
	f := Format{Name: fmt.Sprintf("c%c%d", kind, 8*width), isReal: isReal, kind: kind, width: width, bigEndian: bigEndian && width > 1}
	if isReal {
		f.Name = "r" + f.Name[1:]
	}
	if f.bigEndian {
		f.Name += "_be"
	} else if width > 1 {
		f.Name += "_le"
	}
	return f
}

// Complex returns the format whose I and Q are each like this one's numbers.
func (f Format) Complex() Format { return newFormat(false, f.kind, f.width, f.bigEndian) }

// Short returns the name without the usual byte order.
func (f Format) Short() string { return strings.TrimSuffix(f.Name, "_le") }

// IsReal reports a format without Q.
func (f Format) IsReal() bool { return f.isReal }

// Step returns the distance between two levels of an integer format, and 0 for floats.
func (f Format) Step() float64 {
	if !f.IsInteger() {
		return 0
	}
	return 1 / f.fullScale()
}

// SampleBytes returns the size of one sample.
func (f Format) SampleBytes() int {
	if f.isReal {
		return f.width
	}
	return 2 * f.width
}

// IsInteger reports whether the format clips at +-1.
func (f Format) IsInteger() bool { return f.kind != 'f' }

func (f Format) isNative() bool { return f.Name == "cf32_le" }

func (f Format) order() binary.ByteOrder {
	if f.bigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

func (f Format) fullScale() float64 { return float64(int64(1) << (8*f.width - 1)) }

// Decode converts len(dst) samples.
func (f Format) Decode(dst []complex64, src []byte) {
	switch f.Name { // the formats that radios write get loops of their own
	case "ci16_le":
		for i := range dst {
			pair := binary.LittleEndian.Uint32(src[4*i:])
			dst[i] = complex(float32(int16(pair))/32768, float32(int16(pair>>16))/32768)
		}
	case "ci8":
		for i := range dst {
			dst[i] = complex(float32(int8(src[2*i]))/128, float32(int8(src[2*i+1]))/128)
		}
	case "cu8":
		for i := range dst {
			dst[i] = complex((float32(src[2*i])-127.5)/128, (float32(src[2*i+1])-127.5)/128)
		}
	default:
		for i := range dst {
			sample := src[i*f.SampleBytes():]
			var quadrature float64
			if !f.isReal {
				quadrature = f.component(sample[f.width:])
			}
			dst[i] = complex64(complex(f.component(sample), quadrature))
		}
	}
}

func (f Format) component(src []byte) float64 {
	var bits uint64
	switch f.width {
	case 1:
		bits = uint64(src[0])
	case 2:
		bits = uint64(f.order().Uint16(src))
	case 3:
		if bits = uint64(src[2])<<16 | uint64(src[1])<<8 | uint64(src[0]); f.bigEndian {
			bits = uint64(src[0])<<16 | uint64(src[1])<<8 | uint64(src[2])
		}
	case 4:
		bits = uint64(f.order().Uint32(src))
	default:
		return math.Float64frombits(f.order().Uint64(src))
	}
	switch unused := 64 - 8*f.width; f.kind {
	case 'f':
		return float64(math.Float32frombits(uint32(bits)))
	case 'i':
		return float64(int64(bits<<unused)>>unused) / f.fullScale()
	}
	return (float64(bits)+0.5)/f.fullScale() - 1
}

// encode converts the samples, and returns how many of them were clipped.
func (f Format) encode(dst []byte, src []complex64) (clipped int) {
	for i, sample := range src {
		place := dst[i*f.SampleBytes():]
		over := f.putComponent(place, float64(real(sample)))
		if !f.isReal {
			over = f.putComponent(place[f.width:], float64(imag(sample))) || over
		}
		if over {
			clipped++
		}
	}
	return clipped
}

func (f Format) putComponent(dst []byte, value float64) (clipped bool) {
	bits := uint64(math.Float32bits(float32(value)))
	if f.IsInteger() {
		scale := f.fullScale()
		if clipped = !(math.Abs(value) <= 1); math.IsNaN(value) {
			value = 0
		}
		level := math.Round(value * scale)
		if f.kind == 'u' {
			level = math.Floor(value * scale)
		}
		if level = min(max(level, -scale), scale-1); f.kind == 'u' {
			level += scale
		}
		bits = uint64(int64(level))
	}
	switch f.width {
	case 1:
		dst[0] = byte(bits)
	case 2:
		f.order().PutUint16(dst, uint16(bits))
	case 4:
		f.order().PutUint32(dst, uint32(bits))
	default:
		f.order().PutUint64(dst, math.Float64bits(value))
	}
	return clipped
}

// CheckFormat makes an unknown value of the parameter "format" the caller's mistake, before any file is touched.
func CheckFormat(values blocks.Values) error {
	if _, err := ParseFormat(values.Text("format")); err != nil && values.Has("format") {
		return &blocks.ParamError{Param: "format", Err: err}
	}
	return nil
}
