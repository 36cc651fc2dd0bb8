package tables_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
)

// undecided are files that are refused, each with what following every rival's flags must give.
var undecided = map[string]struct {
	fileCase
	plants []string
}{
	"unknown headings": {fileCase{text: "Werk;Nr;Folge;Platz\n1;P;1;A\n1;P;3;C\n1;P;2;B\n1;Q;1;B"}, []string{route + " Q,1,B"}},
	"no machine":       {fileCase{text: "part,step,Kesto,Anlage\nP,1,2.5,A\nP,2,1,B\nP,3,4,C"}, []string{route}},
	"no part":          {fileCase{text: "Osa,step,machine\nP,1,A\nP,2,B\nP,3,C"}, []string{route}},
	"a route":          {fileCase{text: "Osa,Reitti\nP,A>B>C"}, []string{route}},
	"a demand":         {fileCase{text: "Part,Kysyntä\nRing,700\nPin,30"}, []string{twoDemand}},
	"unknown months": {
		fileCase{text: "Part,tammi,helmi\nRing,300,400\nPin,17,13"},
		[]string{"parts: Pin,17 Ring,300", "parts: Pin,13 Ring,400", twoDemand},
	},
	"years": {
		fileCase{text: "Part,2025,2026\nP,300,400"},
		[]string{"parts: P,300", "parts: P,400", "parts: P,700", "forecasts: 2025,P,300 2026,P,400"},
	},
	"two tables": {fileCase{text: "machine,cell,length\nA,X,2"}, []string{"machines: A,2", "cells: A,X"}},
	"which way round": {
		fileCase{text: ",K,L,N\nA,1,0,1\nB,0,1,1"}, []string{"matrix: A,1,0,1 B,0,1,1", "matrix: K,1,0 L,0,1 N,1,1"},
	},
	"distances or trips": {fileCase{name: "distances.csv", text: ",A,B\nA,0,5\nB,,0"}, []string{"flows: A,B,5"}},
	"joiners": {
		fileCase{text: "part,route\nP,big saw-old mill"},
		[]string{"routings: P,1,big saw P,2,old mill", "routings: P,1,big P,2,saw-old P,3,mill", "routings: P,1,big saw-old mill"},
	},
	"no headings":          {fileCase{text: "P\t1\tA\nP\t2\tB\nP\t3\tC"}, []string{route}},
	"no headings, mapped":  {fileCase{text: "7,1,A\n7,2,B", flags: flags("--map|part=7|--map|step=1|--map|machine=A")}, []string{"routings: 7,1,A 7,2,B"}},
	"no headings, demand":  {fileCase{text: "Ring,700\nPin,30"}, []string{twoDemand}},
	"no headings, routes":  {fileCase{text: "Ring,Saw>Lathe>Grinder\nPin,Saw>Grinder"}, []string{twoRoutes}},
	"no headings, wide":    {fileCase{text: "Ring,Saw,Lathe,Grinder\nPin,Saw,Grinder"}, []string{twoRoutes}},
	"no headings, a log":   {fileCase{text: "P,B,2025-03-03 09:00\nP,A,2025-03-03 08:00\nP,C,2025-03-03 10:00"}, []string{route}},
	"no headings, a chart": {fileCase{text: "0,5,2\n3,0,0\n0,7,0"}, []string{"flows: M1,M2,5 M1,M3,2 M2,M1,3 M3,M2,7"}},
	"no headings, ticks":   {fileCase{text: "1 0 1\n0 1 1", name: "m.txt"}, []string{"matrix: M1,1,0,1 M2,0,1,1"}},
}

func TestEveryRivalsFlagsGiveItsReading(t *testing.T) {
	for name, c := range undecided {
		t.Run(name, func(t *testing.T) {
			_, _, err := c.run(t)
			refusal, isUndecided := errors.AsType[*tables.Undecided](err)
			if !isUndecided {
				t.Fatalf("it was not refused with rivals: %v", err)
			}
			var got []string
			for _, rival := range refusal.Rivals {
				if !strings.Contains(fault.Remedy(err), fault.Shell(rival.Flags...)) {
					t.Errorf("the remedy lacks %v", rival.Flags)
				}
				followed := c.fileCase
				followed.flags = rival.Flags
				p, _, err := followed.run(t)
				testutil.Must(t, err)
				got = append(got, spell(p))
			}
			if !slices.Equal(got, c.plants) {
				t.Errorf("%s\n got %q\nwant %q", fault.Remedy(err), got, c.plants)
			}
		})
	}
}

// advised are files whose warning or remedy gives flags, with what those flags must give.
var advised = map[string]fileCase{
	"--map demand=Jan":        {text: "Part,Jan,Feb\nP,1,2", want: "parts: P,1"},
	"--map part=Material":     {text: "Item No,Material,Machine\nP,C45,A", want: "routings: C45,1,A"},
	"--unit run_minutes=h":    {text: "part,machine,run time\nP,A,2", want: "routings: P,1,A,120"},
	"--unit run_minutes=min":  {text: "part,machine,run time\nP,A,2:30", want: "routings: P,1,A,2.5"},
	"--decimal point":         {text: "part;demand\nP;1.200\nQ;5", want: "parts: P,1.2 Q,5"},
	"--decimal comma":         {text: "part;demand\nP;1.200", want: "parts: P,1200"},
	"--dates dmy":             {text: "Case ID,Resource,Timestamp\nP,B,01/03/2025\nP,A,02/01/2025\nP,C,01/04/2025", want: route},
	"--sum":                   {text: "part,demand\nP,1\nP,2", want: "parts: P,3"},
	"--where PLNAL=1":         {text: "part,PLNAL,step,machine\nP,1,1,A\nP,2,1,B", want: "routings: P,1,A"},
	"--fold Part":             {text: "Case ID,Part,Machine\n1,P,A\n1,P,B\n2,P,A\n2,P,B", want: "routings: P,1,A P,2,B; parts: P,2"},
	"--map base=Quantity":     {text: "Item,Quantity,Workstation,Operation Time\nP,10,A,30", want: "routings: P,1,A,3"},
	"--map run_minutes=VGW03": {text: "MATNR,ARBPL,VGW02,VGE02,VGW03,VGE03\nP,A,0,MIN,1,H", want: "routings: P,1,A,60"},
	"--map next=":             {text: "Routing No.,Operation No.,No.,Next Operation No.\nP,1,A,3\nP,2,B,3\nP,3,C,", want: route},
	"--map step=":             {text: "Case ID,Resource,Timestamp\nP,A,24:00.0\nP,B,12:00.0\nP,C,59:00.0", want: route},
	"--map step=Day":          {text: "Part,Machine,Day\nP,B,2025-03-04\nP,A,2025-03-03\nP,C,2025-03-05", want: route},
	"--table matrix":          {text: "Part,Demand,K,L\nP,5,1,0\nQ,6,1,1", want: "parts: P,5 Q,6; matrix: K,1,1 L,0,1"},
	"--map demand=Bedarf --map transfer_batch=Bedarf": {
		text: "Case ID,Resource,Timestamp,Bedarf\nP,A,2025-03-03 08:00,40", want: "routings: P,1,A; parts: P,40,40",
	},
	"--unit length=mm --unit width=mm --unit height=mm": {text: "machine,length,width\nA,3500,2000", want: "machines: A,3.5,2"},
}

func TestFollowingAdviceGivesWhatItPromises(t *testing.T) {
	for advice, c := range advised {
		t.Run(advice, func(t *testing.T) {
			_, told, err := c.run(t)
			if err != nil {
				told = fault.Remedy(err)
			}
			if !strings.Contains(told, advice) {
				t.Fatalf("that is not advised: %s %v", told, err)
			}
			c.flags = strings.Fields(advice)
			c.check(t)
		})
	}
}

func TestAGuessRemovesNothing(t *testing.T) {
	guess := fileCase{before: "part,route\nP,K>L\nR,K>L", text: "Part,Vaihe 1,Vaihe 2,Vaihe 3\nP,A,B,C\nQ,B,A,"}
	for _, mode := range []tables.Mode{tables.Update, tables.Merge, tables.Replace} {
		guess.mode = mode
		_, _, err := guess.run(t)
		testutil.WantError(t, err, "is a guess", "--table routings")
	}
	guess.mode = tables.Update
	guess.flags = flags("--table|routings")
	guess.want = "routings: P,1,A P,2,B P,3,C Q,1,B Q,2,A"
	guess.check(t)
}
