package usage

import "testing"

func TestSuggestOnlyWhatIsNear(t *testing.T) {
	words := []string{"trace", "check", "explore", "denotational"}
	for word, want := range map[string]string{
		"trcae": "trace", "chek": "check", "EXPLORE": "explore", "den": "denotational", "x": "", "frobnicate": "", "": "",
	} {
		if want != "" {
			want = "; did you mean " + want + "?"
		}
		if got := Suggest(word, words); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}
