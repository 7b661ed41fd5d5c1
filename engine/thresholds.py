"""The constants that decide a finding, its kind or its wording.

"Tuned" means chosen on the simulated designs of docs/validation.md, whose figures therefore flatter
it a little. A "convention" was not fitted to anything.
"""

import math

# Divisors of the significance level.
SECOND_LOOK = 2  # without a relation, a change and a departure are two more looks at unrelated series: Bonferroni
TRACE_TEST_ALONE = 2  # Doornik's p-value assumes that the series drift. Tuned to keep the size if they do not
CALMER_SIDE = 0.5  # a side whose gap has so small a share of the other's standard deviation is related. Convention
SIDE_IS_RELATED = 5  # to rule out an onset or a breakdown. Tuned

STATIONARY_SERIES_LEVEL = 0.05 / 3  # Bonferroni, for the largest of three ratios
SLOWEST_SPEED_LEVEL = 0.05  # draws adjust as slowly as this level does not reject. Convention

# In standard deviations of the standardised likelihood ratios. All tuned.
KNOWN_WEIGHTS_HEAD_START = 0.6  # DF-GLS is the most powerful test of a known relation; the others see one side
WEIGHTS_HEAD_START = 0.3  # new weights show only as the common trends wander off, so they are the hardest to see
# A step in the level, one in the whole relation, two steps, five, and a drift. The others must not dilute the first.
SEARCH_HANDICAPS = (0.0, 0.5, 0.7, 0.9, 0.7)
SHIFT_HANDICAP = 0.8

# On the scale of Schwarz's criterion.
CLEAR_KIND = 0.5  # the lead that it takes to name a kind. Tuned
CLEAR_PACE = 2.0  # and a pace: "positive evidence", by convention
SPEED_BONUS = 2 * math.log(3)  # equal prior odds: level and weights each have some three models, the speed one
LATER_STEP_PARAMETERS = 1.0  # the date of a step that came later counts as one. Convention
CLEAR_FURTHER_STEP = 10.0  # "very strong evidence", by convention, which also pays for the search of its date
CLEAR_CHANGE_ELSEWHERE = 16.0  # against no change: beyond what a search of unchanged data gives. Tuned
RIVAL_SHAPE = 8.0  # a shape this close to the best adds its dates to the interval. Tuned
CLEAR_LEAD_ELSEWHERE = 10.6  # over the given date, which then lies outside the 99% interval (Hansen, 2000)

# New weights or a new speed show only once the gap has wandered off, so their dates take this multiple of Hansen's
# critical value. Tuned.
SLOW_TO_SHOW = 2.0

# Half-widths by which the mean gap must have moved before a new level and a new speed count as a change of level. Both
# tuned. A search has no draws for its interval, which leaves out β's error and is not the same ruler.
CLEAR_SHIFT_AT_GIVEN_DATE, CLEAR_SHIFT_AT_FOUND_DATE = 2.0, 1.5

# A shift that arrives at once in one series.
SHIFT_TAILS = (8.0, 4.0, 2.5)  # degrees of freedom, the usual first. Chosen on half the real pairs
SHIFT_KEPT = 0.5  # the share of it that must remain at every horizon. Convention
SHIFT_SETTLES_DATE, SHIFT_OVERRULES_DATE = 0.02, 0.001  # its p-values. Conventions
SHARP_SHIFT = 3.0  # usual moves in its first row, which a step inside the relation seldom gives. Convention
PLAIN_SHIFT = 5.0  # usual moves, to overrule a given date. With 3, one slow step in twenty was redated by a few rows
# What later rows count for in a row's usual move, since an event stirs them. With 1, the end of the Swiss franc's floor
# is barely significant; with 0, fewer shifts are found in the real pairs.
SHIFT_AFTERMATH = 1 / 3

# Candidates for a date. The first two are the centre and the spread of the largest statistic in a window, from the
# median and the 95th percentile in half the real pairs of docs/validation.md. The rest are conventions.
USUAL_DEPARTURE, USUAL_UNREST = (1.07, 0.49), (0.81, 0.29)
FAR_RATIO = 2.0  # by which the gap's range or its moves must change to be listed
STRIKING_SCORE = 1.645  # reached in one ordinary window of twenty
NO_SIGN = 0.9  # a date with a larger p-value is listed only if there is no other
SAME_EVENT = 0.05  # of the sample

# The course of an effect. Conventions.
FEWEST_ROWS_FOR_A_COURSE = 6  # and at least the square root of the baseline's
FINAL_SHARE = 0.2  # of the later rows, which show where it ended
CLOSED_SHARE = 1 / 3  # of its mean while it was clearly away
CLOSED_SHARE_OF_MEAN = 0.5  # and of its mean over all the rows, if that is clear of 0
PEAK_RATIO = 3.0  # over its mean, for the peak of a lasting effect to be named
NARROWED_SHARE = 2 / 3  # of its highest third, in its last third
GROWTH_RATIO = 1.5  # of its last third to its middle one; a straight line from 0 gives 5/3

# The effect's warnings. Conventions.
LITTLE_EXPLAINED = 0.1  # of the variance of one-step errors
PLACEBO_MISSES = 0.5  # the share of pretended dates that show an effect
REACTION_T, REACTION_SHARE = 3.0, 0.5  # a comparison series closes gaps, by that t ratio and that share of the closing

# When a finding is tried with other choices. Conventions.
NEARBY_ROWS = 2  # on each side of the date
CLEAR_FLIP = 2  # times the level: a change counts as lost at a nearby date only with so large a p-value
COSTLY_LAGS = 0.05  # two lag orders differ by so many coefficients for each row of the shorter side

# What a sentence mentions. Conventions.
WEAKLY_SHOWN = 0.2  # a relation with a larger p-value is "not shown"
NOTABLE_RATIO = 1.25  # of two half-lives or two sizes of shocks, either way
SHORT_BASELINE = 40  # rows
HEADLINE_WORDS = 60
NOTABLE_CALM = 2.0  # of the sizes of the plain spread's moves, either way
LIKE_UNITS = 3.0  # two series whose changes differ in size by less than this factor may share a unit
POORLY_DETERMINED, UNDETERMINED = 0.15, 2.0  # a weight's half-width, over the ratio of the series' standard deviations
FIRMLY_REJECTED = 0.01  # weights with a smaller p-value are not offered

# Many pairs against one benchmark. Both are conventions, and raise only a warning.
NEARLY_ALL = 0.8  # of the series, on one side of their predicted paths
FEWEST_MOVING_TOGETHER = 3
