package value

import (
	"regexp"
	"slices"
	"strings"
)

// Dimension is what a unit measures.
type Dimension int

// The dimensions. Any asks [ParseUnit] for whichever a text has.
const (
	Any Dimension = iota
	Time
	Length
	Money
	Pieces
	Mass
	Angle
	Share
)

// Unit is a unit as people write it, such as mm, k€, min/100 pcs or pcs/h.
type Unit struct {
	Dimension Dimension
	// Size is one of the unit in minutes, metres, pieces or the currency. Masses are not converted.
	Size float64
	// Rate turns a time about: the number counts the pieces made in Size minutes.
	Rate bool
	// PerOrder says that a time is for the whole order, and not for each piece.
	PerOrder bool
	// Days says that a time is in days, whose working length differs from shop to shop.
	Days bool
	// Partial says that only what follows "per" was written, as in "time per 100 pieces".
	Partial  bool
	Currency string
	// Period is the week, month and so on that an amount is for.
	Period string
}

// The lengths of time, in minutes.
const (
	Second = 1.0 / 60
	Hour   = 60.0
	Day    = 24 * Hour
)

// The lengths, in metres.
const (
	Inch = 0.0254
	Foot = 0.3048
)

// spelling is the ways to write one unit.
type spelling struct {
	unit  Unit
	words string
}

// spellings are tried in order, so that m is a length unless a time is asked for.
var spellings = []spelling{
	{Unit{Dimension: Length, Size: 1}, `m metre metres meter meters metro metros metri mtr м`},
	{Unit{Dimension: Length, Size: 0.1}, `dm`},
	{Unit{Dimension: Length, Size: 0.01}, `cm centimetres centimeters zentimeter см`},
	{Unit{Dimension: Length, Size: 0.001}, `mm millimetre millimetres millimeter millimeters мм`},
	{Unit{Dimension: Length, Size: Foot}, `ft foot feet fuss ' ′ ’`},
	{Unit{Dimension: Length, Size: Inch}, `in inch inches zoll " ″ ” ''`},
	{Unit{Dimension: Length, Size: 3 * Foot}, `yd yds yard yards`},
	{Unit{Dimension: Time, Size: 1}, `min mins minute minutes minuten minuto minutos minuti minuter minut mn mp m ' ′ мин 分 分钟`},
	{Unit{Dimension: Time, Size: Hour}, `h hr hrs hour hours hur std stunde stunden heure heures hora horas ora ore uur uren
		tim timmar godz hod saat hp ч час 小时 時間`},
	{Unit{Dimension: Time, Size: Second}, `s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos secondi " ″ сек 秒`},
	{Unit{Dimension: Time, Size: Day, Days: true}, `d day days tag tage jour jours dia dias giorno giorni dag dagen`},
	{Unit{Dimension: Time, Size: Hour, Rate: true}, `ph pph uph`},
	{Unit{Dimension: Time, Size: 1, Rate: true}, `pm`},
	{Unit{Dimension: Pieces, Size: 1}, `pc pcs pce piece pieces unit units ea each part parts st stk stck stuck stueck stuks
		pz pezzi pezzo pza pzas pieza piezas ud uds un unidades unites szt ks adet trips loads шт 件 個`},
	{Unit{Dimension: Mass, Size: 1}, `kg kgs lb lbs t ton tons tonne tonnes`},
	{Unit{Dimension: Angle, Size: 1}, `° deg degree degrees grad`},
	{Unit{Dimension: Share, Size: 0.01}, `% percent pct prozent`},
	{Unit{Dimension: Money, Size: 1, Currency: "EUR"}, `€ eur euro euros`},
	{Unit{Dimension: Money, Size: 1, Currency: "USD"}, `$ usd us$ dollar dollars`},
	{Unit{Dimension: Money, Size: 1, Currency: "GBP"}, `£ gbp`},
	{Unit{Dimension: Money, Size: 1, Currency: "CHF"}, `chf sfr fr`},
	{Unit{Dimension: Money, Size: 1, Currency: "INR"}, `₹ inr rs`},
	{Unit{Dimension: Money, Size: 1, Currency: "PLN"}, `zł pln`},
	{Unit{Dimension: Money, Size: 1, Currency: "CZK"}, `kc czk`},
	{Unit{Dimension: Money, Size: 1, Currency: "BRL"}, `r$ brl`},
	{Unit{Dimension: Money, Size: 1, Currency: "TRY"}, `₺ tl`},
}

// otherCurrencies are known by one code or sign each.
const otherCurrencies = `¥ jpy cny rmb 元 円 kr sek nok dkk cad aud nzd mxn huf ron krw ₩ rub ₽ zar sgd hkd thb`

var unitsByWord = func() map[string][]Unit {
	units := map[string][]Unit{}
	for _, s := range spellings {
		for word := range strings.FieldsSeq(s.words) {
			units[unitKey(word)] = append(units[unitKey(word)], s.unit)
		}
	}
	for word := range strings.FieldsSeq(otherCurrencies) {
		units[word] = append(units[word], Unit{Dimension: Money, Size: 1, Currency: strings.ToUpper(word)})
	}
	return units
}()

// unitKey drops the case, accents and full stops of a word, and keeps a sign as it is.
func unitKey(word string) string {
	key := Key(word)
	if key == "" || strings.ContainsAny(word, "$€£%\"'") {
		return strings.ToLower(word)
	}
	return key
}

var (
	orderWords = strings.Fields(`lot batch order job setup run los auftrag lote lotto`)

	periodWords = map[string][]string{
		"year":    strings.Fields(`year yr y a annum jahr an annee ano anno jaar ar rok`),
		"quarter": strings.Fields(`quarter qtr quartal trimestre`),
		"month":   strings.Fields(`month mo mth monat mois mes mese maand`),
		"week":    strings.Fields(`week wk woche semaine semana settimana`),
		"day":     strings.Fields(`day d tag jour dia giorno dag`),
		"shift":   strings.Fields(`shift schicht`),
		"period":  strings.Fields(`period periode`),
	}

	// scales multiply money or pieces. They stand before a currency, or alone.
	scales = map[string]float64{
		"k": 1e3, "t": 1e3, "tsd": 1e3, "000": 1e3, "000s": 1e3, "1000": 1e3, "1000s": 1e3, "thousand": 1e3, "thousands": 1e3,
		"tausend": 1e3, "m": 1e6, "mio": 1e6, "million": 1e6, "millions": 1e6,
	}

	perWord     = regexp.MustCompile(`(?i)\s*/\s*|(?:^|\s+)(?:per|pro|je|par|por)(?:\s+|$)`)
	leadingIn   = regexp.MustCompile(`(?i)^(?:in|en|em)\s+`)
	countOfUnit = regexp.MustCompile(`^(\d+(?:\.\d+)?)\s*(.*)$`)
)

// ParseUnit reads a unit of the wanted dimension.
func ParseUnit(text string, wanted Dimension) (Unit, bool) {
	const longest = 30
	if len(text) > longest {
		return Unit{}, false
	}
	text = strings.Trim(text, " ()[]")
	if !strings.ContainsAny(text, " /") {
		return simpleUnit(text, wanted)
	}
	text = leadingIn.ReplaceAllString(text, "")
	sides := perWord.Split(text, -1)
	switch len(sides) {
	case 1:
		return simpleUnit(text, wanted)
	case 2:
		unit, ok := ratioUnit(sides[0], sides[1], wanted)
		return unit, ok && (wanted == Any || unit.Dimension == wanted)
	default:
		return Unit{}, false
	}
}

// IsUnit reports whether the text is a unit of any dimension.
func IsUnit(text string) bool {
	_, ok := ParseUnit(text, Any)
	return ok
}

// IsCurrency reports whether the text is the sign or the code of a currency.
func IsCurrency(text string) bool {
	unit, ok := ParseUnit(text, Money)
	return ok && unit.Currency != ""
}

func lookUp(word string, wanted Dimension) (Unit, bool) {
	for _, unit := range unitsByWord[unitKey(strings.TrimSpace(word))] {
		if wanted == Any || unit.Dimension == wanted {
			return unit, true
		}
	}
	return Unit{}, false
}

func simpleUnit(text string, wanted Dimension) (Unit, bool) {
	if unit, ok := lookUp(text, wanted); ok {
		return unit, true
	}
	if wanted == Any || wanted == Money || wanted == Pieces {
		return scaledUnit(strings.ToLower(strings.ReplaceAll(text, "'", "")), wanted)
	}
	return Unit{}, false
}

// scaledUnit reads the likes of k€, TEUR, $000 and thousands.
func scaledUnit(text string, wanted Dimension) (Unit, bool) {
	for word, scale := range scales {
		single := len(word) == 1
		if text == word && (word == "k" || !single || wanted == Money && word == "m") && (wanted != Any || !IsWhole(word)) {
			return Unit{Dimension: max(wanted, Money), Size: scale}, true
		}
		for _, rest := range []string{strings.TrimPrefix(text, word), strings.TrimSuffix(text, word)} {
			if rest == text {
				continue
			}
			unit, ok := lookUp(rest, wanted)
			if ok && (unit.Dimension == Money || unit.Dimension == Pieces && !single) {
				unit.Size = scale
				return unit, true
			}
		}
	}
	return Unit{}, false
}

// ratioUnit reads the likes of min/pc, h/100, pcs/h, €/h and h/week.
func ratioUnit(above, below string, wanted Dimension) (Unit, bool) {
	unit, ok := simpleUnit(above, wanted)
	if !ok {
		unit, ok = simpleUnit(above, Any)
	}
	if above == "" {
		unit, ok = Unit{Dimension: wanted, Size: 1, Partial: true}, true
		if wanted == Any {
			unit.Dimension = Pieces
		}
	}
	if !ok {
		return Unit{}, false
	}
	for period, words := range periodWords {
		if slices.Contains(words, Key(below)) {
			unit.Period = period
			return unit, true
		}
	}
	if slices.Contains(orderWords, Key(below)) {
		unit.PerOrder = true
		return unit, true
	}
	if span, isTime := lookUp(below, Time); isTime {
		switch unit.Dimension {
		case Pieces:
			return Unit{Dimension: Time, Size: span.Size, Rate: true}, true
		case Money:
			unit.Size *= Hour / span.Size
			return unit, true
		default:
			return Unit{}, false
		}
	}
	return perPieces(unit, below)
}

// perPieces divides a time or a price by the pieces that it is for, as in h/pc, min/100 and €/50 pcs.
func perPieces(unit Unit, below string) (Unit, bool) {
	count, word := "1", below
	if match := countOfUnit.FindStringSubmatch(below); match != nil {
		count, word = match[1], match[2]
	}
	pieces := ParseNumber(count).Comma // 1.000 pieces are a thousand
	_, namesPieces := lookUp(word, Pieces)
	isRound := word == "" && pieces > 1 && strings.Trim(count, "0.") == "1" // and not the end of a date
	if !namesPieces && !isRound || !(pieces > 0) {
		return Unit{}, false
	}
	if unit.Dimension == Time || unit.Dimension == Money {
		unit.Size /= pieces
	}
	return unit, true
}

// ParseScaledUnit also takes a number before the unit, as in 8h for a working day.
func ParseScaledUnit(text string, wanted Dimension) (Unit, bool) {
	if unit, ok := ParseUnit(text, wanted); ok {
		return unit, true
	}
	match := countOfUnit.FindStringSubmatch(text)
	if match == nil {
		return Unit{}, false
	}
	unit, ok := ParseUnit(match[2], wanted)
	unit.Size *= ParseNumber(match[1]).Point
	return unit, ok && unit.Size > 0
}

// Convert gives a number of this unit in minutes, metres, pieces or the currency.
func (u Unit) Convert(number float64) float64 {
	if u.Rate && number != 0 {
		return u.Size / number
	}
	return number * u.Size
}
