package coding

import (
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/polar"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "polar-encoder", Family: "coding",
		Summary: "Encode payloads with the polar code of 5G",
		Doc: `It follows 3GPP TS 38.212 from the CRC to rate matching. The uplink has CRC-11, or
CRC-6 and parity-check bits below 20 bits; it splits a long message in two, and
interleaves the coded bits. The downlink spreads CRC-24C among the message, starts
it from ones and masks it with the RNTI. Broadcast is the downlink with a plain CRC.` + bitEncoderDoc,
		Example: "blockrunner polar-encoder --link downlink --message-bits 40 --coded-bits 216 --in payloads.hex --out codewords.jsonl",
		Inputs:  bitEncoderInputs, Outputs: bitEncoderOutputs, Params: polarParams(),
		New: func(values blocks.Values) (blocks.Block, error) {
			code, err := polarCode(values)
			if err != nil {
				return nil, blame(err)
			}
			return newBitEncoder(code.NewEncoder(), values), nil
		},
	})
}

var polarLinks = []string{polar.Uplink: "uplink", polar.Downlink: "downlink", polar.Broadcast: "broadcast"}

func polarParams() []blocks.Param {
	return append(sizeParams("12 to 1706 on the uplink, otherwise 12 to 140", "twice the message and its CRC"),
		blocks.Param{Name: "link", Kind: blocks.Choice, Default: "uplink", Choices: polarLinks, Summary: "which of the standard's chains"},
		blocks.Param{Name: "rnti", Kind: blocks.Int, Default: "0", Min: 0, Max: 65535, Summary: "the identity that masks the downlink's CRC"},
	)
}

func polarCode(values blocks.Values) (*polar.Code, error) {
	return polar.New(polar.Config{
		MessageBits: values.Int("message-bits"), CodedBits: values.Int("coded-bits"),
		Link: polar.Link(slices.Index(polarLinks, values.Text("link"))), RNTI: uint16(values.Int("rnti")),
	})
}
