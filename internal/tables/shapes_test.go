package tables_test

import "testing"

// What most of the cases below hold.
const (
	twoRoutes = "routings: Pin,1,Saw Pin,2,Grinder Ring,1,Saw Ring,2,Lathe Ring,3,Grinder"
	twoDemand = "parts: Pin,30 Ring,700"
	tenRoutes = "routings: Pin,10,Saw Pin,20,Grinder Ring,10,Saw Ring,20,Lathe Ring,30,Grinder"
	threeWays = "flows: Cut,Weld,12 Paint,Weld,1 Weld,Cut,4 Weld,Paint,9"
)

var wideRoutings = map[string]fileCase{
	"steps":                         {text: "Item,Step 1,Step 2,Step 3\nRing,Saw,Lathe,Grinder\nPin,Saw,Grinder,", want: twoRoutes},
	"German":                        {text: "Teil;AG1;AG2;AG3;Bedarf\nRing;Saw;Lathe;Grinder;700\nPin;Saw;Grinder;-;30", want: twoRoutes + "; " + twoDemand},
	"ordinals":                      {text: "Part,First,Second,Third,Qty\nRing,Saw,Lathe,Grinder,700\nPin,Saw,Grinder,,30", want: twoRoutes + "; " + twoDemand},
	"1st operation":                 {text: "Part,1st operation,2nd operation,3rd operation\nRing,Saw,Lathe,Grinder\nPin,Saw,Grinder,", want: twoRoutes},
	"any first heading":             {text: "Job,Op1,Op2,Op3\nRing,Saw,Lathe,Grinder\nPin,Saw,Grinder,", want: twoRoutes},
	"bare numbers":                  {text: "Part,1,2,3\nRing,Saw,Lathe,Grinder\nPin,Saw,Grinder,", want: twoRoutes},
	"machine 1":                     {text: "Part,Machine 1,Machine 2,Machine 3\nRing,Saw,Lathe,Grinder\nPin,Saw,Grinder,0", want: twoRoutes},
	"tens":                          {text: "Part,OP10,OP20,OP30\nRing,Saw,Lathe,Grinder\nPin,Saw,Grinder,", want: tenRoutes},
	"out of order":                  {text: "Part,Op3,Op1,Op2\nRing,Grinder,Saw,Lathe\nPin,,Saw,Grinder", want: twoRoutes},
	"unknown word":                  {text: "Part,Vaihe 1,Vaihe 2,Vaihe 3\nP,A,B,C\nQ,B,A,", want: "routings: P,1,A P,2,B P,3,C Q,1,B Q,2,A", warned: "guess"},
	"spilling":                      {text: "Part,Operations,,\nRing,Saw,Lathe,Grinder\nPin,Saw,Grinder,", want: twoRoutes},
	"spilling route":                {text: "Part,Demand,Route\nRing,700,Saw,Lathe,Grinder\nPin,30,Saw,Grinder", want: twoRoutes + "; " + twoDemand},
	"numbered machines, like steps": {text: "Part,Op 1,Op 2,Op 3\nP,2,1,3\nQ,1,2,", want: "routings: P,1,2 P,2,1 P,3,3 Q,1,1 Q,2,2"},
	"with times": {
		text: "Part,Op1,Time1 (s),Op2,Time2 (s)\nP,Saw,30,Mill,90\nQ,Mill,60,,",
		want: "routings: P,1,Saw,0.5 P,2,Mill,1.5 Q,1,Mill,1",
	},
	"repeated headings": {
		text: "Part,Machine,Setup,Minutes,Machine,Setup,Minutes\nP,Saw,10,3,Mill,20,4",
		want: "routings: P,1,Saw,10,3 P,2,Mill,20,4",
	},
	"grouped": {
		text: "Part,Op 1,,Op 2,\n,Machine,Time,Machine,Time\nP,Saw,3,Mill,4\nQ,Mill,5,Saw,6",
		want: "routings: P,1,Saw,3 P,2,Mill,4 Q,1,Mill,5 Q,2,Saw,6",
	},
	"operations and machines": {
		text: "Part,Op1,Machine1,Op2,Machine2\nP,cut,Saw,face,Mill", want: "routings: P,1,Saw,cut P,2,Mill,face",
	},
	"suppliers are no steps": {text: "Part,Demand,Supplier 1,Supplier 2\nRing,700,Acme,Best\nPin,30,Best,", want: twoDemand},
}

var demandByPeriod = map[string]fileCase{
	"quarters":      {text: "Item,Q1,Q2,Q3,Q4\nRing,100,200,300,100\nPin,10,20,,0", want: twoDemand, warned: "sum of the 4 columns"},
	"like steps":    {text: "Part,Jan,Feb,Mar\nP,1,2,3\nQ,3,1,2", want: "parts: P,6 Q,6"},
	"French":        {text: "Article;janv.-25;févr.-25;août-25;Total\nRing;100;200;400;700\nPin;10;20;0;30\nTotal;110;220;400;730", want: twoDemand},
	"German":        {text: "Artikel;Mär;Mai;Okt\nRing;100;200;400\nPin;10;20;-", want: twoDemand},
	"ISO months":    {text: "SKU,2025-01,2025-02\nRing,300,400\nPin,10,20", want: twoDemand},
	"dates":         {text: "SKU,01/01/2025,01/02/2025\nRing,300,400\nPin,10,20", want: twoDemand},
	"weeks":         {text: "Teil,KW 1,KW 2\nRing,300,400\nPin,10,20", want: twoDemand},
	"with quarters": {text: "Part,Jan,Feb,Mar,Q1\nRing,100,200,400,700\nPin,10,20,0,30", want: twoDemand},
	"under a group": {text: "Part,Demand,,\n,Jan,Feb,Mar\nRing,100,200,400\nPin,10,20,0", want: twoDemand},
	"worded":        {text: "Part,Qty Q1 2025,Qty Q2 2025\nRing,300,400\nPin,10,20", want: twoDemand},
	"long":          {text: "Part,Month,Qty\nRing,Jan,300\nRing,Feb,400\nPin,Jan,30", want: twoDemand, warned: "added up"},
	"with routes":   {text: "Part,Route,Q1,Q2\nRing,Saw>Lathe>Grinder,300,400\nPin,Saw>Grinder,10,20", want: twoRoutes + "; " + twoDemand},
	"down the side": {name: "sales.csv", text: "Month,Ring,Pin\nJan,300,10\nFeb,400,20\nTotal,700,30", want: twoDemand},
	"years, named":  {name: "forecasts.csv", text: "part,2027,2028\nP,1,2", want: "forecasts: 2027,P,1 2028,P,2"},
	"one alone":     {text: "Part,Jan,Feb\nRing,700,1\nPin,30,2", flags: flags("--map|demand=Jan"), want: twoDemand},
	"scenarios":     {text: "Part,Low,High\nP,1,2\nProbability,25%,75%", want: "forecasts: High,P,2,0.75 Low,P,1,0.25"},
	"named":         {name: "forecast.csv", text: "Part,A,B\nP,1,2\nQ,2,1", want: "forecasts: A,P,1 A,Q,2 B,P,2 B,Q,1"},
}

var matrices = map[string]fileCase{
	"step numbers":      {text: "part,B,A,C\nP,2,1,3", want: route},
	"ticks, parts down": {text: "Part,M1,M2,M3\nP1,x,,\nP2,,X,", want: "matrix: M1,1,0 M2,0,1 M3,0,0"},
	"tens":              {text: "Part,Saw,Lathe,Grinder\nRing,10,20,30\nPin,10,,20", want: tenRoutes},
	"a second visit":    {text: "Part,A,B\nP,\"1,3\",2\nQ,,1", want: "routings: P,1,A P,2,B P,3,A Q,1,B"},
	"demand last":       {text: "Pieza;Saw;Lathe;Grinder;Demanda\nRing;1;2;3;700\nPin;1;;2;30", want: twoRoutes + "; " + twoDemand},
	"other columns": {
		text: "No,Part,Name,Stk/J,Saw,Lathe,Grinder\n1,Ring,Seal ring,700,1,2,3\n2,Pin,Dowel,30,1,,2", want: twoRoutes, warned: `"Stk/J"`,
	},
	"ticks with demand": {
		text: "Part,Qty,K1,K2,K3\nRing,700,x,x,\nPin,30,,x,x", want: twoDemand + "; matrix: K1,0,1 K2,1,1 K3,1,0",
	},
	"a row of demand":       {text: "Machine,Ring,Pin\nSaw,1,1\nLathe,2,\nGrinder,3,2\nDemand,700,30", want: twoRoutes + "; " + twoDemand},
	"counted ticks":         {text: "Machine,P1,P2,P3,n\nA,1,1,0,2\nB,0,1,1,2\nC,1,1,1,3\nn,2,3,2,7", want: "matrix: A,1,1,0 B,0,1,1 C,1,1,1"},
	"any corner":            {text: "Hall 2,Saw,Lathe,Grinder\nRing,1,2,3\nPin,1,,2", want: twoRoutes, warned: "names"},
	"both words":            {text: "Teile / Maschinen,A,B,C\nP,1,2,3", want: route},
	"axis titles":           {text: ",,Parts,\n,,K,L\nMachines,A,1,0\n,B,1,1", want: "matrix: A,1,0 B,1,1"},
	"numbered both ways":    {text: "machine,1,2,3\n1,0,1,1\n2,1,0,0\n3,1,1,0", want: "matrix: 1,0,1,1 2,1,0,0 3,1,1,0"},
	"flags are no machines": {text: "Part,Demand,Active,Phantom,Bought\nRing,700,1,0,0\nPin,30,1,0,1", want: twoDemand},
	"yes and no":            {text: "Part,Demand,RoHS,REACH,ITAR\nRing,700,yes,yes,no\nPin,30,yes,no,no", want: twoDemand},
	"by the plant's names": {
		before: "machine,count\nK,1\nL,1", text: ",K,L\nRing,1,2\nPin,2,1",
		want: "routings: Pin,1,L Pin,2,K Ring,1,K Ring,2,L; machines: K,1 L,1",
	},
}

var charts = map[string]fileCase{
	"totals":               {text: "From\\To,A,B,Total\nA,-,5,5\nB,2,,2\nTotal,2,5,7", want: "flows: A,B,5 B,A,2"},
	"to and from":          {text: "to/from,A,B\nA,,5\nB,,", want: "flows: B,A,5"},
	"German":               {text: "von / nach;Cut;Weld;Paint;Σ\nCut;;12;;12\nWeld;4;;9;13\nPaint;;1;;1\nΣ;4;13;9;26", want: threeWays},
	"any corner":           {text: "Department,Cut,Weld,Paint\nCut,0,12,0\nWeld,4,0,9\nPaint,0,1,0", want: threeWays},
	"sums in a word":       {text: ",Cut,Weld,Paint,Out\nCut,0,12,0,12\nWeld,4,0,9,13\nPaint,0,1,0,1\nIn,4,13,9,", want: threeWays},
	"sums alike":           {text: ",Cut,Weld,Paint,Yht\nCut,0,12,0,12\nWeld,4,0,9,13\nPaint,0,1,0,1\nYht,4,13,9,26", want: threeWays},
	"unlabelled sums":      {text: "From,Cut,Weld,Paint,\nCut,0,12,0,12\nWeld,4,0,9,13\nPaint,0,1,0,1\n,4,13,9,26", want: threeWays},
	"numbers first":        {text: "No.,Area,1,2,3\n1,Cut,-,12,\n2,Weld,4,-,9\n3,Paint,,1,-", want: threeWays},
	"letters across":       {text: "From/To,A,B,C\nCut,,12,\nWeld,4,,9\nPaint,,1,", want: threeWays, warned: "first row's machine"},
	"numbers down":         {text: "From/To,Cut,Weld,Paint\n1,,12,\n2,4,,9\n3,,1,", want: threeWays},
	"abbreviations":        {text: "De / A,CU,WE,PA\nCut,,12,\nWeld,4,,9\nPaint,,1,", want: threeWays},
	"another order":        {text: ",Weld,PAINT,Cut\nCut,12,,x\nWeld,x,9,4\nPaint,1,x,", want: threeWays},
	"axis titles":          {text: "Loads a week\n\n,,To,,\n,,Cut,Weld,Paint\nFrom,Cut,,12,\n,Weld,4,,9\n,Paint,,1,", want: threeWays},
	"titles swapped":       {text: ",,From,,\n,,Cut,Weld,Paint\n,Cut,,4,\nTo,Weld,12,,1\n,Paint,,9,", want: threeWays},
	"titles in a row":      {text: "From,To,,\n,Cut,Weld,Paint\nCut,,12,\nWeld,4,,9\nPaint,,1,", want: threeWays},
	"titles in the corner": {text: "To →,Cut,Weld,Paint\nFrom ↓,,,\nCut,,12,\nWeld,4,,9\nPaint,,1,", want: threeWays},
	"an area beside":       {text: "From,Cut,Weld,Paint,Area m2\nCut,,12,,40\nWeld,4,,9,60\nPaint,,1,,15", want: threeWays, warned: `"Area m2"`},
	"numbers and names":    {text: ",,1,2,3\n,,Cut,Weld,Paint\n1,Cut,,12,\n2,Weld,4,,9\n3,Paint,,1,", want: threeWays},
	"a list":               {text: "Origin,Destination,Quantity\nCut,Weld,12\nPaint,Weld,1\nWeld,Cut,4\nWeld,Paint,9", want: threeWays},
	"REL, lower half":      {text: ",Cut,Weld,Paint\nCut,,,\nWeld,a,,\nPaint,U,x,", want: "closeness: 'machine,Cut,Paint,U 'machine,Cut,Weld,A 'machine,Paint,Weld,X"},
	"REL, reasons":         {text: "Activity,Weld,Paint\nCut,E/1,\"I (2,3)\"\nWeld,,O", want: "closeness: 'machine,Cut,Paint,I 'machine,Cut,Weld,E 'machine,Paint,Weld,O"},
	"REL of cells":         {text: "Cell,K,L\nK,-,E\nL,E,-", want: "closeness: 'cell,K,L,E"},
}

var sheets = map[string]fileCase{
	"two rows of words": {
		text: "Part,Op,Work,Setup,Run\nNumber,No,Center,Hours,Minutes\nP,10,A,0.5,3", want: "routings: P,10,A,30,3",
	},
	"a group with a unit":      {text: ",,,Times (h),\nPart,Step,Machine,Setup,Run\nP,10,A,0.5,1", want: "routings: P,10,A,30,60"},
	"a group above":            {text: "Part,Step,Machine,Times,\n,,,Setup (h),Run (s)\nP,10,A,0.5,30", want: "routings: P,10,A,30,0.5"},
	"units in brackets":        {text: "Maschine;Länge;Breite\n-;[mm];[cm]\nA;2500;150", want: "machines: A,2.5,1.5"},
	"a labelled units row":     {text: "machine,length,width\nUnit,ft,in\nA,10,100", want: "machines: A,3.0480,2.54"},
	"units and types":          {text: "Part,Step,Machine,Setup\ntext,#,name,h\nP,1,A,2", want: "routings: P,1,A,120"},
	"two languages":            {text: "Part,Step,Machine\nTeil,Schritt,Maschine\nP,1,A", want: "routings: P,1,A"},
	"a total of the steps too": {text: "part,step,machine\nP,1,A\nP,2,B\nP,3,C\nTotal,6,", want: route},
	"no units":                 {text: "part,step,machine,demand\n,-,,-\nP,1,A,5", want: "routings: P,1,A; parts: P,5"},
	"bare subtotals": {
		text: "part,step,machine,run_minutes\nP,1,A,2\nP,2,B,3\n,,,5\nQ,1,A,4\n,,,4\n,,,9",
		want: "routings: P,1,A,2 P,2,B,3 Q,1,A,4", warned: "(a total): 4, 6, 7",
	},
	"a bare total of demand": {text: "Part;Demand\nRing;700\nPin;30\n;730", want: twoDemand},
	"a Polish total":         {text: "Detal;Popyt\nRing;700\nPin;30\nRazem;730", want: twoDemand},
	"three tables": {
		text: "Routes\nPart,Route\nRing,Saw>Lathe>Grinder\nPin,Saw>Grinder\n\nDemand 2025\nItem,Demand,Note\nRing,700,\nPin,30,new\n\n" +
			",Cut,Weld,Paint\nCut,0,12,0\nWeld,4,0,9\nPaint,0,1,0",
		want: twoRoutes + "; " + twoDemand + "; " + threeWays, warned: "second table begins in row 7",
	},
	"no gap between": {text: "machine,length\nA,2\npart,demand\nRing,700\nPin,30", want: twoDemand + "; machines: A,2"},
	"side by side":   {text: "Part,Demand,,Machine,Length\nRing,700,,A,2\nPin,30,,,", want: twoDemand + "; machines: A,2"},
	"a spacer":       {text: "Part,Step,Machine,,Setup,Run\nP,1,A,,5,2", want: "routings: P,1,A,5,2"},
	"a preamble":     {text: "Material,all,Work center,all\nDate,3.2.2025\n\nPart,Demand\nRing,700\nPin,30", want: twoDemand},
	"cards": {
		text: "ROUTING SHEET\nPart No:,Ring,Demand:,700\nDrawn by:,AB\nOp,Machine\n10,Saw\n20,Lathe\n30,Grinder\n\n" +
			"ROUTING SHEET\nPart No:,Pin,Demand:,30\nDrawn by:,CD\nOp,Machine\n10,Saw\n20,Grinder",
		want: tenRoutes + "; " + twoDemand, warned: "routing cards",
	},
	"cards in one cell": {
		text: "Teil: Ring\nVorgang;Arbeitsplatz\n10;Saw\n20;Lathe\n30;Grinder\nTeil: Pin\nVorgang;Arbeitsplatz\n10;Saw\n20;Grinder", want: tenRoutes,
	},
	"cards without colons": {
		text: "Part,Ring\nDemand,700\nStep,Machine\n10,Saw\n20,Lathe\n30,Grinder\n\nPart,Pin\nDemand,30\nStep,Machine\n10,Saw\n20,Grinder",
		want: tenRoutes + "; " + twoDemand,
	},
	"cards under one heading": {text: "Step,Machine\nPart: Ring,\n10,Saw\n20,Lathe\n30,Grinder\nPart: Pin,\n10,Saw\n20,Grinder", want: tenRoutes},
	"bare ditto marks":        {text: "part,step,machine\nP,1,A\n\",2,B\n\",3,C", want: route},
	"ditto in words":          {text: "part;step;machine\nP;1;A\ndito;2;B\n-\"-;3;C", want: route},
	"no headings": {
		text: "P,1,A\nP,2,B\nP,3,C", flags: flags("--no-headings|--map|part=A|--map|step=2|--map|machine=column 3"), want: route,
	},
}

var routesInCells = map[string]fileCase{
	"arrows":            {text: "part,route\nP,A -> B → C", want: route},
	"commas":            {text: "part;route\nP;A, B,C", want: route},
	"unquoted commas":   {text: "part,route\nP,A,B,C", want: route},
	"hyphens":           {text: "part,route\nP,A-B-C", want: route},
	"hard spaces":       {text: "part,route\nP,A\u00a0→\u00a0B -> C", want: route},
	"spaces":            {text: "part,route\nP,SAW-1 MILL-2", want: "routings: P,1,SAW-1 P,2,MILL-2"},
	"plus":              {text: "part,route\nP,A + B + C", want: route},
	"backslashes":       {text: "part,route\nP,A\\B\\C", want: route},
	"a list of strings": {text: "part;route\nP;['A', 'B', 'C']", want: route},
	"numbered steps":    {text: "part,route\nP,10: A; 20: B; 30: C", want: route},
	"in words":          {text: "part,route\nP,A to B to C", want: route},
	"unquoted brackets": {text: "part,route\nP,[A, B, C]", want: route},
	"a tuple":           {text: "part;route\nP;(A B C)", want: route},
	"slashes and words": {text: "part,route\nP,Band saw/CNC mill\nQ,CNC mill/Band saw", want: "routings: P,1,Band saw P,2,CNC mill Q,1,CNC mill Q,2,Band saw"},
	"a slash in a name": {text: "part,route\nP,A/C-Saw\nQ,Saw-A/C", want: "routings: P,1,A/C P,2,Saw Q,1,Saw Q,2,A/C"},
	"under Operations":  {text: "Part;Operations\nRing;Saw, Lathe, Grinder\nPin;Saw, Grinder", want: twoRoutes},
	"under Process":     {text: "Part,Process,Demand\nRing,Saw-Lathe-Grinder,700\nPin,Saw-Grinder,30", want: twoRoutes + "; " + twoDemand},
	"under Work center": {text: "Part,Work center\nRing,Saw | Lathe | Grinder\nPin,Saw | Grinder", want: twoRoutes},
	"numbers":           {text: "Part,Sequence\nP,1-3-2\nQ,2 - 1", flags: flags("--joiner|-"), want: "routings: P,1,1 P,2,3 P,3,2 Q,1,2 Q,2,1"},
	"numbers, spaced":   {text: "Part,Operation sequence\nP,1 3 2\nQ,2 1", want: "routings: P,1,1 P,2,3 P,3,2 Q,1,2 Q,2,1"},
	"mapped wrongly":    {text: "Part,Weg\nP,M1-M2\nQ,M2-M3-M1", flags: flags("--map|machine=Weg"), want: "routings: P,1,M1 P,2,M2 Q,1,M2 Q,2,M3 Q,3,M1"},
	"single machines":   {text: "Part,Machine\nP,Band Saw\nQ,Table Saw", want: "routings: P,1,Band Saw Q,1,Table Saw", warned: "no traffic at all"},
	"categories":        {text: "Part,Demand,Category\nRing,700,Metal > Round\nPin,30,Metal > Long", want: twoDemand},
	"with times":        {text: "Part;Route;Times;Setup (h)\nP;A-B;2,5 - 3;1 - 0,5", want: "routings: P,1,A,60,2.5 P,2,B,30,3"},
	"with listed times": {text: "Part,Route,Processing time\nP,\"[1, 2]\",\"[4.5, 3]\"", want: "routings: P,1,1,4.5 P,2,2,3"},
	"with one time":     {text: "Part,Route,Cycle time\nP,A>B>C,12", want: route, warned: `ignored columns: "Cycle time"`},
	"times in brackets": {text: "Part,Route\nP,A (2 min) > B (30 s)", want: "routings: P,1,A,2 P,2,B,0.5"},
}

var columnsAndLogs = map[string]fileCase{
	"no step column":       {text: "part,machine\nP,A\nP,B\nP,C", want: route},
	"numbers as operation": {text: "part,operation,machine\nP,3,C\nP,1,A\nP,2,B", want: route},
	"OP as operation":      {text: "part,operation,machine\nP,Op 3,C\nP,Op 1,A\nP,Op 2,B", want: route},
	"order as step":        {text: "Part,Order,Machine\nP,3,C\nP,1,A\nP,2,B", want: route},
	"Spanish":              {text: "Código de pieza;Nº operación;Centro de trabajo\nP;2;B\nP;1;A\nP;3;C", want: route},
	"Chinese":              {text: "零件,工序,设备\nP,2,B\nP,1,A\nP,3,C", want: route},
	"steel, one each":      {text: "Material,Artikelnummer,Schritt,Maschine\nS235,P,1,A\nS235,P,2,B\nS235,P,3,C", want: route},
	"Item is a position":   {text: "Material,Item,Work center\nP,10,A\nP,20,B\nP,30,C", want: route},
	"numbered machines":    {text: "Part,Machine,Work center\nP,101,W\nP,102,W", want: "routings: P,1,101 P,2,102"},
	"machine hours":        {text: "Part,Machine (h),Resource\nP,0.5,A", want: "routings: P,1,A,30"},
	"known machines":       {before: "machine\nA\nB\nC", text: "part,step,Ort\nP,1,A\nP,2,B\nP,3,C", want: route + "; machines: A, B, C,"},
	"a map wins":           {text: "part,step,machine,Real\nP,1,X,A", flags: flags("--map|machine=real"), want: "routings: P,1,A"},
	"an unread step":       {text: "part,step,machine\nP,9,A\nP,1,B\nP,5,C", flags: flags("--map|step="), want: route},
	"order lines":          {text: "order,item,quantity\n1,P,5\n2,P,7", flags: flags("--sum"), want: "parts: P,12"},

	"zones":      {text: "Case ID,Resource,Start Timestamp\nP,C,2025-03-01T09:30:00Z\nP,A,2025-03-01T10:00:00+02:00\nP,B,2025-03-01 09:00Z", want: route},
	"US dates":   {text: "Case ID,Resource,Timestamp\nP,C,2/13/2025 1:00 PM\nP,A,1/2/2025 9:00 AM\nP,B,2/13/2025 12:30 AM", want: route},
	"months":     {text: "Case ID,Resource,Timestamp\nP,B,3-MAR-2025 10:00\nP,A,\"February 28, 2025 9:00 PM\"\nP,C,1 Apr 2025", want: route},
	"compact":    {text: "Case,Resource,Started\nP,B,20250303100000\nP,A,20250303090000\nP,C,20250304080000", want: route},
	"date, time": {text: "Auftrag;Maschine;Datum;Uhrzeit\nP;B;03.03.2025;10:00\nP;A;03.03.2025;9:00\nP;C;04.03.2025;8:00", want: route},
	"end first":  {text: "Job,Machine,Finished,Began\nP,B,2025-03-03 11:00,2025-03-03 10:00\nP,A,2025-03-03 12:00,2025-03-03 09:00\nP,C,,2025-03-04 09:00", want: route},
	"changed on": {text: "Part,Machine,Last changed\nP,A,2025-03-05 10:00\nP,B,2025-03-03 10:00\nP,C,2025-03-04 10:00", want: route},
	"events": {
		text: "Case ID,Resource,Event,Time\nP,A,BEGIN,2025-03-03 08:00\nP,B,BEGIN,2025-03-03 08:30\nP,A,END,2025-03-03 09:00\n" +
			"P,C,END,2025-03-03 11:00\nP,B,END,2025-03-03 10:00",
		want: route,
	},
	"work orders": {
		text: "Work Order,Item,Machine\n1,gear,A\n2,gear,A\n1,gear,B\n2,gear,C", want: "routings: 1,1,A 1,2,B 2,1,A 2,2,C", warned: "--fold Item",
	},
	"folded": {
		text: "Case ID,Resource,Work Order Qty,Item\n1,A,5,gear\n2,A,7,gear\n3,B,1,gear", flags: flags("--fold|Item"),
		want: "routings: gear,1,A gear #2,1,B; parts: gear,12 gear #2,1",
	},
	"folded by part": {
		text: "Case ID,Part,Resource\n1,gear,A\n2,gear,A\n1,gear,B\n2,gear,B", flags: flags("--fold|Part"),
		want: "routings: gear,1,A gear,2,B; parts: gear,2",
	},
	"pieces as trips": {
		text: "Case ID,Resource,Timestamp,Work Order Qty\nP,A,2025-03-03 08:00,40", want: "routings: P,1,A; parts: P,40", warned: "counts as a trip",
	},
}

func TestWideRoutings(t *testing.T)             { checkAll(t, wideRoutings) }
func TestDemandByPeriod(t *testing.T)           { checkAll(t, demandByPeriod) }
func TestMatrices(t *testing.T)                 { checkAll(t, matrices) }
func TestCharts(t *testing.T)                   { checkAll(t, charts) }
func TestTablesAreFoundOnASheet(t *testing.T)   { checkAll(t, sheets) }
func TestRoutesInCells(t *testing.T)            { checkAll(t, routesInCells) }
func TestColumnsAreToldByCellsToo(t *testing.T) { checkAll(t, columnsAndLogs) }
