//! The words of headers and titles in English, Dutch, German, French, Spanish, Portuguese and
//! Italian: in lower case, without accents. One that ends in `*` also matches inside a compound.

use crate::input::data::quantity::{Quantity, Statistic};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Meaning {
    Discharge,
    /// A value of no named quantity.
    Value,
    Lower,
    Upper,
    /// Something else than discharge.
    Measured(Quantity),
    Year,
    Month,
    Day,
    Date,
    /// A time of day, or a date under that name.
    Time,
    Station,
    River,
    /// It says on each row which quantity the value is.
    Parameter,
    Unit,
    /// A code, a rank, a logarithm, a coordinate and so on.
    Other,
    #[default]
    Unknown,
}

/// The first entry with a word of the header decides.
pub const MEANINGS: [(Meaning, &str); 20] = [
    (Meaning::Unit, "unit units eenheid einheit parametereinheit unite unidad unidade unita"),
    (
        Meaning::Station,
        "station* site gauge gage pegel locatie location estacion estacao stazione posto \
         meetpunt* messstelle* id",
    ),
    (
        Meaning::Other,
        "code* codigo codice cd qcode flag* sym symbol* qual* kwaliteit* calidad status statut estado stato \
         methode method continuite rank rang \
         ranking rango decyear log ln logq lnq logarithm sqrt return recurrence exceedance \
         wiederkehr* herhalingstijd retour retorno ritorno modified updated consistencia",
    ),
    (Meaning::Date, "date dates datum* datetime timestamp fecha dt tijdstip zeitpunkt zeitstempel"),
    (Meaning::Measured(Quantity::Level), LEVEL),
    (
        Meaning::Measured(Quantity::Level),
        "level height ht gh depth elevation peil hauteur niveau nivel altura cote h w \
         hmax wl wse vannstand",
    ),
    (Meaning::Measured(Quantity::Rainfall), RAINFALL),
    (Meaning::Measured(Quantity::Temperature), TEMPERATURE),
    (Meaning::Measured(Quantity::Volume), "volume volumen"),
    (
        Meaning::Measured(Quantity::Other),
        "velocity evapo* verdunstung conductivity turbidity sediment wind damage*",
    ),
    (Meaning::Other, "area probability aep index count percent ratio anomaly residual"),
    (Meaning::Year, "abflussjahr afvoerjaar"),
    (Meaning::Discharge, DISCHARGE),
    (Meaning::Other, "lat latitude lon long longitude nr minute"),
    (
        Meaning::Year,
        "year years yr yyyy wy wyear wateryear hydroyear jaar waterjaar jahr wasserjahr annee an \
         ano anio anno",
    ),
    (Meaning::Month, "month mnth maand monat mois mes mese"),
    (Meaning::Day, "day dd doy dag tag jour dia giorno"),
    (Meaning::Time, "time tijd zeit uhrzeit heure hora ora hour hr uur stunde hh hhmm tm"),
    (
        Meaning::Parameter,
        "parameter parametre parametro variable variabele variabile variavel quantity grootheid \
         grandeur messgrosse exportzeitreihe",
    ),
    (Meaning::Value, "value* waarde* meting wert messwert valeur valor valore"),
];

pub const DISCHARGE: &str = "discharge* flow flows streamflow* peakflow inflow outflow runoff \
    afvoer* debiet* abfluss* durchfluss* debit debits caudal* gasto vazao vazoes portata portate \
    q qmax qmin qmean qpeak qobs qsim qix qj qmj hq mq nq amax";

/// Only words that can mean nothing else, since a title is searched for them too.
pub const LEVEL: &str = "stage stages levels waterlevel waterstand* waterhoogte* wasserstand* \
    hauteurs niveaux niveles cota cotas livello livelli idrometric*";
pub const RAINFALL: &str = "rain rainfall precip* prcp neerslag* niederschlag* pluie pluies \
    lluvia chuva chuvas pioggia pmax";
pub const TEMPERATURE: &str = "temp temperat* tmax tmin tmean";

pub const STATISTICS: [(Statistic, &str); 3] = [
    (
        Statistic::Peak,
        "max maxim* massim* peak peaks peakflow piek* hochst* hoogste scheitel* spitze* pointe \
         pico instantaneous colmo highest largest flood floods hochwasser crue crecida cheia piena qmax qpeak \
         qix hq amax",
    ),
    (Statistic::Least, "min minim* lowest low niedrig* laagste etiage qmin nq baseflow"),
    (
        Statistic::Mean,
        "mean means average avg median mittel* gemiddeld* moyen moyens moyenne moyennes medio \
         media medios medias medie qmean mq",
    ),
];

pub const LOWER: &str = "lower ondergrens untergrenze inferieure inferior inferiore";
pub const UPPER: &str = "upper bovengrens obergrenze superieure superior superiore";
/// What else the name of a range's bound may hold, besides the words for a discharge.
pub const BOUND: &str = "bound limit estimate value peak borne limite range interval";

/// Abbreviations that mean a part of the date only as the whole header.
pub const SHORT: [(Meaning, &str); 3] =
    [(Meaning::Year, "yy aaaa jjjj"), (Meaning::Month, "mm mo mon"), (Meaning::Day, "da dy jj tt")];
/// They name the minutes of a time whose hours have a column of their own.
pub const MINUTE: &str = "mi min mins minut* minuut*";
/// They do so only right after the hours, since they can be a month or a unit.
pub const SHORT_MINUTE: &str = "m mm mn";
/// They name the hours of a time only right before its minutes.
pub const SHORT_HOUR: &str = "h hrs hour hours ss std tim timme uren heures horas ore";
/// What else the name of those hours or minutes may hold.
pub const OF_A_CLOCK: &str =
    "utc gmt local lst obs observation time of the day hour past start end";

/// They name the station only if they are the whole header.
pub const RIVER: &str = "river stream catchment basin rivier fluss gewasser riviere rio fiume \
    name naam nom nombre nome";
/// What a column says of a single flood, so that its labels are no stations.
pub const OF_A_FLOOD: &str = "flag* sym symbol* qual* kwaliteit* calidad status* statut estado stato \
    cd approv* valid* checked verified provisional source bron quelle fuente rating \
    consistencia continuite decade unit* qc grade method methode type typ tipo kind soort cause causa oorzaak ursache mechanism* origin \
    season seizoen saison duration duur dauer duree remark* note notes comment* opmerking* bemerkung* \
    observer";
pub const WATER_YEAR: &str = "wy wyear water wateryear hydro* hidro* idrologic* waterjaar \
    wasserjahr abflussjahr afvoerjaar";
pub const MODELLED: &str = "sim qsim simul* model* modell* forecast* predict* fitted verwacht*";
pub const DAILY: &str = "daily day tages* dag* journal* diari* giornalier*";

/// They add nothing to a header's meaning, and do not make it a place's name.
pub const FILLERS: &str = "annual annuel annuelle anual annua annuo annuale yearly jahres* jaar* \
    daily monthly instantaneous inst instant observed obs measured of the de du del der van no \
    number name nummer numero calendar type en in";

/// What labels a figure that is computed from the rows above it.
pub const SUMMARIES: &str = "mean average avg median sum total count n max maximum min minimum \
    sd std stdev dev deviation standard variance skew skewness kurtosis cv cs statistics summary \
    gemiddeld* mittel* standaard* standardabweichung summe anzahl aantal moyenne mediane ecart \
    type somme media mediana desvio desviacion deviazione padrao suma soma somma of log logs";
