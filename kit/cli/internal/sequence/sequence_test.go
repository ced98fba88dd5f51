package sequence

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/dlpsem/dlpsem/traces"
)

func TestParse(t *testing.T) {
	for label, want := range map[string]Event{
		"main: new(c#1,c(1,2))":               {New, "main", "c#1", "", "new c(1,2)"},
		"main: call(c#1.2,m('a,\\'b',[1,2]))": {Call, "main", "c#1.2", "c#1", "m('a,\\'b',[1,2])"},
		"c#1.1: call(c#1.2,m)":                {Call, "c#1.1", "c#1.2", "", "m"},
		"c#1: exchange(channel#1,main,f(x))":  {Exchange, "c#1", "main", "", "channel#1 ! f(x)"},
		"c#1.1: assign(c#1,n,2)":              {Note, "c#1.1", "", "", "n := 2"},
		"main: solution(['X'=1,'Y'=(a=b)])":   {Solution, "main", "", "", "X = 1, Y = (a=b)"},
		"main: solution([])":                  {Solution, "main", "", "", "true"},
		"write('a: b')":                       {Output, "main", "", "", "write('a: b')"},
		"O :: new(c)":                         {Note, "main", "", "", "O :: new(c)"},
	} {
		if diff := cmp.Diff(want, Parse(label)); diff != "" {
			t.Errorf("%s:\n%s", label, diff)
		}
	}
}

func TestAnObjectIsHeldUntilTheFirstReply(t *testing.T) {
	var events []Event
	for _, label := range []string{
		"main: new(c#1,c)", "main: new(d#1,d)", "main: call(c#1.1,m)", "c#1.1: write(x)", "c#1.1: answer(m)", "c#1.1: answer(m)", "c#1.1: no_more",
	} {
		events = append(events, Parse(label))
	}
	d := arrange(events)
	var kinds []Kind
	for _, r := range d.rows {
		kinds = append(kinds, r.kind)
	}
	if want := []Kind{New, New, Call, Output, Answer, "more", Answer, "more", NoMore}; !slices.Equal(kinds, want) {
		t.Errorf("the rows are %v, want %v", kinds, want)
	}
	if want := []string{"main", "c#1", "c#1.1", "d#1"}; !slices.Equal(d.lanes, want) {
		t.Errorf("the lines are %v, want %v", d.lanes, want)
	}
	if len(d.holds) != 1 || *d.holds[0] != (hold{"c#1", 2, 4}) {
		t.Errorf("the holds are %v, want c#1 from row 2 to row 4", d.holds)
	}
}

func TestAnyLabelsGiveOnlyOurElements(t *testing.T) {
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{
		"main: ", "c#1.1: ", ": ", "call(", "new(", "answer(", "exchange(", "solution(", "no_more", "c#1.1", ",", ")", "'", "\\",
		"<script>", "</text>", "&", "\"", "]]>", "\x00", "\xff",
	}), 0, 7)
	texts := rapid.Map(pieces, func(p []string) string { return strings.Join(p, "") })
	rapid.Check(t, func(t *rapid.T) {
		var out strings.Builder
		trace := traces.Trace{Labels: rapid.SliceOf(texts).Draw(t, "labels"), End: traces.End(texts.Draw(t, "end"))}
		if err := WriteSVG(&out, texts.Draw(t, "title"), trace); err != nil {
			t.Fatal(err)
		}
		for decoder := xml.NewDecoder(strings.NewReader(out.String())); ; {
			token, err := decoder.Token()
			if err == io.EOF {
				return
			}
			start, ok := token.(xml.StartElement)
			if err != nil || ok && !slices.Contains(strings.Fields("svg title style g rect path circle text"), start.Name.Local) {
				t.Fatalf("%v at %v in\n%s", err, token, &out)
			}
		}
	})
}
