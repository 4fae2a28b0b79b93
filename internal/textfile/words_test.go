package textfile

import "testing"

func TestOnlyANearWordIsSuggested(t *testing.T) {
	known := []string{"g", "height", "größe"}
	for word, want := range map[string]string{
		"heigth": `; did you mean "height"?`,
		"grösse": `; did you mean "größe"?`,
		"高さ":     "; known are g, height, größe",
	} {
		if got := Suggest(word, known); got != want {
			t.Errorf("for %q it says %q, not %q", word, got, want)
		}
	}
}
