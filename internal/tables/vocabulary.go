package tables

// The words by which files are understood. The headings of the tables' own columns
// stand with those columns, in [plant.Tables]. All words are compared by [value.Key].

import (
	"regexp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// helperHeadings are those of the fields that no table stores, but which say how to read the others.
var helperHeadings = map[string]string{
	"route": `route routing machinesequence processroute processflow machineroute maschinenfolge gamme ruta percorso roteiro
		marszruta маршрут 工艺路线`,
	"setup_unit": `setupunit vge01 setuptimeunitofmeascode setuptimeunit setupuom`,
	"run_unit":   `rununit vge02 runtimeunitofmeascode stdformat runtimeunit runuom`,
	"time_unit":  `timeunit timeuom zeiteinheit`,
	"size_unit":  `sizeunit lengthunit dimensionunit`,
	"currency":   `currency währung devise moneda valuta`,
	"base":       `basequantity bmsch basismenge processquantity baseqty`,
	"basis":      `stdbasis`,
	"fixed_time": `fixedtime`,
	"deleted":    `loekz deleted löschkennzeichen`,
	"next":       `nextoperationno`,
	"lifecycle":  `lifecycletransition lifecycle`,
	"clock":      `isdz`,
	"quantity": `quantity qty orderqty orderquantity volume menge
		units pieces anzahl stückzahl quantité cantidad quantità quantidade aantal antal ilość količina количество 数量`,
	"share":       `share`,
	"operations":  `operations`,
	"orientation": `orientation`,
}

// meaning is the field that a heading names. Of two headings for one field, the lower rank wins.
type meaning struct {
	field string
	rank  int
}

// The ranks of headings that are understood only by their parts come after all that are listed.
const (
	affixedRank  = 1000 // a known word with "no." or "name"
	measuredRank = 2000 // a common word with a telling unit
)

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	add := func(field, headings string) {
		for rank, word := range words(headings) {
			if _, taken := all[word]; !taken {
				all[word] = meaning{field, rank}
			}
		}
	}
	for _, table := range plant.Tables {
		for _, column := range table.FlatColumns() {
			add(column.Name, column.Name+" "+column.Headings)
		}
	}
	for field, headings := range helperHeadings {
		add(field, headings)
	}
	return all
}()

// described finds the column of that name in any table.
var described = func() map[string]plant.Column {
	columns := map[string]plant.Column{}
	for _, table := range slices.Backward(plant.Tables) {
		for _, column := range table.FlatColumns() {
			columns[column.Name] = column
		}
	}
	return columns
}()

// dialects give a meaning to headings that are too common to have one anywhere
// else. Each is known by one heading of its own.
var dialects = map[string]map[string]string{
	"routingno":       businessCentral,
	"operationtime":   {"batchsize": "base"}, // ERPNext
	"durationper":     frePPLe,
	"durationperunit": frePPLe,
}

var (
	businessCentral = map[string]string{"no": "machine", "description": "operation", "lotsize": "base", "type": "machine_kind"}
	frePPLe         = map[string]string{"owner": "part", "priority": "step", "name": "operation", "duration": "setup_minutes"}
)

var (
	// numberWords and nameWords may stand before or after the heading of a name.
	numberWords = words(`number nummer numero numerode num nr no n`)
	nameWords   = words(`id code cod codigo codigode codice name nom nome nombre`)

	// timedWords name a field only together with a unit of time.
	timedWords = map[string][]string{
		"capacity_hours": words(`capacity available availability kapazität capacité capacidad capacità capacidade`),
		"run_minutes":    words(`machine maschine cycle processing`),
	}

	// sizeLetters name a size only together with a unit of length.
	sizeLetters = map[string]string{"l": "length", "w": "width", "h": "height"}

	// unitWords head a column of units, for the columns beside it.
	unitWords = words(`unit units uom um un unitofmeasure einheit me unité unidad unità unidade eenheid enhet jednostka`)

	// variantWords tell one routing of a part from another.
	variantWords = words(`plnal plnnr plnfl werks werk plant site versioncode revisionnum revision version alternative
		alternate altmethod routingno routingname routeid billofmaterial`)

	// caseWords head the orders of a log, each of which goes its own way through the shop.
	caseWords = words(`caseid caseconceptname case caseno casenumber traceid workorder workorderno workorderid workordernumber wo
		order orderno orderid ordernumber productionorder shoporder job jobno jobid jobnum jobnumber serial serialno serialnumber
		lot lotno lotid batch batchno batchid aufnr auftrag auftragsnummer fertigungsauftrag of ordre orden ordine ordem`)

	// rankWords may head the order of the steps, if the cells bear that out.
	rankWords = words(`order position pos priority rank no nr reihenfolge folge ordre orden ordine ordem`)

	// stepWords are numbered across the page in wide routings: Op1, Op2 and so on.
	stepWords = words(`op ops opn oper operation operations step stage process proc seq sequence task visit stop ag afo avo
		arbeitsgang vorgang schritt arbeitsschritt prozess étape phase opération paso operación proceso etapa fase operazione
		operação processo stap bewerking steg krok operacja операция шаг 工序 工程`)
	routeWords   = words(`route routes routing flow path`)
	labourWords  = words(`labor labour personal person personnel mensch`)
	stationWords = words(`station poste puesto mc mach`)
	timeWords    = words(`time times t duration zeit zeiten dauer temps durée tiempo tiempos tempo tempi tijd tid`)
	ordinalWords = words(`first second third fourth fifth sixth seventh eighth ninth tenth`)

	// periodWords head a column that says which month or week a row is for.
	periodWords = words(`month quarter week period monat quartal woche kw periode mois trimestre semaine mes semana mese settimana`)

	scenarioWords = words(`low high base baseline medium mid expected likely mostlikely nominal optimistic pessimistic realistic
		best worst upside downside growth boom recession niedrig hoch mittel basis optimistisch pessimistisch realistisch
		bas haut moyen bajo alto medio basso`)

	fromWords = words(`from von de desde da van från fra z od из от 从 origin origine origen source`)
	toWords   = words(`to nach à a vers hacia hasta para naar till til do в к 到 destination destino`)

	// flagWords head columns of yes and no, which are no machines.
	flagWords = words(`active inactive obsolete purchased bought made make buy phantom stocked critical flag status enabled
		blocked sold valid aktiv gesperrt is has`)

	// amountWords occur in the headings of columns that hold amounts, which are no machines either.
	amountWords = words(`qty quantity demand volume cost costs price value amount time hours minutes weight size batch lot stock
		lead rate priority rank revenue sales margin area menge kosten preis zeit gewicht losgröße bestand wert prix coût poids
		precio costo peso prezzo minuten`)

	// notTripsWords name a square table of something other than trips.
	notTripsWords = []string{"dist", "entfernung", "abstand", "afstand", "meter", "metre", "cost", "kosten", "time", "zeit",
		"similar", "changeover", "setup", "rust"}

	// machineStems begin the words for machines and what they do.
	machineStems = words(`machin maschin maquin macchin lathe turn mill drill bor grind press punch weld paint wash deburr hone hob
		broach cnc laser plasma brake bend shear furnace oven heat assembl inspect polish coat edm saw säge saege dreh fräs fraes
		bohr schleif schweiß stanz härt lackier montage scie tour frais perc rectif soud sierra torn fres taladr sega trapan`)
	machineCode = regexp.MustCompile(`^(m|mc|wc|ws)\d+$`)
	partCode    = regexp.MustCompile(`^(p|pn|part|item|teil|prod|product|job)\d+$`)

	// startMark and endMark occur in the headings of an event's two timestamps, and staleMark in
	// those of timestamps that are no event's.
	startMark = regexp.MustCompile(`start|begin|began|debut|inicio|inizio|anfang|isdd|clockin|timein|开始|開始`)
	endMark   = regexp.MustCompile(`end|finish|complet|stop|fin|timestamp|zeitstempel|zeitpunkt|event|booked|posting|scan`)
	staleMark = regexp.MustCompile(`valid|gultig|effect|chang|ander|modif|updat|creat|erstell|due|deliver|liefer|print|export|revis`)

	startEvents    = words(`start started begin beginn starting in checkin clockin anfang début inicio inizio`)
	completeEvents = words(`complete completed completion end ended finish finished stop stopped done out checkout clockout ende
		fertig fin fine`)

	dittoMarks = []string{`"`, `""`, `''`, `-"-`, `- " -`, `〃`, `”`, `“`, `„`, `″`, `-„-`, `-||-`, `ditto`, `dito`, `do.`, `dto.`, `idem`, `同上`,
		`^`, `↑`, `same`, `as above`, `same as above`}

	// placeholders stand where no machine was known.
	placeholders = words(`n/a none null nil tbd tba tbc unknown unassigned undefined missing blank nan unbekannt keine ohne`)
)

var totalLabel = regexp.MustCompile(`(?i)^(\*+|[Σ∑]|((grand|sub|sous)[ -]?)?tota(ls?|le|li|les|al|ux)\b.*|.* (totals?|sums?)|` +
	`sums?( of .*)?:?|(gesamt|zwischen|zeilen|spalten)?summe\b.*|gesamt:?|gesamtergebnis|insgesamt|summa|suma|somme|razem|celkem|` +
	`toplam|итого|всего|合计|合計|总计)$`)

// words splits a list, and gives each word as [value.Key] does.
func words(list string) []string {
	keys := strings.Fields(list)
	for i, word := range keys {
		keys[i] = value.Key(word)
	}
	return keys
}

// fieldList splits a list of the names of fields.
func fieldList(list string) []string { return strings.Fields(list) }

var wordBreak = regexp.MustCompile(`[^\pL\pN]+`)

// wordsIn returns the words of a heading or a title, as keys.
func wordsIn(text string) []string { return words(wordBreak.ReplaceAllString(text, " ")) }

// mentions reports whether a text holds one of the words.
func mentions(text string, among []string) bool {
	return slices.ContainsFunc(wordsIn(text), func(word string) bool { return slices.Contains(among, word) })
}

// soundsLikeMachine reports whether a name is such as machines have.
func soundsLikeMachine(name string) bool {
	for _, word := range wordsIn(name) {
		if slices.ContainsFunc(machineStems, func(stem string) bool { return strings.HasPrefix(word, stem) }) {
			return true
		}
	}
	return machineCode.MatchString(value.Key(name))
}

func soundsLikePart(name string) bool { return partCode.MatchString(value.Key(name)) }

func isDitto(text string) bool {
	const longest = len("same as above")
	return len(text) <= longest && slices.ContainsFunc(dittoMarks, func(mark string) bool { return strings.EqualFold(mark, text) })
}
