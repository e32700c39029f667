package wire

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/pmt"
	"github.com/gr-undertone/undertone/internal/radiotime"
)

// EncodePDU writes a frame as a PDU: the type's data field is the vector, and
// the other fields are the metadata.
func EncodePDU(frame blocks.Frame, kind blocks.Type) ([]byte, error) {
	metadata := maps.Clone(frame)
	var vector any = []byte{}
	if data, ok := frame[kind.Data]; ok {
		vector = data
		delete(metadata, kind.Data)
	}
	if time, ok := radiotime.FromValue(frame[radiotime.TimeTag]); ok {
		metadata[radiotime.TimeTag] = time.Tuple() // as gr-uhd writes it
	}
	return pmt.Append(nil, pmt.Pair{Car: toPMT(map[string]any(metadata)), Cdr: vector})
}

func toPMT(value any) any {
	switch v := value.(type) {
	case map[string]any:
		var dict pmt.Dict
		for _, key := range slices.Sorted(maps.Keys(v)) {
			dict = append(dict, pmt.Pair{Car: key, Cdr: toPMT(v[key])})
		}
		return dict
	case []any:
		return convertAll(v, toPMT)
	}
	return value
}

// vectorTypes holds what each type of frame has for its data.
var vectorTypes = map[string]reflect.Type{
	blocks.Payload.Name: reflect.TypeFor[[]byte](), blocks.Codeword.Name: reflect.TypeFor[[]byte](),
	blocks.Likelihoods.Name: reflect.TypeFor[[]float32](), blocks.Candidate.Name: reflect.TypeFor[[]complex64](),
}

// decodePMT takes a PDU, a dict, or GNU Radio's command form: a name paired with a value.
func decodePMT(message []byte, want blocks.Type) (blocks.Frame, error) {
	value, rest, err := pmt.Decode(message)
	if err != nil {
		return nil, err
	}
	if len(rest) > 0 {
		return nil, fmt.Errorf("%d bytes follow the PMT", len(rest))
	}
	switch v := value.(type) {
	case pmt.Dict:
		return fromPMT(v).(map[string]any), nil
	case pmt.Pair:
		if name, isCommand := v.Car.(string); isCommand {
			return blocks.Frame{name: fromPMT(v.Cdr)}, nil
		}
		frame, isDict := fromPMT(v.Car).(map[string]any)
		if !isDict {
			if v.Car != nil {
				return nil, errors.New("a PDU's metadata must be a dict or nil")
			}
			frame = blocks.Frame{}
		}
		if want.Data != "" {
			frame[want.Data] = fromPMT(v.Cdr)
		}
		// GNU Radio's blocks keep a PDU's metadata when they turn its bytes into soft bits, or back.
		name, _ := frame[TypeField].(string)
		if was, is := vectorTypes[name], reflect.TypeOf(v.Cdr); was != nil && was != is && is == vectorTypes[want.Name] && is != nil {
			frame[TypeField] = want.Name
		}
		return frame, nil
	}
	return nil, fmt.Errorf("the PMT is a %T, not a PDU, a dict or a pair", value)
}

func fromPMT(value any) any {
	switch v := value.(type) {
	case pmt.Dict:
		fields := map[string]any{}
		for _, entry := range slices.Backward(v) {
			fields[fmt.Sprint(entry.Car)] = fromPMT(entry.Cdr)
		}
		return fields
	case pmt.Pair:
		return []any{fromPMT(v.Car), fromPMT(v.Cdr)}
	case pmt.Tuple:
		return convertAll(v, fromPMT)
	case []any:
		return convertAll(v, fromPMT)
	case complex128:
		return []any{real(v), imag(v)}
	case []byte, []float32, []complex64:
		return v
	}
	vector := reflect.ValueOf(value)
	if vector.Kind() != reflect.Slice {
		return value
	}
	list := make([]any, vector.Len())
	for i := range list {
		switch item := vector.Index(i); {
		case item.CanInt():
			list[i] = item.Int()
		case item.CanUint():
			list[i] = item.Uint()
		default:
			list[i] = fromPMT(item.Interface())
		}
	}
	return list
}

func convertAll(list []any, convert func(any) any) []any {
	converted := make([]any, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}
