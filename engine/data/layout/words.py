"""What a heading says about its column."""

import re

from engine.data.dates.cldr import UNIT_NAMES
from engine.data.dates.months import LETTER, plain


class Vocabulary:
    """Headings that consist of one of some phrases (`matches`) or contain one (`occurs_in`)."""

    def __init__(self, phrases: str) -> None:
        self._pattern = re.compile(rf"(?<!\S)(?:{'|'.join(plain(phrases).split())})(?!\S)".replace("_", " "))

    def matches(self, heading: str) -> bool:
        whole = _words(heading)
        return any(self._pattern.fullmatch(text) for text in (whole, _words(re.split(r"[:(\[]", heading)[0])))

    def occurs_in(self, heading: str) -> bool:
        return bool(self._pattern.search(_words(heading)))


def _words(heading: str) -> str:
    return " ".join(re.findall(rf"(?:{LETTER}|[0-9])+", plain(heading[:200])))


def _translated(unit: str) -> str:
    """Short Latin words are left out: they are as likely the names of series."""
    names = (word for word in plain(UNIT_NAMES[unit]).split() if word != "suku")  # suku bunga is an interest rate
    return " ".join(word for word in names if len(word) > 3 or not word.isascii())


_YEAR = (
    f"year years yr yyyy jahr année an año ano anno jaar år rok yıl 年度 年份 年次 西暦 暦年 연도 {_translated('year')}"
)
_MONTHS = f"月 月份 월 {_translated('month')}"
_QUARTERS = f"季度 triwulan {_translated('quarter')}"
_MONTH = f"mon mo mm m mes ay {_MONTHS}"
_QUARTER = f"qtr q trim {_QUARTERS}"
_WEEK = f"wk kw {_translated('week')}"
_DAY = f"day dd d tag día dag {_translated('day')}"
_PERIOD = "period periods per periode periodo perioden zeitraum okres период dönem období 期間 期间 時期 기간 시점"

YEAR, MONTH, QUARTER, WEEK, DAY, PERIOD = map(Vocabulary, (_YEAR, _MONTH, _QUARTER, _WEEK, _DAY, _PERIOD))
DATE = Vocabulary(
    f"{_YEAR} {_PERIOD} {_MONTHS} {_QUARTERS} date dates datetime timestamp time time_period observation_date obs_date "
    "ref_date obs caldt datadate daten dateid dateid01 yearmonth yearmon yyyymm yyyymmdd ym yq qdate mdate week day "
    "datum zeit data fecha dato temps tid mes дата tarih tanggal ngày päivämäärä ημερομηνία تاريخ التاريخ תאריך วันที่ "
    "日付 日期 年月 年月日 基準日 时间 時間 時点 날짜 일자"
)
HOUR = Vocabulary("hour hours hr he hour_ending stunde heure hora ora uur godzina час saat 時 時刻 시")
STAMP = Vocabulary("unix epoch timestamp time_stamp unixtime")
_SERIAL = "obs observation no nr row row_number rownames rowid unnamed_0 s_no sr_no sl_no lp 序号 序號 番号 번호 순번"
SERIAL = Vocabulary(f"{_SERIAL} id")
COUNTER = Vocabulary(f"{_SERIAL} index id n t time period date x")
STEP = Vocabulary("obs observation t time period per")  # under these, small numbers need not be dates
NAME = Vocabulary("name names country_name series_name series variable cdid series_id mnemonic ticker")
DETAIL = Vocabulary(
    "decimals unit units preunit source sources note notes frequency currency multiplier scale updated last_updated "
    "downloaded exported generated created retrieved release_date seasonal_adjustment einheit quelle unité"
)
DOWNLOAD = Vocabulary(
    "extracted downloaded exported generated created retrieved updated accessed printed as_of stand abgerufen "
    "erstellt extrait extraites téléchargé consultado actualizado generado estratti"
)
_UNIT = (
    "unit units unit_of_measure unit_measure uom um_name cur_name currency einheit unité unidad unidade währung moneda"
)
UNIT = Vocabulary(_UNIT)
SOURCE = Vocabulary("source sources document citation url")
KEY = Vocabulary(
    f"{_UNIT} key series series_id series_name series_code variable indicator ticker symbol "
    "country country_name country_code geo location ref_area entity iso iso3 code id permno gvkey measure subject name"
)
CODE = Vocabulary("code id")
CODES = Vocabulary(
    "code codes id series_id series_code series_key cdid mnemonic sourcekey ticker symbol country_code indicator_code "
    "unique_identifier código codice kod код"
)
DESCRIPTION = Vocabulary(
    "title series_title description series_description series_name name label titel bezeichnung titre libellé "
    "título descripción descrição titolo descrizione omschrijving nazwa название 名称 系列名称"
)
VALUE = Vocabulary("value obs_value observation_value wert valeur valor valore")
OBSERVED_VALUE = Vocabulary("obs_value observation_value")
TITLE = Vocabulary("title series_name series_key series_id series key ticker symbol")
FLAG = Vocabulary(
    "flag flags status footnote footnotes comment comments note notes remark remarks nota notas observaciones "
    "observações remarque remarques fußnote fußnoten anmerkung anmerkungen bemerkung opmerking uwagi примечание "
    "catatan 注 注記 備考 备注 비고 주석"
)
ANNUAL = Vocabulary("annual year total average avg jahr")
SUMMARY = Vocabulary("total totals sum mean average summe")
