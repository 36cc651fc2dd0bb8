package sheet

// An XES event log (IEEE 1849) is a list of traces, each a list of events, and both
// have attributes. It is read as the flat table that process mining tools export:
// a row for each event, with its trace's attributes under "case:".

import (
	"bytes"
	"encoding/xml"
	"errors"
	"strconv"
)

type xesAttribute struct {
	Key   string `xml:"key,attr"`
	Value string `xml:"value,attr"`
}

type xesTrace struct {
	Events []struct {
		Attributes []xesAttribute `xml:",any"`
	} `xml:"event"`
	Attributes []xesAttribute `xml:",any"`
}

const xesCaseName = "case:concept:name"

type xesReader struct {
	*grid
	headings []string
	columns  map[string]int
	traces   int
}

func parseXES(file File) ([]Sheet, error) {
	r := xesReader{grid: newGrid(file.Name, "", true, &tally{}), columns: map[string]int{}}
	r.column(xesCaseName)
	decoder := newDecoder(bytes.NewReader(file.Data))
	err := eachElement(decoder, func(element xml.StartElement) error {
		if element.Name.Local != "trace" {
			return nil
		}
		var trace xesTrace
		if err := decoder.DecodeElement(&trace, &element); err != nil {
			return err
		}
		return r.addTrace(trace)
	})
	if err == nil && len(r.Rows) == 0 {
		err = errors.New("it has no events")
	}
	if err != nil {
		return nil, brokenAs(file.Name, "XES log", err)
	}
	r.Rows = append([]Row{{Number: 1, Cells: r.headings}}, r.Rows...)
	return []Sheet{r.Sheet}, nil
}

func (r *xesReader) column(heading string) int {
	column, known := r.columns[heading]
	if !known {
		column = len(r.headings)
		r.columns[heading] = column
		r.headings = append(r.headings, heading)
	}
	return column
}

func (r *xesReader) addTrace(trace xesTrace) error {
	r.traces++
	for _, event := range trace.Events {
		unnamed := []xesAttribute{{Key: "concept:name", Value: "trace " + strconv.Itoa(r.traces)}}
		err := errors.Join(r.putAll("case:", unnamed), r.putAll("case:", trace.Attributes), r.putAll("", event.Attributes))
		if err != nil {
			return err
		}
		const firstRow = 2 // below the headings
		if err := r.endRow(firstRow+len(r.Rows), false); err != nil {
			return err
		}
	}
	return nil
}

func (r *xesReader) putAll(prefix string, attributes []xesAttribute) error {
	for _, a := range attributes {
		if err := r.put(r.column(prefix+a.Key), tidy(a.Value)); err != nil {
			return err
		}
	}
	return nil
}
