package suggest

import "testing"

func TestHint(t *testing.T) {
	for name, want := range map[string]string{
		"chanel": "; did you mean channel?", "SNR_DB": "; did you mean snr-db?", "zzz": " (known: channel, snr-db)",
	} {
		if got := Hint(name, []string{"channel", "snr-db"}); got != want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
