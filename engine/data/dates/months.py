"""Month names and their abbreviations in the main European languages, in lower case and without accents."""

import unicodedata

# Where two languages shorten different months alike, the earlier line wins.
_NAMES = """
january february march april may june july august september october november december
januar februar märz april mai juni juli august september oktober november dezember
janvier février mars avril mai juin juillet août septembre octobre novembre décembre
enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
januari februari maart april mei juni juli augustus september oktober november december
januari februari marts april maj juni juli augusti september oktober november desember
styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień
stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia
leden únor březen duben květen červen červenec srpen září říjen listopad prosinec
ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie
január február március április május június július augusztus szeptember október november december
tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu marraskuu joulukuu
ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık
январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
января февраля марта апреля мая июня июля августа сентября октября ноября декабря
ιανουάριος φεβρουάριος μάρτιος απρίλιος μάιος ιούνιος ιούλιος αύγουστος σεπτέμβριος οκτώβριος νοέμβριος δεκέμβριος
"""
_CONTRACTIONS = {"mrz": 3, "mrt": 3, "maerz": 3, "janner": 1, "setiembre": 9}
_JUNE_OR_JULY = ("jui", "ιου")


def plain(text: str) -> str:
    """Lower case, without accents, with full-width and other compatibility forms made ordinary."""
    if text.isascii():
        return text.lower()
    return "".join(char for char in unicodedata.normalize("NFKD", text).lower() if not unicodedata.combining(char))


def _by_abbreviation() -> dict[str, int]:
    months = dict(_CONTRACTIONS)
    for language in plain(_NAMES).strip().splitlines():
        for number, name in enumerate(language.split(), start=1):
            for length in range(3, len(name) + 1):
                months.setdefault(name[:length], number)
    return {name: number for name, number in months.items() if name not in _JUNE_OR_JULY}


MONTHS = _by_abbreviation()
