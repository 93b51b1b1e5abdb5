package sheet

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jldsynth/jldsynth/internal/reading"
	"github.com/jldsynth/jldsynth/internal/reading/readingtest"
)

// formats are the number formats of a test workbook. A cell picks one with s="N".
var formats = []string{"General", "0", `0.0\ &quot;us&quot;`, "dd.mm", "0%", `0,&quot;ms&quot;`, "#,##0.00", `&quot;Core &quot;0`}

// sheetXML returns a worksheet. "|" divides its cells; one that starts with a digit is a
// number, and a cell or a line that starts with "<" is XML.
func sheetXML(table string) string {
	var rows, rest strings.Builder
	for i, line := range strings.Split(table, "\n") {
		line, hidden := strings.CutPrefix(line, "hidden ")
		if strings.HasPrefix(line, "<merge") {
			rest.WriteString("<mergeCells>" + line + "</mergeCells>")
			continue
		}
		fmt.Fprintf(&rows, `<row r="%d" hidden="%t">`, i+1, hidden)
		for j, cell := range strings.Split(line, "|") {
			switch {
			case cell == "":
				continue
			case cell[0] == '<':
			case cell[0] >= '0' && cell[0] <= '9':
				cell = "<c><v>" + cell + "</v></c>"
			default:
				cell = `<c t="inlineStr"><is><t>` + strings.TrimPrefix(cell, "'") + "</t></is></c>"
			}
			rows.WriteString(strings.Replace(cell, "<c", fmt.Sprintf(`<c r="%c%d"`, 'A'+j, i+1), 1))
		}
		rows.WriteString("</row>")
	}
	return `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>` + rows.String() + "</sheetData>" + rest.String() + "</worksheet>"
}

// xlsx returns a workbook of sheets, given as a name and the XML each.
func xlsx(t testing.TB, options string, sheets ...string) string {
	const office, main = "http://schemas.openxmlformats.org/officeDocument/2006/relationships", "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relationships := func(list string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + list + "</Relationships>"
	}
	var files []string
	var names, links, codes, styles string
	for i := 0; i < len(sheets); i += 2 {
		name, hidden := strings.CutPrefix(sheets[i], "hidden ")
		names += fmt.Sprintf(`<sheet name="%s" sheetId="%d" state="%s" r:id="rId%[2]d"/>`, name, i+1, map[bool]string{true: "hidden", false: "visible"}[hidden])
		links += fmt.Sprintf(`<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, office)
		files = append(files, fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), sheets[i+1])
	}
	for i, code := range formats {
		codes += fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%s"/>`, 164+i, code)
		styles += fmt.Sprintf(`<xf numFmtId="%d"/>`, 164+i)
	}
	return readingtest.Zip(t, append(files,
		"_rels/.rels", relationships(`<Relationship Id="rId1" Type="`+office+`/officeDocument" Target="xl/workbook.xml"/>`),
		"xl/_rels/workbook.xml.rels", relationships(links),
		"xl/styles.xml", `<styleSheet xmlns="`+main+`"><numFmts>`+codes+"</numFmts><cellXfs>"+styles+"</cellXfs></styleSheet>",
		"xl/workbook.xml", `<workbook xmlns="`+main+`" xmlns:r="`+office+`"><sheets>`+names+"</sheets>"+options+"</workbook>")...)
}

func bookOutcome(data string) string {
	d, err := ReadWorkbook(reading.File{Path: "b.xlsx", Text: []byte(data)}, "")
	if err == nil {
		err = d.Problems.Err()
	}
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(readingtest.Brief(d.System), d.Assumptions)
}

func TestWorkbooks(t *testing.T) {
	const head, two, chains = "name|period (ms)|wcet (ms)|", "name|period (ms)|wcet (ms)\na|10|1\nb|10|1", "chain|tasks|budget (ms)\nx|a b|12"
	for name, c := range map[string]struct {
		sheets []string
		want   string
	}{
		"by header":           {[]string{"Notes", "Draft", "Tabelle1", "Title\n\n" + two, "Tabelle2", chains}, `[{x [0 1] 12 ms age}] [][the sheet "Notes" is no part`},
		"hidden digits":       {[]string{"tasks", head + `offset (ms)` + "\n" + `a|<c s="6"><v>1000</v></c>|<c s="1"><v>1.499</v></c>|0.30000000000000004`}, "{a 1 s 1.499 ms 0 300 us "},
		"a unit in a format":  {[]string{"tasks", head + "\n" + `a|10|<c s="2"><v>12.25</v></c>`}, "{a 10 ms 12.25 us "},
		"a name in a format":  {[]string{"tasks", head + "core\n" + `a|10|1|<c s="7"><v>2</v></c>`}, " Core 2 false}"},
		"text with commas":    {[]string{"tasks", head + "\na|'2.000|1.125\nb|10|'0,5"}, "{a 2 s 1.125 ms 0 0  false} {b 10 ms 500 us "},
		"a date":              {[]string{"tasks", head + "\n" + `a|<c s="3"><v>45778</v></c>|1`}, `sheet "tasks": line 2: task "a": period: "01.05 (stored as 45778)" is not a time`},
		"a percentage":        {[]string{"tasks", head + "\n" + `a|10|<c s="4"><v>0.3</v></c>`}, `"30% (stored as 0.3)" is not a time`},
		"a weight in percent": {[]string{"tasks", two, "chains", "tasks|weight\n" + `a|<c s="4"><v>0.125</v></c>` + "\nb|'50 %"}, "weight 0.125} {c2 [1] 0 age weight 0.5}"},
		"a scaled number":     {[]string{"tasks", head + "\n" + `a|<c s="5"><v>10000</v></c>|1`}, "(stored as 10000)\" is not a time"},
		"a truth value":       {[]string{"tasks", head + "preemptive\n" + `a|10|1|<c t="b"><v>0</v></c>`}, "non-preemptive}"},
		"a formula":           {[]string{"tasks", head + "deadline (ms)\n" + `a|10|<c><f>B2/4</f><v>2.5</v></c>|<c t="str"><f>""</f><v></v></c>`}, "{a 10 ms 2.5 ms 0 0 "},
		"a formula, no value": {[]string{"tasks", head + "deadline\n" + `a|10|1|<c><f>B2/2</f><v></v></c>`}, `deadline: "=B2/2" has no value`},
		"an error":            {[]string{"tasks", head + "core\n" + `a|10|1|<c t="e"><f>X!A1</f><v>#REF!</v></c>`}, `core: "#REF!" has no value`},
		"a total, no value":   {[]string{"tasks", two + "\nTotal|<c><f>SUM(B2:B3)</f></c>|<c><f>SUM(C2:C3)</f></c>"}, "is a total"},
		"a hidden row":        {[]string{"tasks", two + "\n\nhidden c|10|9"}, "{c 10 ms 9 ms 0 0  false}] [] [][the hidden rows"},
		"a hidden sheet":      {[]string{"tasks", two, "hidden chains", chains}, `12 ms age}] [][the hidden sheet "chains" is read`},
		"a hidden old sheet":  {[]string{"hidden old", chains + "0", "tasks", two, "chains", chains}, `12 ms age}] [][not checked: the sheet "old"`},
		"no header":           {[]string{"tasks", two, "Latencies", "a|b|12"}, `not checked: the sheet "Latencies"`},
		"two of tasks":        {[]string{"tasks", two, "ISRs", head + "\ni|1|0.9"}, `sheet "ISRs": a second table of tasks`},
		"none of tasks":       {[]string{"chains", chains}, `b.xlsx: found no table of tasks: add a sheet "tasks"`},
		"merged cores":        {[]string{"tasks", head + "core\na|10|6|A\nb||6\n" + `<mergeCell ref="D2:D3"/><mergeCell ref="B2:B3"/>`}, "{b 10 ms 6 ms 0 0 A false}"},
		"merged times":        {[]string{"tasks", head + "jitter (ms)\na|10|2\n" + `<mergeCell ref="C2:D2"/>`}, "jitter 2 ms}"},
		"a merged title":      {[]string{"tasks", "name|period|wcet\n|s|us\na|1|5\n" + `<mergeCell ref="A1:A2"/>`}, "[{a 1 s 5 us "},
		"a merged chain":      {[]string{"tasks", two, "chains", "chain|task|budget (ms)\nx|a|12\n|b\n" + `<mergeCell ref="A2:A3"/><mergeCell ref="C2:C3"/>`}, "[{x [0 1] 12 ms age}]"},
		"two merged budgets":  {[]string{"tasks", two, "chains", "chain|task|budget (ms)\nx|a|12\n|b|9\n" + `<mergeCell ref="A2:A3"/>`}, "but not as its budget is"},
		"no name to merge":    {[]string{"tasks", two, "chains", "task|budget (ms)\na|12\nb\n" + `<mergeCell ref="B2:B3"/>`}, `may be the rest of "c1"`},
		"lines in a cell":     {[]string{"tasks", "name|period&#10;(s)|wcet (s)\na b|9|1\nc|9|1", "chains", "name|tasks\nx|a b&#10;c"}, "[{x [0 1] 0 age}]"},
	} {
		for i := 1; i < len(c.sheets); i += 2 {
			c.sheets[i] = sheetXML(c.sheets[i])
		}
		if got := bookOutcome(xlsx(t, "", c.sheets...)); !strings.Contains(got, c.want) {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, c.want)
		}
	}
}

func TestRefusedWorkbooks(t *testing.T) {
	tasks := sheetXML("name|period|wcet|jitter\na|10|1|<c><f>B2/2</f><v>0</v></c>")
	withRows := func(rows string) string {
		return xlsx(t, "", "tasks", strings.Replace(tasks, "</sheetData>", rows+"</sheetData>", 1))
	}
	for want, data := range map[string]string{
		`jitter: "=B2/2" has no value`:  xlsx(t, `<calcPr fullCalcOnLoad="1"/>`, "tasks", tasks),
		"the workbook is damaged: XML":  xlsx(t, "", "tasks", tasks[:len(tasks)-40]),
		"row 2 comes after row 2":       withRows(`<row r="2"/>`),
		"more cells than the limit":     withRows(strings.Repeat(`<row><c r="XFD3"/></row>`, 200)),
		"over the size limit of 32 MiB": withRows(strings.Repeat(" ", 32<<20)),
		"more merged areas":             xlsx(t, "", "tasks", sheetXML("a\n"+strings.Repeat(`<mergeCell ref="A1:A2"/>`, 2001))),
	} {
		if got := bookOutcome(data); !strings.Contains(got, want) {
			t.Errorf("got %.300s\nwant %s", got, want)
		}
	}
}

// FuzzReadWorkbook checks that an empty sheet never changes what is read.
func FuzzReadWorkbook(f *testing.F) {
	f.Add(sheetXML("name|period|wcet|core\na|<c s=\"2\"><f>1</f><v>1.5</v></c>|1|A\nhidden b|9|1\n"+`<mergeCell ref="D2:D3"/>`),
		sheetXML("chain|task|budget\nx|a|12\n|b\n"+`<mergeCell ref="A2:A3"/>`))
	f.Fuzz(func(t *testing.T, tasks, chains string) {
		alone := bookOutcome(xlsx(t, "", "one", tasks, "chains", chains))
		if got := bookOutcome(xlsx(t, "", "one", tasks, "chains", chains, "empty", sheetXML(""))); got != alone {
			t.Errorf("%s\nbut\n%s", alone, got)
		}
	})
}
