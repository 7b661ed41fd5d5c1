"""Every sentence and cell of generated studies is read for what an economist could not quote."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Settings
from engine.analysis.run import analyse
from engine.answer.facts import speed_change
from engine.answer.interval import Estimate
from engine.data.table import Frequency
from engine.report.contents import as_dict, doubts, report_of
from engine.report.elements.blocks import ReportTable
from engine.report.elements.formats import shown_rows
from engine.report.elements.scales import y_range
from engine.report.elements.sections import Paragraph
from engine.report.headline import details, headline
from engine.report.topics.effect.figures import effect_figure
from engine.report.topics.effect.scale import EffectScale
from engine.simulation.cell import numbered_table
from engine.simulation.designs import DESIGNS, draw_design
from tests.samples import tied_pair

ABSURD = re.compile(r"\bnan\b|\binf\b|\de[-+−]\d|for ever|higher or lower|∞ \w+s\b|\bNone\b|[−-]0(\.0+)?(?![.\d])")
LONG_NAMES = tuple(f"Price of a kg of {each} at the market in the old town" for each in ("oil", "tea", "rye", "ham"))


def study(values, names=None, **options):
    table = numbered_table(values)
    table = replace(table, names=(names or table.names)[: values.shape[1]])
    return analyse(table, Settings(**{"draws": 19, "bands": False, "method": "calibrated"} | options))


def parts_of(results):
    report = report_of(results)
    opening = report.opening
    shown = (part for each in report.sections if not each.listing for part in report.parts(each))
    return [*opening.statement, *opening.details, opening.table, *shown]


@settings(max_examples=24, deadline=None, derandomize=True)
@given(
    st.sampled_from(sorted(DESIGNS)),
    st.integers(0, 99),
    st.sampled_from([(30, 1), (30, 20), (80, 7), (100, 70)]),
    st.sampled_from([1e-6, 1, 1e7, "logs", "wild logs"]),
    st.booleans(),
)
def test_no_sentence_or_cell_is_absurd(name, index, rows, scale, long_names):
    values = draw_design(replace(DESIGNS[name], rows=(rows[0], max(8, rows[1]))), name, 1, index)[0][: sum(rows)]
    logged = isinstance(scale, str)
    values = np.exp(values * (0.03 if scale == "logs" else 0.5)) if logged else values * scale
    results = study(values, LONG_NAMES if long_names else None, date=str(rows[0]), log=logged, units="bags of rice")
    said, effect = headline(results), results.effect
    assert len(said.split()) <= 60
    assert ("no clear" in said) == (not effect.shows)
    assert not re.search(r"(?<![\d,.])[1-9][\d,]{2,}%[^.]*below|−[1-9][\d,]{2,}%|\d\d,\d{3}%", said)
    if effect.mean.is_clear:
        assert ("above its" in said) == (effect.mean.estimate > 0)
    for part in parts_of(results):
        if isinstance(part, Paragraph):
            assert not ABSURD.search(re.sub(r"\d{4}-\d\d", "", part.text)), part.text
        elif isinstance(part, ReportTable):
            for row in shown_rows(part):
                assert not re.search(r"\bnan\b|\binf\b", " ".join(row)), row
                if part.title == "Before and after":
                    assert not ABSURD.search(" ".join(row[1:])), row
                    assert not row[0].startswith("Half-life") or all(
                        row[at] not in row[at + 1 : at + 3] for at in (1, 4) if row[at]
                    )


@pytest.mark.parametrize(
    ("scale", "effect", "size", "signed"),
    [
        (EffectScale(True), np.log([0.7, 0.63, 0.77]), "30% (23% to 37%) below", "−30% (−37% to −23%)"),
        (EffectScale(unit="points"), (6.52, 3.91, 8.64), "6.5 points (3.9 to 8.6) above", "+6.5 points (+3.9 to +8.6)"),
        (EffectScale(unit="t"), (5.1, 0.004, 9.9), "5.1 t (0.004 to 9.9) above", "+5.1 t (+0.004 to +9.9)"),
        (EffectScale(unit="t"), (1234, 1229, 1241), "1,230 t (1,220 to 1,250) above", "+1,230 t (+1,220 to +1,250)"),
        (
            EffectScale(unit="t"),
            (3.1e6, 1.2e6, 5e6),
            "3.1 million t (1.2 million to 5.0 million) above",
            "+3.1 million t (+1.2 million to +5.0 million)",
        ),
    ],
)
def test_an_effect_is_written_with_both_ends_and_one_precision(scale, effect, size, signed):
    assert (scale.size(Estimate(*effect)), scale.signed(Estimate(*effect))) == (size, signed)


@pytest.mark.parametrize(
    ("before", "after", "word"),
    [
        (0.65, (0.57, 0.5, 3), "slight"),
        (2, (9, 4, np.inf), "slower"),
        (9, (2, 1, np.inf), "unclear"),
        (9, (2, 1, 4), "faster"),
    ],
)
def test_a_speed_is_named_only_as_far_as_its_interval_allows(before, after, word):
    assert speed_change(Estimate(before, 0, np.inf), Estimate(*after)) == word


def test_the_json_has_the_effect_the_plain_spread_and_the_doubts():
    values = tied_pair(1, 160)
    values[100:, 0] += 5
    results = study(values, ("Greece", "Germany"), date="100", units="percentage points")
    found, spread = as_dict(results), values @ [1, -1]
    assert re.match(r"After observation 100, Greece averaged [45]\.\d percentage points \(", found["verdict"])
    assert found["answer"]["spread"] == pytest.approx({"before": spread[:100].mean(), "after": spread[100:].mean()})
    effect, path = found["effect"], {key: np.array(each) for key, each in found["effect"]["path"].items()}
    assert (effect["series"], effect["course"], len(effect["placebos"])) == ("Greece", "lasting", 6)
    assert (path["actual"] - path["without"]).mean() == pytest.approx(effect["mean"]["estimate"])
    assert ((path["low"] < path["without"]) & (path["without"] < path["high"])).all()
    assert len(found["doubts"]) == len(doubts(results))
    assert f"averaged {spread[:100].mean():.3g}".replace("-", "−") in details(results)[0]


def test_there_is_no_spread_of_three_series_or_of_a_log_and_a_level():
    values = np.column_stack([tied_pair(2, 90), tied_pair(3, 90)[:, 0]]) + 50
    assert as_dict(study(values, date="60"))["answer"]["spread"] is None
    assert as_dict(study(values[:, :2], ("a", "b"), date="60", log=["a"]))["answer"]["spread"] is None


def test_unrelated_series_get_a_number_that_is_called_weakly_guided_and_a_readable_picture():
    values = np.exp(np.column_stack([tied_pair(4, 900)[:, 0], tied_pair(5, 900)[:, 0]]) / 25)
    results = study(values, date="200", log=True)
    assert "(a weak guide)" in headline(results)
    assert doubts(results)[0].kind == "little explained"
    for panel in effect_figure(results).panels:
        lines = np.concatenate([line.y for line in panel.lines])
        assert np.ptp(y_range(panel)) < 3 * (np.nanmax(lines) - np.nanmin(lines))


def test_an_effect_at_an_estimated_date_says_that_it_ignores_the_search():
    values = tied_pair(6, 160)
    values[100:, 0] += 5
    assert doubts(study(values, date="100", date_estimated=True))[0].kind == "estimated date"


def test_a_spread_that_became_calm_is_said_to_have():
    values = tied_pair(7, 200)
    values[100:, 0] = values[100:, 1] + (values[100:, 0] - values[100:, 1]) / 10
    ratio = re.search(r"The spread's moves became ([\d.]+) times smaller", details(study(values, date="100"))[0])
    assert float(ratio[1]) == pytest.approx(10, rel=0.25)


def test_the_wordiest_study_keeps_to_sixty_words():
    values = np.column_stack([tied_pair(seed, 300)[:, 0] for seed in (1, 2, 3)])
    values[200:206, 0] += 40
    days = np.datetime64("2001-01-01") + np.arange(300)
    table = replace(numbered_table(values), names=LONG_NAMES[:3], dates=days, frequency=Frequency.DAILY)
    chosen = {"date": str(days[199]), "until": str(days[290]), "units": "bags of rice for each day " * 3}
    said = headline(analyse(table, Settings(draws=19, bands=False, date_estimated=True, **chosen)))
    assert "a date estimated" in said
    assert len(said.split()) <= 60


def test_a_brief_spell_does_not_lend_its_peak_to_the_whole_difference():
    values = np.random.default_rng(3).standard_normal((400, 2)).cumsum(axis=0)
    values[150:152, 0] -= 12
    values[200:, 0] += np.linspace(0, 25, 200)  # further than the dip, but inside the band by then
    results = study(values, date="150")
    assert not results.effect.mean.is_clear
    assert np.abs(results.effect.path.estimate).max() > abs(results.effect.peak)
    assert "That spell peaked at" in headline(results)
