"""What a heading says about its column."""

import re

from engine.data.dates.months import plain


class Vocabulary:
    """Headings that consist of one of some phrases (`matches`) or contain one (`occurs_in`)."""

    def __init__(self, phrases: str) -> None:
        self._pattern = re.compile(rf"\b(?:{'|'.join(plain(phrases).split())})\b".replace("_", " "))

    def matches(self, heading: str) -> bool:
        whole = _words(heading)
        return any(self._pattern.fullmatch(text) for text in (whole, _words(re.split(r"[:(\[]", heading)[0])))

    def occurs_in(self, heading: str) -> bool:
        return bool(self._pattern.search(_words(heading)))


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", plain(heading[:200])))


_YEAR = "year years yr yyyy jahr année an año ano anno jaar år rok год"
_MONTH = "month mon mo mm m monat mois mes mese maand måned månad miesiąc месяц"
_QUARTER = "quarter qtr q quartal trimestre trim kwartaal kvartal kwartał квартал"
_WEEK = "week wk woche kw semaine semana settimana"
_DAY = "day dd d tag jour día giorno dag"
_PERIOD = "period periods per periode periodo perioden zeitraum okres период"

YEAR, MONTH, QUARTER, WEEK, DAY, PERIOD = map(Vocabulary, (_YEAR, _MONTH, _QUARTER, _WEEK, _DAY, _PERIOD))
DATE = Vocabulary(
    f"{_YEAR} {_PERIOD} date dates datetime timestamp time time_period observation_date obs_date ref_date obs caldt "
    "datadate daten dateid dateid01 yearmonth yearmon yyyymm yyyymmdd ym yq qdate mdate month quarter week day "
    "datum zeit data fecha dato temps tid monat mois mes mese quartal trimestre дата 日付 日期"
)
COUNTER = Vocabulary("obs observation index id n no nr t time period date row rownames unnamed_0 x")
NAME = Vocabulary("name names country_name series_name series variable cdid series_id mnemonic ticker")
DETAIL = Vocabulary(
    "decimals unit units preunit source sources note notes frequency currency multiplier scale updated last_updated "
    "downloaded exported generated created retrieved release_date seasonal_adjustment einheit quelle unité"
)
KEY = Vocabulary(
    "key series series_id series_name series_code variable indicator ticker symbol country country_name country_code "
    "geo location ref_area entity iso iso3 code id permno gvkey unit measure subject name"
)
CODE = Vocabulary("code id")
VALUE = Vocabulary("value obs_value observation_value wert valeur valor valore")
OBSERVED_VALUE = Vocabulary("obs_value observation_value")
TITLE = Vocabulary("title series_name series_key series_id series key ticker symbol")
FLAG = Vocabulary("flag flags status footnote footnotes comment comments note notes")
ANNUAL = Vocabulary("annual year total average avg jahr")
SUMMARY = Vocabulary("total totals sum mean average summe")
