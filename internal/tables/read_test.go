package tables_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/cellwright/cellwright/testutil"
)

const (
	clean = "part,step,machine,demand\nWelle,10,Säge,1200.5\nWelle,20,007,1200.5\n"
	shaft = "routings: Welle,10,Säge Welle,20,007; parts: Welle,1200.5"
	route = "routings: P,1,A P,2,B P,3,C"
)

var texts = map[string]fileCase{
	"clean":           {text: clean, want: shaft},
	"mark and CRLF":   {text: "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), want: shaft},
	"old Mac":         {text: strings.ReplaceAll(clean, "\n", "\r"), want: shaft},
	"UTF-16":          {text: must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))), want: shaft},
	"unmarked UTF-16": {text: must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)), want: shaft},
	"Windows-1252":    {text: must(charmap.Windows1252.NewEncoder().String(clean)), want: shaft},
	"decomposed":      {text: strings.ReplaceAll(clean, "ä", "a\u0308"), want: shaft},
	"named code page": {text: must(charmap.Windows1251.NewEncoder().String("part,route\nвал,A")), flags: flags("--encoding|cp1251"), want: "routings: вал,1,A"},
	"planner's sheet": {
		text: "sep=;\nPart list, hall 2;;;\n\n MACHINE ;Demand (pcs);Part No.;Step\n=\"007\";1.200,50;Welle;0020\n" +
			"Machine;Demand (pcs);Part No.;Step\nSäge;1 200,5;Welle;10,0\n;2401;Total;\n\nPrinted on Monday;;;\n",
		want: shaft,
	},
	"pipe list": {
		text: "Page 1\n-----------\n|part |step|machine|demand |\n|-----|----|\n|Welle|  20|007|1,200.5|\nPage 2\n|Welle|  10|Säge|1,200.5|\n|* | | |2401|\n",
		want: shaft,
	},
	"inch mark": {text: "part,route\n3\" pipe,A", want: `routings: "3"" pipe",1,A`},
}

var values = map[string]fileCase{
	"thousands, by column":  {text: "part;demand\nA;1.200\nB;0,5", want: "parts: A,1200 B,0.5"},
	"thousands, by a price": {text: "part;demand;Unit cost\nA;1.200;3,50", want: "parts: A,1200"},
	"thousands, by padding": {text: "part\tdemand\nA\t1,200\nB\t85", want: "parts: A,1200 B,85", warned: "--decimal comma"},
	"thousands, as told":    {text: "part;demand\nA;1.200", flags: flags("--decimal|comma"), want: "parts: A,1200"},
	"pieces":                {text: "part,Demand (thousands)\nA,1.5\nB,12 pcs\nC,2k", want: "parts: A,1500 B,12 C,2000"},
	"sizes in headings":     {text: "machine,Length (mm),Width [cm],height_ft\nA,2500,150,10", want: "machines: A,2.5,1.5,3.0480"},
	"sizes in cells":        {text: "machine;length;width;height\nA;2500mm;1,5 m;10' 6\"", want: "machines: A,2.5,1.5,3.2004"},
	"sizes in a column":     {text: "Maschine;Einheit;Länge;Breite\nA;cm;250;100\nB;m;3;2", want: "machines: A,2.5,1 B,3,2"},
	"sizes as told":         {text: "machine,length\nA,2500", flags: flags("--unit|length=mm"), want: "machines: A,2.5"},
	"sizes too large":       {text: "machine,length\nA,3500", want: "machines: A,3500", warned: "A (3500 m)"},
	"coordinates":           {text: "machine,x (mm),y (mm),rotation\nA,-1500,250,-90°", want: "positions: A,1,-1.5,0.25,270"},
	"money":                 {text: "machine;Price (k€);Relocation cost EUR;fixed_cost\nA;120;4.500,00 €;€ 2k", want: "machines: A,2000,4500,120000"},
	"capacity":              {text: "machine,Capacity (min/year),Qty\nA,6000,2", want: "machines: A,100,2"},
	"capacity a week":       {text: "machine,Capacity h/week\nA,40", want: "machines: A,40", warned: "same period"},
	"times in headings":     {text: "part,machine,Rüstzeit in Std.,RunTimeSecs\nP,A,0.5,90", want: "routings: P,1,A,30,1.5"},
	"times for a hundred":   {text: "part,machine,Run (h/100)\nP,A,5", want: "routings: P,1,A,3"},
	"pieces an hour":        {text: "part,machine,Pieces per hour\nP,A,20", want: "routings: P,1,A,3"},
	"times in cells":        {text: "part,machine,setup,run time\nP,A,1h30,2m 30s\nP,B,PT1H,1:30:00", want: "routings: P,1,A,90,2.5 P,2,B,60,90"},
	"minutes and seconds":   {text: "part,machine,Cycle time (mm:ss)\nP,A,02:30", want: "routings: P,1,A,2.5"},
	"a clock as told":       {text: "part,machine,run time\nP,A,02:30", flags: flags("--unit|run_minutes=min"), want: "routings: P,1,A,2.5"},
	"working days":          {text: "part,machine,Dauer (Tage)\nP,A,2", flags: flags("--map|setup_minutes=Dauer (Tage)|--unit|setup_minutes=8h"), want: "routings: P,1,A,960"},
	"a unit of stock":       {text: "part,machine,Run time,Unit\nP,A,2,m", want: "routings: P,1,A,2", warned: "read as minutes"},
	"a unit for each time":  {text: "part,machine,Setup,UoM,Run time,UoM\nP,A,2,H,30,S", want: "routings: P,1,A,120,0.5"},
	"steps with a word":     {text: "part,step,machine\nP,AG-003,C\nP,ag 1,A\nP,AG2,B", want: route},
	"placeholders":          {text: "part,route\nP,A>N/A>C", want: "routings: P,1,A P,2,N/A P,3,C", warned: `"N/A"`},
	"twin operations":       {text: "part,operation\nP,Turn\nP,turn", want: "routings: P,1,Turn P,2,turn", warned: `"Turn" and "turn"`},
	"a stranger":            {before: "part,route\nQ,A>B", text: "part,route\nP,K>L", want: "routings: P,1,K P,2,L", warned: "share no machine with the plant"},
}

var systems = map[string]fileCase{
	"SAP": {
		text: "MATNR\tPLNAL\tVORNR\tARBPL\tLOEKZ\tBMSCH\tVGW01\tVGE01\tVGW02\tVGE02\nP\t01\t0010\tA\t\t100\t0,5\tH\t5\tH\n" +
			"P\t01\t0020\tB\tX\t1\t0\tH\t1\tH\nP\t02\t0010\tC\t\t1\t0\tH\t1\tH",
		flags: flags("--where|PLNAL=01"), want: "routings: P,10,A,30,3",
	},
	"SAP's labour": {
		text: "MATNR,VORNR,ARBPL,VGW02,VGE02,VGW03,VGE03\nP,10,A,0,MIN,2,H", flags: flags("--map|run_minutes=VGW03"), want: "routings: P,10,A,120",
	},
	"Odoo's ties":  {text: "Product,Quantity,Operations/Sequence,Operations/Work Center\nP,9,100,B\n,,100,C\n,,5,A", want: route},
	"Odoo's clock": {text: "Product,Work Center,Manual Duration\nP,A,90:30", want: "routings: P,1,A,90.5"},
	"Odoo's bill": {
		text: "Product,Quantity,Work Center,Manual Duration\nP,10,A,30\n,,B,20", flags: flags("--map|base=Quantity"), want: "routings: P,1,A,3 P,2,B,2",
	},
	"ERPNext": {
		text: "Item,Sequence ID (Operations),Workstation (Operations),Operation Time (Operations),Batch Size (Operations)\nP,1,A,30,10\n,,,,",
		want: "routings: P,1,A,3",
	},
	"ERPNext's fixed time": {text: "Item,Sequence ID,Workstation,Operation Time,Fixed Time\nP,0,A,30,1\nP,0,B,2,0", want: "routings: P,1,A,30, P,2,B,,2"},
	"Business Central": {
		text: "Routing No.,Operation No.,No.,Work Center No.,Run Time,Run Time Unit of Meas. Code,Lot Size\nP,10,A,W,1,HOURS,20", want: "routings: P,10,A,3",
	},
	"Business Central's chain": {text: "Routing No.,Operation No.,No.,Next Operation No.\nP,10,B,30\nP,20,A,10\nP,30,C,", want: route},
	"Business Central's types": {
		text: "Routing No.,Operation No.,Type,No.\nP,1,Machine Center,7\nP,2,Work Center,7\nP,3,Work Center,8",
		want: "routings: P,1,Machine Center 7 P,2,Work Center 7 P,3,8",
	},
	"Epicor": {
		text: "PartNum,OprSeq,ResourceGrpID,EstSetHours,ProdStandard,StdFormat,StdBasis\nP,10,A,0.5,20,PH,C\nP,20,B,1,2,HR,E\nP,30,C,0,5,HP,C",
		want: "routings: P,10,A,30,3 P,20,B,180, P,30,C,0,3",
	},
	"frePPLe": {text: "name,owner,priority,resource,duration,duration_per\ncut,P,10,A,00:30,180", want: "routings: P,10,A,cut,30,3"},
}

func TestTextInAnyEncoding(t *testing.T)     { checkAll(t, texts) }
func TestValuesAndUnits(t *testing.T)        { checkAll(t, values) }
func TestEachSystemsOwnMeaning(t *testing.T) { checkAll(t, systems) }

var refused = map[string]string{
	"":                                       "the file is empty",
	"part,step,machine\n":                    "no rows",
	"colour,size\nred,4":                     `no table has the headings "colour", "size"`,
	"part,step,Anlage\nP,1,A":                "--map machine=HEADING",
	"part,part,route\nP,Q,A":                 "two columns have this heading",
	"part;demand\nP;1.200":                   `row 2, column "demand": "1.200" may be 1.2 or 1200`,
	"part;demand;Issue\nP;1.200;2.1":         "--decimal",
	"part,demand\nP,-4":                      "is negative",
	"part,demand\nP,NaN":                     "is not a number",
	"part,demand\nP,1e99":                    "out of range",
	"part,demand\nP,#N/A":                    "a spreadsheet's error",
	"part,demand\nP,1,5":                     "more cells than the 2 headings",
	"part,demand\nP,1\nP,1":                  "add them up with --sum",
	"part,demand\nP,1\nQ,2\n,4":              "the cell is empty",
	"part,demand\nP,10-20":                   "is not a number",
	"part,transfer_batch\nP,0":               "cannot be 0",
	"part,route\n\"P,A\nQ,B":                 "row 2: a quotation opens here",
	"part,route\nP,A\x00B":                   "NUL",
	"part,route\nä,A\n\xe4,B":                "row 3: it is not all UTF-8",
	"part,route\n\xe2\xf2\xf3\xeb\xea\xe0,A": "--encoding",
	"part,route\n1.23E+11,A":                 `"1.23E+11" looks like a code`,
	"part,route\nP,A>>B":                     "cannot tell the machines",
	"part;route\nP;A>B\nQ;A,B":               "cannot tell the machines",
	"part,route\nP,big saw-old mill":         "where one machine's name ends",
	"part,step,machine\nP,3-Mar,A":           "turned it into a date",
	"part,step,machine\nP,1,":                "names no machine",
	"machine,length\nA,2 kg":                 `"kg" is no unit for length`,
	"machine,price\nA,$5\nB,€5":              "one currency",
	"machine,weight\nA,5 t\nB,500 kg":        "one unit",
	"machine,x,y,rotation\nA,1,1,45":         "no quarter turn",

	"part,step,machine\nP,1,A\nP,2,B\n,3,C":                        `row 4, column "part": the cell is empty`,
	"part,step,machine,demand\nP,1,A,5\nP,2,B,6":                   "part P has demand 6 here, and 5 above",
	"part,Version Code,step,machine\nP,,1,A\nP,V2,2,B":             "part P has two routings",
	"Routing No.,Operation No.,No.,Next Operation No.\nP,1,A,2|3":  "in parallel",
	"Routing No.,Operation No.,No.,Next Operation No.\nP,1,A,2..3": "in parallel",
	"part,step,machine,VGW02,VGE02\nP,1,A,2,TAG":                   "no unit of time",
	"Case ID,Resource,Timestamp\nP,A,24:00.0":                      "no timestamp with a date",
	"Case ID,Resource,Timestamp\nP,A,01/02/2025 10:00":             "--dates",
	"machine,P1,P2\nA,1,2\nB,1,1\nC,1,0\nD,1,1":                    `row 2, column "P2"`,
	"Part,Saw,Lathe,Mill\nP,12,7,\nQ,,4,9":                         "do not count steps",
	"Part,Lathe,Mill,Drill\nP,5,10,\nQ,,15,10":                     "not clear what this table is",
	"part,demand\nP,1\n\nNr,Platz\n1,A":                            "a second table",
	"Part,Step,Setup,Run time\nP,1,10,2\nP,2,20,3":                 "need a column for machine",
	"Machine,Jan,Feb,Mar\nA,1,2,3\nB,2,3,1":                        "--table",
	"Distance (m),A,B\nA,0,5\nB,5,0":                               "may not hold trips",
	",A,B\nA,,E\nB,I,":                                             "graded I here, and E",
	"rule,a,b\nnear,A,B":                                           "write one of together",
	"rule,a,b\napart,A,":                                           "needs a second name",
	"kind,name,x1,y1,x2,y2\nwall,,0,0,0,5":                         "has no area",
	"machine,cell,part\nA,X,\n,X,P":                                "design import",
	"machine,cell\nA,X\nB,":                                        "design adopt",
	"\xd0\xcf\x11\xe0":                                             "an old .xls",
	"{\"part\": \"P\"}\n{\"part\": \"Q\"}":                         "JSON",
	"<?xml version=\"1.0\"?><routings/>":                           "XML",
}

func TestWhatIsAmbiguousOrBrokenIsRefused(t *testing.T) {
	for text, want := range refused {
		t.Run(want, func(t *testing.T) {
			p, _, err := fileCase{text: text}.run(t)
			if err == nil {
				t.Fatalf("%q was read as %s", text, spell(p))
			}
			testutil.WantError(t, err, "export.csv", want)
		})
	}
}
