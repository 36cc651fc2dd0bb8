package plant

import (
	"fmt"
	"slices"
)

// Tables describes every table. The importer, the export, the comparison of
// revisions and the store all work from these descriptions, so a new table or
// column needs its field, its lines here and a migration, and nothing else.
var Tables = []Table{
	routingsTable.table(),
	partsTable.table(),
	machinesTable.table(),
	optionsTable.table(),
	visitsTable.table(),
	flowsTable.table(),
	matrixTable.table(),
	cellsTable.table(),
	closenessTable.table(),
	rulesTable.table(),
	forecastsTable.table(),
	siteTable.table(),
	positionsTable.table(),
}

// The columns that several tables have.
var (
	partColumn = Column{Name: "part", Kind: NameColumn, Headings: `caseid caseconceptname case partno partnum partnumber partid
		partcode matnr material materialnumber materialnummer item itemno itemnumber itemcode product productcode sku article
		artikel artikelnummer teil teilenummer partname parts billofmaterial routingname routeid routingno
		pn drawingno drawingnumber zeichnungsnummer items products bauteil werkstück produkt teile pièce produit pieza producto artículo parte articolo prodotto pezzo
		particolare peça produto artigo onderdeel detalj detal część wyrób díl výrobek parça ürün деталь изделие 零件 物料 产品 部品 品番 品目`}
	machineColumn = Column{Name: "machine", Kind: NameColumn, Headings: `machineid machineno machinenumber machinecode machinename
		machinetype machines maschine arbpl arbeitsplatz workstation workcenter workcentre workcenterno workcentreno
		resourcegrpid wc resource orgresource
		workctr wrkctr workcenters workcentres machinecenter machinecentre resourcegroup machinegroup maschinen maschinengruppe
		ressource postedetravail postedecharge centredecharge máquina máquinas centrodetrabajo puestodetrabajo recurso macchina
		macchine centrodilavoro centrodetrabalho werkplek maskin maszyna stanowisko stroj pracoviště makine tezgah станок
		оборудование рабочийцентр 设备 机器 工作中心 機械 設備`}
	operationColumn = Column{Name: "operation", Kind: NameColumn, Headings: `operationid opcode op vorgang ltxa1 kurztextvorgang
		opdesc activity conceptname operationname
		operationdescription arbeitsgang operación operazione operação bewerking operacja operace операция 工序 工程`}
	runColumn = Column{Name: "run_minutes", Kind: MinutesColumn, Headings: `runmin runmins runhours runseconds vgw02 maschinenzeit
		manualduration operationtime durationper prodstandard runtime cycletime
		durationperunit run runtimes machinetime processingtime processingtimes processtime operationtimes cycletimes unittime
		stückzeit stueckzeit bearbeitungszeit laufzeit zykluszeit tempsunitaire tempsdecycle tiempodeciclo tiempounitario
		tempociclo tempodiciclo tempodeciclo stycktid`}
	demandColumn = Column{Name: "demand", Kind: AmountColumn, Summed: true, Headings: `annualdemand yearlydemand gsmng
		workorderqty bedarf jahresbedarf
		annualvolume annualquantity annualqty annualusage totaldemand nachfrage demande demandeannuelle besoin demanda
		demandaanual domanda domandaannua fabbisogno vraag efterfrågan popyt poptávka talep спрос 需求 需求量 需要`}
	descriptionColumn = Column{Name: "description", Kind: TextColumn, Headings: `partdesc partdescription maktx materialkurztext`}
	cellColumn        = Column{Name: "cell", Kind: NameColumn, Headings: `cellname zelle fertigungszelle fertigungsinsel cellule îlot célula celda cella`}
	countColumn       = Column{Name: "count", Kind: CountColumn, Headings: `owned machinecount numberofmachines noofmachines anzahlmaschinen`}
)

var routingsTable = definition[Routing]{
	name: "routings",
	keys: 1,
	rows: func(p *Plant) *[]Routing { return &p.Routings },
	columns: []field[Routing]{
		{partColumn.required(), func(r *Routing) any { return &r.Part }},
		{Column{Name: "steps", Kind: StepsColumn}, func(r *Routing) any { return &r.Steps }},
	},
	same: func(a, b Routing) bool { return a.Part == b.Part && slices.Equal(a.Steps, b.Steps) },
}

var stepFields = []field[Step]{
	{Column{Name: "step", Kind: AmountColumn, Headings: `stepno stepnumber vornr vorgangsnummer sequenceid sequence seq seqno
		sequenceno sequencenumber operationno operationnumber operationsequence oprseq opernum opno opseq
		starttimestamp timetimestamp timestamp completetimestamp
		operationseq schritt arbeitsschritt étape paso secuencia sequenza sequência stap steg krok adım шаг`},
		func(s *Step) any { return &s.Number }},
	{machineColumn, func(s *Step) any { return &s.Machine }},
	{operationColumn, func(s *Step) any { return &s.Operation }},
	{Column{Name: "setup_minutes", Kind: MinutesColumn, Headings: `setupmin setupmins setuphours setupseconds estsethours vgw01
		rüstzeit ruestzeit setuptime setup
		setuptimes changeover changeovertime rüsten réglage tempsderéglage preparación tiempodepreparación attrezzaggio
		omsteltijd ställtid`},
		func(s *Step) any { return &s.SetupMinutes }},
	{runColumn, func(s *Step) any { return &s.RunMinutes }},
}

// StepColumns describes the steps of a routing.
var StepColumns = columnsOf(stepFields)

// Fields points at the step's values, one for each of [StepColumns].
func (s *Step) Fields() []any { return pointers(stepFields, s) }

var partsTable = definition[Part]{
	name: "parts",
	keys: 1,
	rows: func(p *Plant) *[]Part { return &p.Parts },
	columns: []field[Part]{
		{partColumn.required(), func(r *Part) any { return &r.Name }},
		{demandColumn, func(r *Part) any { return &r.Demand }},
		{Column{Name: "transfer_batch", Kind: AmountColumn, Positive: true, Headings: `transferbatchsize`},
			func(r *Part) any { return &r.TransferBatch }},
		{Column{Name: "cost_factor", Kind: AmountColumn},
			func(r *Part) any { return &r.CostFactor }},
		{Column{Name: "order_size", Kind: AmountColumn, Positive: true},
			func(r *Part) any { return &r.OrderSize }},
		{descriptionColumn, func(r *Part) any { return &r.Description }},
	},
	same: identical[Part],
}

// Field points at the part's value in the named column, or is nil if there is none.
func (p *Part) Field(column string) any {
	for _, f := range partsTable.columns {
		if f.Name == column {
			return f.in(p)
		}
	}
	return nil
}

var machinesTable = definition[Machine]{
	name: "machines",
	keys: 1,
	rows: func(p *Plant) *[]Machine { return &p.Machines },
	columns: []field[Machine]{
		{machineColumn.required(), func(r *Machine) any { return &r.Name }},
		{Column{Name: "capacity_hours", Kind: HoursColumn},
			func(r *Machine) any { return &r.CapacityHours }},
		{Column{Name: "max_count", Kind: CountColumn},
			func(r *Machine) any { return &r.MaxCount }},
		{Column{Name: "fixed_cost", Kind: MoneyColumn},
			func(r *Machine) any { return &r.FixedCost }},
		{Column{Name: "length", Kind: LengthColumn, Headings: `länge laenge longueur longitud largo lunghezza comprimento lengte längd długość длина 长度`},
			func(r *Machine) any { return &r.Length }},
		{Column{Name: "width", Kind: LengthColumn, Headings: `breite largeur ancho anchura larghezza largura breedte bredd szerokość ширина 宽度`},
			func(r *Machine) any { return &r.Width }},
		{Column{Name: "height", Kind: LengthColumn, Headings: `höhe hoehe hauteur alto altura altezza hoogte höjd wysokość высота 高度`},
			func(r *Machine) any { return &r.Height }},
		{Column{Name: "weight", Kind: AmountColumn},
			func(r *Machine) any { return &r.Weight }},
		{descriptionColumn, func(r *Machine) any { return &r.Description }},
		{countColumn, func(r *Machine) any { return &r.Count }},
		{Column{Name: "relocation_cost", Kind: MoneyColumn, Headings: `movingcost costtomove umzugskosten verlagerungskosten`},
			func(r *Machine) any { return &r.RelocationCost }},
		{Column{Name: "price", Kind: MoneyColumn, Headings: `purchaseprice preis kaufpreis prix precio prezzo preço`},
			func(r *Machine) any { return &r.Price }},
	},
	same: identical[Machine],
}

var optionsTable = definition[Option]{
	name: "options",
	keys: 2,
	rows: func(p *Plant) *[]Option { return &p.Options },
	columns: []field[Option]{
		{operationColumn.required(), func(r *Option) any { return &r.Operation }},
		{machineColumn.required(), func(r *Option) any { return &r.Machine }},
		{runColumn.required(), func(r *Option) any { return &r.RunMinutes }},
		{Column{Name: "hourly_rate", Kind: MoneyColumn, Headings: `hourrate costperhour`},
			func(r *Option) any { return &r.HourlyRate }},
	},
	same: identical[Option],
}

var visitsTable = definition[Visit]{
	name:  "visits",
	keys:  2,
	oneOf: []string{"load_cost", "handling_cost", "setup_cost"},
	rows:  func(p *Plant) *[]Visit { return &p.Visits },
	columns: []field[Visit]{
		{partColumn.required(), func(r *Visit) any { return &r.Part }},
		{machineColumn.required(), func(r *Visit) any { return &r.Machine }},
		{Column{Name: "load_cost", Kind: MoneyColumn},
			func(r *Visit) any { return &r.LoadCost }},
		{Column{Name: "handling_cost", Kind: MoneyColumn},
			func(r *Visit) any { return &r.HandlingCost }},
		{Column{Name: "setup_cost", Kind: MoneyColumn},
			func(r *Visit) any { return &r.SetupCost }},
	},
	same: identical[Visit],
}

var flowsTable = definition[Flow]{
	name: "flows",
	keys: 2,
	rows: func(p *Plant) *[]Flow { return &p.Flows },
	columns: []field[Flow]{
		{Column{Name: "from", Kind: NameColumn, Required: true, StoredAs: "from_machine", Headings: `frommachine von origin origine origen`},
			func(r *Flow) any { return &r.From }},
		{Column{Name: "to", Kind: NameColumn, Required: true, StoredAs: "to_machine", Headings: `tomachine nach destination vers destino destinazione naar`},
			func(r *Flow) any { return &r.To }},
		{Column{Name: "trips", Kind: AmountColumn, Required: true, Summed: true, Headings: `flow moves loads fahrten transporte trajets viajes viaggi`},
			func(r *Flow) any { return &r.Trips }},
	},
	same: identical[Flow],
}

var matrixTable = definition[Mark]{
	name: "matrix",
	keys: 2,
	rows: func(p *Plant) *[]Mark { return &p.Matrix },
	columns: []field[Mark]{
		{machineColumn, func(r *Mark) any { return &r.Machine }},
		{partColumn, func(r *Mark) any { return &r.Part }},
	},
	same: identical[Mark],
}

var cellsTable = definition[Seat]{
	name:      "cells",
	keys:      2,
	entryKeys: 1,
	rows:      func(p *Plant) *[]Seat { return &p.Cells },
	columns: []field[Seat]{
		{machineColumn.required(), func(r *Seat) any { return &r.Machine }},
		{cellColumn.required(), func(r *Seat) any { return &r.Cell }},
		{Column{Name: "shape", Kind: ChoiceColumn, Choices: []string{Line, U, Ring}},
			func(r *Seat) any { return &r.Shape }},
		{Column{Name: "layers", Kind: CountColumn, Positive: true},
			func(r *Seat) any { return &r.Layers }},
		{Column{Name: "count", Kind: CountColumn, Divided: true},
			func(r *Seat) any { return &r.Count }},
	},
	same: identical[Seat],
}

var closenessTable = definition[Closeness]{
	name: "closeness",
	keys: 3,
	rows: func(p *Plant) *[]Closeness { return &p.Closeness },
	columns: []field[Closeness]{
		{Column{Name: "kind", Kind: ChoiceColumn, Required: true, Choices: []string{"machine", "cell"}},
			func(r *Closeness) any { return &r.Kind }},
		{Column{Name: "a", Kind: NameColumn, Required: true},
			func(r *Closeness) any { return &r.A }},
		{Column{Name: "b", Kind: NameColumn, Required: true},
			func(r *Closeness) any { return &r.B }},
		{Column{Name: "grade", Kind: ChoiceColumn, Required: true, Choices: []string{"A", "E", "I", "O", "U", "X"}},
			func(r *Closeness) any { return &r.Grade }},
	},
	check: func(r *Closeness) *Flaw { return orderPair(&r.A, &r.B) },
	same:  identical[Closeness],
}

var rulesTable = definition[Rule]{
	name: "rules",
	keys: 3,
	rows: func(p *Plant) *[]Rule { return &p.Rules },
	columns: []field[Rule]{
		{Column{Name: "rule", Kind: ChoiceColumn, Required: true, Choices: []string{Together, Apart, Pin, Shared, Fixed, Inside, Outside}},
			func(r *Rule) any { return &r.Kind }},
		{Column{Name: "a", Kind: NameColumn, Required: true},
			func(r *Rule) any { return &r.A }},
		{Column{Name: "b", Kind: NameColumn},
			func(r *Rule) any { return &r.B }},
	},
	check: checkRule,
	same:  identical[Rule],
}

var forecastsTable = definition[Forecast]{
	name: "forecasts",
	keys: 2,
	rows: func(p *Plant) *[]Forecast { return &p.Forecasts },
	columns: []field[Forecast]{
		{Column{Name: "scenario", Kind: NameColumn, Required: true, Headings: `szenario escenario cenário`},
			func(r *Forecast) any { return &r.Scenario }},
		{partColumn.required(), func(r *Forecast) any { return &r.Part }},
		{demandColumn.required(), func(r *Forecast) any { return &r.Demand }},
		{Column{Name: "weight", Kind: AmountColumn, Headings: `probability`},
			func(r *Forecast) any { return &r.Weight }},
	},
	same: identical[Forecast],
}

var siteTable = definition[Feature]{
	name: "site",
	keys: 6, // walls often have no name, or all the same one
	rows: func(p *Plant) *[]Feature { return &p.Site },
	columns: []field[Feature]{
		{Column{Name: "kind", Kind: ChoiceColumn, Required: true, Choices: []string{Floor, Wall, Aisle, Clear, Zone, Dock}},
			func(r *Feature) any { return &r.Kind }},
		{Column{Name: "name", Kind: NameColumn},
			func(r *Feature) any { return &r.Name }},
		{Column{Name: "x1", Kind: CoordinateColumn, Required: true},
			func(r *Feature) any { return &r.X1 }},
		{Column{Name: "y1", Kind: CoordinateColumn, Required: true},
			func(r *Feature) any { return &r.Y1 }},
		{Column{Name: "x2", Kind: CoordinateColumn, Required: true},
			func(r *Feature) any { return &r.X2 }},
		{Column{Name: "y2", Kind: CoordinateColumn, Required: true},
			func(r *Feature) any { return &r.Y2 }},
	},
	check: checkFeature,
	same:  identical[Feature],
}

var positionsTable = definition[Position]{
	name: "positions",
	keys: 2,
	rows: func(p *Plant) *[]Position { return &p.Positions },
	columns: []field[Position]{
		{machineColumn.required(), func(r *Position) any { return &r.Machine }},
		{Column{Name: "copy", Kind: CountColumn, Positive: true, Default: 1},
			func(r *Position) any { return &r.Copy }},
		{Column{Name: "x", Kind: CoordinateColumn, Required: true},
			func(r *Position) any { return &r.X }},
		{Column{Name: "y", Kind: CoordinateColumn, Required: true},
			func(r *Position) any { return &r.Y }},
		{Column{Name: "rotation", Kind: RotationColumn, Headings: `angle drehung`},
			func(r *Position) any { return &r.Rotation }},
		{cellColumn, func(r *Position) any { return &r.Cell }},
	},
	same: identical[Position],
}

// orderPair gives an unordered pair its one stored order.
func orderPair(a, b *string) *Flaw {
	if *a == *b {
		return &Flaw{Column: "b", Problem: *a + " is paired with itself", Remedy: "name two different ones"}
	}
	if *a > *b {
		*a, *b = *b, *a
	}
	return nil
}

func checkRule(r *Rule) *Flaw {
	var second string
	switch r.Kind {
	case Shared, Fixed:
		if r.B == "" {
			return nil
		}
		return &Flaw{
			Column:  "b",
			Problem: fmt.Sprintf("%s takes one machine, not also %q", r.Kind, r.B),
			Remedy:  fmt.Sprintf("give each %s machine a row of its own", r.Kind),
		}
	case Pin:
		second = "cell"
	case Inside:
		second = "zone"
	case Outside:
		second = "dock"
	default:
		second = "other machine"
	}
	if r.B == "" {
		return &Flaw{Column: "b", Problem: r.Kind + " needs a second name", Remedy: "name the " + second + " in column b"}
	}
	if r.Kind == Together || r.Kind == Apart {
		return orderPair(&r.A, &r.B)
	}
	return nil
}

// checkFeature takes any two opposite corners, and keeps the lower left and the upper right.
func checkFeature(r *Feature) *Flaw {
	r.X1, r.X2 = min(r.X1, r.X2), max(r.X1, r.X2)
	r.Y1, r.Y2 = min(r.Y1, r.Y2), max(r.Y1, r.Y2)
	if r.Name == "" && (r.Kind == Zone || r.Kind == Dock) {
		return &Flaw{Column: "name", Problem: "this " + r.Kind + " has no name", Remedy: "name it, so that rules and routings can refer to it"}
	}
	if r.X1 == r.X2 || r.Y1 == r.Y2 {
		return &Flaw{
			Column:  "x2",
			Problem: "this " + r.Kind + " has no area",
			Remedy:  "give two opposite corners of a rectangle; a wall needs its thickness",
		}
	}
	return nil
}
